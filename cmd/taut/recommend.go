package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/input"
	"github.com/taut/taut/internal/itemsets"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/recommend"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/miner"
)

func recommendCommand() command {
	return command{
		name: "recommend", args: "FILE...", usage: "apply the rules to new baskets", files: [2]int{1, -1},
		about: "Gives each new basket the items that it lacks, each with the most confident of all valid rules for it.\n" +
			"Columns: basket (its number), basket_items, item, antecedent, antecedent_count, count, the measures,\n" +
			"and basket_id if the baskets are in the long or now layout.",
		example: "echo 'pasta,gin' | taut recommend sample:shop --baskets -",
		flags: dataFlags(output.Formats, one("baskets", "the `FILE` of new baskets, in any layout, or -"), settings.Support, settings.Confidence,
			one("max-length", "use only the rules of at most `N` items, which need no lattice"),
			one("top", "give each basket at most `N` items; 0 gives all (default: 5)"), settings.Measures),
		parse: recommendations,
	}
}

func recommendations(p *settings.Parser) task {
	format, path, top := p.Format(output.Formats), p.Text("baskets"), p.Count("top", 5)
	opts := antecedents.Options{Confidence: p.Confidence(), MaxLength: p.Int("max-length", 0, 2, math.MaxInt), MaxConsequent: 1}
	measures := p.Measures(format)
	if !p.Has("baskets") {
		p.Check(errors.New("recommend needs the new baskets; give --baskets FILE"))
	}
	return writing(format, func(r *run, to output.Target) error {
		if path == "-" && slices.Contains(r.files, "-") {
			return settings.Usage(errors.New("the data and the baskets cannot both come from standard input; put one in a file"))
		}
		behind, closedAt := itemsets.BehindRules(opts), slices.IndexFunc(measures, antecedents.Measure.NeedsLattice)
		if closedAt >= 0 {
			behind = miner.Selection{}
		}
		minCount, err := r.minCountFor(behind)
		if err != nil {
			return err
		}
		if closedAt >= 0 && opts.MaxLength > 0 && r.Data != nil {
			r.say(measures[closedAt].Name + " needs the lattice, so that is built despite --max-length.")
		}
		recommender, dict, err := r.recommender(minCount, opts, closedAt >= 0)
		if err != nil {
			return err
		}
		baskets, err := r.readBaskets(path, dict)
		if err != nil {
			return err
		}
		t, err := baskets.Apply(r.ctx, recommender, top, r.threads)
		if err != nil {
			return err
		}
		if err := t.Write(r.ctx, to, r.facts(), measures); err != nil {
			return err
		}
		summary := fmt.Sprintf("%s for %s of %s, at support %s and confidence %s", words.Count(t.Len(), "recommendation"), words.Number(t.Served),
			words.Count(baskets.Len(), "basket"), words.Share(minCount, r.Transactions()), opts.Confidence)
		none := ". No rule adds to these baskets; try a lower -c or -s."
		if opts.MaxLength > 0 {
			summary += ", by rules of at most " + words.Count(opts.MaxLength, "item")
			none = ". No such rule adds to these baskets; try a lower -c or -s, or a higher --max-length."
		}
		switch {
		case t.Len() == 0:
			summary += none
		case top > 0:
			summary += fmt.Sprintf(". Each gets at most %d (--top 0 gives all).", top)
		default:
			summary += "."
		}
		return r.conclude(to, t.Len(), summary)
	})
}

// recommender returns a recommender for the input's rules, and their items.
func (r *run) recommender(minCount int, opts antecedents.Options, needsLattice bool) (recommender recommend.Recommender, _ datasets.Dictionary, err error) {
	if opts.Threads = r.threads; opts.MaxLength > 0 && r.Data != nil && !needsLattice {
		recommender, err = antecedents.NewShortRecommender(r.ctx, antecedents.RulesOfData(r.ctx, r.Data, minCount, opts))
		return recommender, r.Data.Dictionary(), err
	}
	l, err := r.lattice()
	if err != nil {
		return nil, nil, err
	}
	if opts.MaxLength > 0 {
		recommender, err = antecedents.NewShortRecommender(r.ctx, antecedents.Rules(r.ctx, l, opts))
	} else {
		recommender, err = antecedents.NewRecommender(l, opts.Confidence)
	}
	return recommender, l.Dictionary(), err
}

// readBaskets reads the new baskets, and matches their items to those of dict.
func (r *run) readBaskets(path string, dict datasets.Dictionary) (*recommend.Baskets, error) {
	stream, done, err := r.open(path)
	if err != nil {
		return nil, err
	}
	defer done()
	var content []byte
	if stream != nil {
		if content, err = io.ReadAll(stream); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	baskets, err := recommend.Read(dict, r.Recipe(), r.reading.Options, func(opts datasets.Options) (*datasets.Dataset, error) {
		if stream == nil {
			return datasets.Load(r.ctx, opts, path)
		}
		return datasets.Read(r.ctx, opts, bytes.NewReader(content), path)
	})
	if err != nil {
		return nil, err
	}
	r.say("New baskets: " + (&input.Input{Data: baskets.Dataset}).Describe() + ".")
	if len(baskets.Unknown) > 0 {
		r.warn("no rule can use these items of the new baskets, which the data lacks: " + words.List(baskets.Unknown, 5))
	}
	return baskets, nil
}
