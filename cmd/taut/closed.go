package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/ranking"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
	"github.com/taut/taut/miner"
)

var itemsetFormats = append(slices.Clone(output.Formats), "fimi")

func closedCommand() command {
	return command{
		name: "closed", args: "FILE...", usage: "list itemsets", files: [2]int{1, -1},
		about: "Lists the closed itemsets, or another kind. With --top K and no support, it finds the K most frequent.\n" +
			"Columns: items, count, support.\n" +
			"Memory: closed sets with --sort none or --top need little beyond the data; other kinds need the lattice.",
		example: "taut closed sample:shop --top 10",
		flags: dataFlags(itemsetFormats, settings.Support, one("kind", "`KIND`: closed (default), maximal, generators or frequent"),
			one("sort", "`ORDER`: count (default), size, or none to stream in any order"), settings.Top),
		parse: closed,
	}
}

// itemsets is a source of rows.
type itemsets struct {
	dict                   datasets.Dictionary
	transactions, minCount int
	commonest              int
	each                   func(visit func(int, miner.Itemset) error) error
}

func closed(p *settings.Parser) task {
	format, kind, order := p.Format(itemsetFormats), p.Choice("kind", "closed", "maximal", "generators", "frequent"), p.Choice("sort", "count", "size", "none")
	top := p.Top(format)
	topGiven := p.Has("top")
	return writing(format, func(r *run, to output.Target) error {
		if err := r.read(); err != nil {
			return err
		}
		if r.Data != nil && r.support == "" && topGiven && top > 0 && order == "count" && (kind == "closed" || kind == "frequent") {
			// One below the lowest count that leaves at most K sets, there are more than K.
			n, err := miner.MinCountFor(r.ctx, r.Data, min(top, 1<<40), 1, miner.Options{Threads: r.threads})
			if err != nil {
				return err
			}
			r.chose(max(n-1, 1))
		}
		source, err := r.itemsets(kind)
		if err != nil {
			return err
		}
		table := output.Table{Title: "itemsets", Names: source.dict, About: r.facts(), Columns: []output.Column{
			{Name: "items", Kind: output.Items, Empty: "(no items)"}, {Name: "count", Kind: output.Int}, {Name: "support", Kind: output.Share},
		}}
		sink := output.New(to, table, r.threads)
		var shown, total int
		if order == "none" && top == 0 {
			total, err = source.stream(sink, r.threads)
			shown = total
		} else {
			shown, total, err = source.rank(r, sink, top, order == "size")
		}
		if err == nil {
			err = sink.Close()
		}
		if err != nil {
			return err
		}
		noun := map[string]string{"generators": "minimal generator"}[kind]
		lines := []string{tally(shown, total, cmp.Or(noun, kind+" itemset"), " at support "+words.Share(source.minCount, source.transactions))}
		if source.commonest < source.minCount {
			lines = append(lines, fmt.Sprintf("The commonest item is in only %s. Try -s %d.", words.Count(source.commonest, "transaction"), max(source.commonest/2, 1)))
		}
		return r.conclude(to, shown, lines...)
	})
}

func (r *run) itemsets(kind string) (*itemsets, error) {
	if d := r.Data; d != nil && kind == "closed" {
		n, err := r.minCount()
		s := &itemsets{dict: d.Dictionary(), transactions: d.Total(), minCount: n, each: func(visit func(int, miner.Itemset) error) error {
			return miner.Visit(r.ctx, d, n, miner.Options{Threads: r.threads}, visit)
		}}
		s.commonest = sets.Most(len(s.dict), d.Count)
		return s, err
	}
	l, err := r.lattice()
	if err != nil {
		return nil, err
	}
	return &itemsets{l.Dictionary(), l.Transactions(), l.MinCount(), sets.Most(len(l.Dictionary()), l.ItemCount), func(visit func(int, miner.Itemset) error) error {
		each := func(w int, v lattice.Vertex, items []datasets.Item) error {
			return visit(w, miner.Itemset{Items: items, Count: l.Count(v)})
		}
		switch kind {
		case "generators":
			return l.Generators(r.ctx, r.latticeOptions(), each)
		case "frequent":
			return l.Frequent(r.ctx, 0, r.latticeOptions(), each)
		}
		job.Begin(r.ctx, "listing", "closed sets", 0).Add(l.Len())
		return par.Blocks(r.ctx, r.threads, l.Len(), 4096, func(w, lo, hi int) (err error) {
			for v := lattice.Vertex(lo); int(v) < hi && err == nil; v++ {
				if kind == "closed" || len(l.Successors(v)) == 0 {
					err = each(w, v, l.Items(v))
				}
			}
			return err
		})
	}}, nil
}

func (s *itemsets) fill(cells []output.Cell, x miner.Itemset) {
	cells[0].Items, cells[1].Int, cells[2].Float = x.Items, x.Count, float64(x.Count)/float64(s.transactions)
}

func (s *itemsets) stream(sink *output.Sink, threads int) (total int, err error) {
	counts := par.PerWorker[int](threads)
	err = s.each(func(w int, x miner.Itemset) error {
		*counts[w]++
		s.fill(sink.Cells(w), x)
		return sink.Write(w)
	})
	for _, n := range counts {
		total += *n
	}
	return total, err
}

func (s *itemsets) rank(r *run, sink *output.Sink, top int, bySize bool) (shown, total int, err error) {
	list := ranking.New(top, r.threads, func(a, b miner.Itemset) int {
		if bySize && len(a.Items) != len(b.Items) {
			return len(b.Items) - len(a.Items)
		}
		if a.Count != b.Count {
			return b.Count - a.Count
		}
		return sets.Compare(a.Items, b.Items)
	})
	slabs := par.PerWorker[mem.Slab[datasets.Item]](r.threads)
	err = s.each(func(w int, x miner.Itemset) error {
		if list.Wants(w, x) {
			list.Keep(w, miner.Itemset{Items: slabs[w].Clone(x.Items), Count: x.Count})
		}
		return nil
	})
	if err != nil {
		return 0, 0, err
	}
	rows, total, err := list.Sorted(r.ctx)
	if err != nil {
		return 0, 0, err
	}
	return len(rows), total, sink.WriteAll(r.ctx, len(rows), func(_, i int, cells []output.Cell) { s.fill(cells, rows[i]) })
}
