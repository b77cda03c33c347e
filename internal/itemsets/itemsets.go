// Package itemsets lists the itemsets of transactions or of a lattice as a
// table, ranked or as they come.
package itemsets

import (
	"cmp"
	"context"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/parts"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/spill"
	"github.com/taut/taut/lattice"
	"github.com/taut/taut/miner"
)

// A Source is the selected itemsets at one support, yet to be found.
type Source struct {
	selection              miner.Selection
	dict                   datasets.Dictionary
	transactions, minCount int
	commonest              int // the count of the commonest item
	threads                int
	each                   func(ctx context.Context, visit func(int, miner.Itemset) error) error
}

// PrefersLattice reports whether the sets come faster, or in less memory, from
// a lattice that is built for them than straight from the data.
func PrefersLattice(s miner.Selection) bool {
	return s.MaxLength == 0 && (s.Kind == miner.MaximalSets || s.Kind == miner.Generators)
}

// OfData returns the itemsets of transactions.
func OfData(d *datasets.Dataset, minCount int, s miner.Selection, threads int) *Source {
	return &Source{s, d.Dictionary(), d.Total(), minCount, sets.Most(len(d.Dictionary()), d.Count), threads,
		func(ctx context.Context, visit func(int, miner.Itemset) error) error {
			return s.Visit(ctx, d, minCount, miner.Options{Threads: threads}, visit)
		}}
}

// Streams reports whether OfStore can give those sets, which it does with no lattice.
func Streams(s miner.Selection) bool {
	return s.MaxLength == 0 && (s.Kind == "" || s.Kind == miner.ClosedSets)
}

// OfStore returns the closed sets of transactions in a temporary file.
func OfStore(store *spill.Store, minCount int, s miner.Selection, threads int) *Source {
	c := store.Census()
	return &Source{s, c.Dictionary, c.Total, minCount, sets.Most(len(c.Dictionary), c.Count), threads,
		func(ctx context.Context, visit func(int, miner.Itemset) error) error {
			return store.Search(ctx, minCount, parts.Search{Threads: threads, Visit: func(w int, items []datasets.Item, count int) error {
				if len(items) < s.MinLength {
					return nil
				}
				return visit(w, miner.Itemset{Items: items, Count: count})
			}})
		}}
}

// OfLattice returns the itemsets that a lattice stands for.
func OfLattice(l *lattice.Lattice, s miner.Selection, threads int) *Source {
	return &Source{s, l.Dictionary(), l.Transactions(), l.MinCount(), sets.Most(len(l.Dictionary()), l.ItemCount), threads,
		func(ctx context.Context, visit func(int, miner.Itemset) error) error {
			return visitLattice(ctx, l, s, threads, func(w int, v lattice.Vertex, items []datasets.Item) error {
				if len(items) < s.MinLength || len(items) > cmp.Or(s.MaxLength, len(items)) {
					return nil
				}
				return visit(w, miner.Itemset{Items: items, Count: l.Count(v)})
			})
		}}
}

func visitLattice(ctx context.Context, l *lattice.Lattice, s miner.Selection, threads int, visit func(int, lattice.Vertex, []datasets.Item) error) error {
	switch s.Kind {
	case miner.Generators:
		return l.Generators(ctx, lattice.Options{Threads: threads}, visit)
	case miner.FrequentSets:
		return l.Frequent(ctx, s.MaxLength, lattice.Options{Threads: threads}, visit)
	}
	job.Begin(ctx, "listing", "closed sets", 0).Add(l.Len())
	return par.Blocks(ctx, threads, l.Len(), 4096, func(w, lo, hi int) (err error) {
		for v := lattice.Vertex(lo); int(v) < hi && err == nil; v++ {
			if s.Kind != miner.MaximalSets || len(l.Successors(v)) == 0 {
				err = visit(w, v, l.Items(v))
			}
		}
		return err
	})
}
