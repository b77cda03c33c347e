package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/input"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/rulecells"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/words"
)

func recommendCommand() command {
	return command{
		name: "recommend", args: "FILE...", usage: "apply the rules to new baskets", files: [2]int{1, -1},
		about: "Gives each new basket the items that it lacks, each with the most confident of all valid rules for it.\n" +
			"Columns: basket (its number), basket_items, item, antecedent, antecedent_count, count, the measures,\n" +
			"and basket_id if the baskets are in the long or now layout.",
		example: "echo 'pasta,gin' | taut recommend sample:shop --baskets -",
		flags: dataFlags(output.Formats, one("baskets", "the `FILE` of new baskets, in any layout, or -"), settings.Support, settings.Confidence,
			one("top", "give each basket at most `N` items; 0 gives all (default: 5)"), settings.Measures),
		parse: recommend,
	}
}

func recommend(p *settings.Parser) task {
	format, path, top := p.Format(output.Formats), p.Text("baskets"), p.Count("top", 5)
	confidence, measures := p.Confidence(), p.Measures(format)
	if !p.Has("baskets") {
		p.Check(errors.New("recommend needs the new baskets; give --baskets FILE"))
	}
	return writing(format, func(r *run, to output.Target) error {
		if path == "-" && slices.Contains(r.files, "-") {
			return settings.Usage(errors.New("the data and the baskets cannot both come from standard input; put one in a file"))
		}
		l, err := r.lattice()
		if err != nil {
			return err
		}
		dict := l.Dictionary()
		baskets, known, err := r.readBaskets(path, dict)
		if err != nil {
			return err
		}
		recommender, err := antecedents.NewRecommender(l, confidence)
		if err != nil {
			return err
		}
		type row struct {
			basket int
			rule   antecedents.Rule
		}
		const block = 64
		found := make([][]row, baskets.Len()/block+1)
		stage := job.Begin(r.ctx, "recommending", "baskets", int64(baskets.Len()))
		err = par.Blocks(r.ctx, r.threads, baskets.Len(), block, func(_, lo, hi int) error {
			for i := lo; i < hi; i++ {
				var basket []datasets.Item
				for _, item := range baskets.Transaction(i) {
					if old, ok := known[item]; ok {
						basket = append(basket, old)
					}
				}
				for _, rule := range recommender.Recommend(basket, top) {
					found[lo/block] = append(found[lo/block], row{i, rule})
				}
			}
			stage.Add(hi - lo)
			return nil
		})
		if err != nil {
			return err
		}
		rows := slices.Concat(found...)
		rule := rulecells.Columns(measures)
		table := output.Table{Title: "recommendations", Names: slices.Concat(dict, baskets.Dictionary()), About: r.facts(),
			Columns: slices.Concat([]output.Column{{Name: "basket", Kind: output.Int}, {Name: "basket_items", Kind: output.Items, Extra: true}, {Name: "item"}}, rule)}
		table.Columns[4].Extra = true // The consequent is the item.
		ids := baskets.Source().IDs
		if ids != nil {
			table.Columns = append(table.Columns, output.Column{Name: "basket_id"})
		}
		scorers := par.PerWorker[antecedents.Scorer](r.threads)
		err = output.Write(r.ctx, to, table, r.threads, len(rows), func(w, i int, cells []output.Cell) {
			rulecells.Fill(cells[3:], rows[i].rule, scorers[w], measures)
			cells[0].Int, cells[1].Items, cells[2].Text = rows[i].basket+1, sets.Union(baskets.Transaction(rows[i].basket), nil), dict[cells[4].Items[0]]
			if ids != nil {
				cells[len(cells)-1].Text = ids[rows[i].basket]
			}
			for j := range cells[1].Items {
				cells[1].Items[j] += datasets.Item(len(dict))
			}
		})
		if err != nil {
			return err
		}
		n := len(rows)
		served := len(slices.CompactFunc(rows, func(a, b row) bool { return a.basket == b.basket }))
		summary := fmt.Sprintf("%s for %s of %s, at support %s and confidence %s.", words.Count(n, "recommendation"), words.Number(served),
			words.Count(baskets.Len(), "basket"), words.Share(l.MinCount(), l.Transactions()), confidence)
		if n == 0 {
			summary += " No rule adds to these baskets; try a lower -c or -s."
		} else if top > 0 {
			summary += fmt.Sprintf(" Each gets at most %d (--top 0 gives all).", top)
		}
		return r.conclude(to, n, summary)
	})
}

// readBaskets reads the new baskets, and maps their items to those of dict. A few
// baskets say little about their layout, but their names must be known ones, so
// it takes the reading under which most are: FILE's own, or a plain one.
func (r *run) readBaskets(path string, dict datasets.Dictionary) (best *datasets.Dataset, known map[datasets.Item]datasets.Item, err error) {
	stream, done, err := r.open(path)
	if err != nil {
		return nil, nil, err
	}
	defer done()
	var content []byte
	if stream != nil {
		if content, err = io.ReadAll(stream); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	own := r.reading.Options
	own.Include, own.Exclude, own.Weight, own.Value, own.KeepIDs = nil, nil, "", "", true
	plain := func(layout datasets.Layout) datasets.Options {
		return datasets.Options{Layout: layout, Missing: own.Missing, Encoding: own.Encoding, Containers: own.Containers, KeepIDs: true}
	}
	folded := map[string]datasets.Item{}
	for item, name := range dict {
		if own.FoldCase {
			folded[words.Fold(name)] = datasets.Item(item)
		}
	}
	var unknown []string
	bestShare := -1.0
	for _, opts := range []datasets.Options{own, plain(""), plain(datasets.Basket), plain(datasets.TD)} {
		var d *datasets.Dataset
		var failed error
		if stream == nil {
			d, failed = datasets.Load(r.ctx, opts, path)
		} else {
			d, failed = datasets.Read(r.ctx, opts, bytes.NewReader(content), path)
		}
		if failed != nil {
			if err == nil {
				err = failed
			}
			continue
		}
		items, strangers, hits := map[datasets.Item]datasets.Item{}, []string(nil), 0
		for item, name := range d.Dictionary() {
			old, ok := dict.Item(name)
			if !ok {
				old, ok = folded[words.Fold(name)]
			}
			if ok {
				items[datasets.Item(item)], hits = old, hits+d.Count(datasets.Item(item))
			} else {
				strangers = append(strangers, name)
			}
		}
		// After a failure, only a reading that is nearly all known names will do.
		if share := float64(hits) / float64(max(d.Occurrences(), 1)); share > bestShare+0.05 && (err == nil || share > 0.5) {
			best, known, unknown, bestShare = d, items, strangers, share
		}
		if bestShare > 0.95 || own.Verbatim {
			break
		}
	}
	if best == nil {
		return nil, nil, err
	}
	r.say("New baskets: " + (&input.Input{Data: best}).Describe() + ".")
	if len(unknown) > 0 {
		r.warn("no rule can use these items of the new baskets, which the data lacks: " + words.List(unknown, 5))
	}
	return best, known, nil
}
