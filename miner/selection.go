package miner

import (
	"cmp"
	"context"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/count"
	"github.com/taut/taut/internal/lowest"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/words"
)

// A Kind is a class of frequent itemsets.
type Kind string

// The kinds. What a set is does not depend on any limit on length: a pair within
// a frequent triple is never maximal.
const (
	ClosedSets   Kind = "closed"     // no further item can join without losing a transaction
	MaximalSets  Kind = "maximal"    // no further item can join and leave it frequent
	Generators   Kind = "generators" // no item can leave without gaining a transaction
	FrequentSets Kind = "frequent"   // all of them
)

// A Selection chooses among the frequent itemsets. The zero value is the closed ones.
type Selection struct {
	Kind Kind
	// MinLength and MaxLength, unless 0, bound the number of items. The search
	// goes no deeper than MaxLength.
	MinLength, MaxLength int
}

// Visit is the function Visit for the selected itemsets. It builds no lattice,
// and stores no sets unless they are Generators.
func (s Selection) Visit(ctx context.Context, d *datasets.Dataset, minCount int, opts Options, visit func(worker int, s Itemset) error) error {
	if all := visit; s.MinLength > 0 {
		visit = func(w int, x Itemset) error {
			if len(x.Items) < s.MinLength {
				return nil
			}
			return all(w, x)
		}
	}
	walk := count.Options{MinCount: minCount, MaxLength: max(s.MaxLength, 0), Threads: opts.Threads}
	switch cmp.Or(s.Kind, ClosedSets) {
	case ClosedSets:
		if walk.MaxLength == 0 {
			return Visit(ctx, d, minCount, opts, visit)
		}
		return visitByIndex(ctx, d, walk, false, visit)
	case MaximalSets:
		return visitByIndex(ctx, d, walk, true, visit)
	case Generators:
		return visitGenerators(ctx, d, walk, visit)
	case FrequentSets:
		return visitFrequent(ctx, d, walk, visit)
	}
	return words.Unknown("kind", string(s.Kind), []string{string(ClosedSets), string(MaximalSets), string(Generators), string(FrequentSets)})
}

func visitFrequent(ctx context.Context, d *datasets.Dataset, walk count.Options, visit func(int, Itemset) error) error {
	root, err := count.NewRoot(ctx, d, walk)
	if err != nil || d.Total() < walk.MinCount {
		return err
	}
	if err := visit(0, Itemset{Count: d.Total()}); err != nil {
		return err
	}
	scratch := par.PerWorker[[]datasets.Item](walk.Threads)
	return root.Walk(ctx, walk.MaxLength, func(w int, f *count.Family) (err error) {
		for i := 0; i < len(f.Items) && err == nil; i++ {
			*scratch[w] = f.Set(*scratch[w], i)
			err = visit(w, Itemset{*scratch[w], f.Tallies[i].Count()})
		}
		return err
	})
}

func visitGenerators(ctx context.Context, d *datasets.Dataset, walk count.Options, visit func(int, Itemset) error) error {
	walk.Generators = true
	t, err := count.NewTable(ctx, d, walk)
	if err != nil || d.Total() < walk.MinCount {
		return err
	}
	return par.Blocks(ctx, walk.Threads, t.Len(), 4096, func(w, lo, hi int) (err error) {
		for id := count.ID(lo); id < count.ID(hi) && err == nil; id++ {
			err = visit(w, Itemset{t.Items(id), t.Count(id)})
		}
		return err
	})
}

// visitByIndex visits short closed sets, or maximal sets, by asking an index
// about each candidate.
func visitByIndex(ctx context.Context, d *datasets.Dataset, walk count.Options, maximal bool, visit func(int, Itemset) error) error {
	index, err := count.NewIndex(ctx, d)
	if err != nil {
		return err
	}
	type scratch struct {
		implied []datasets.Item
		sums    []int
	}
	workers := par.PerWorker[scratch](walk.Threads)
	if closed := visit; maximal {
		visit = func(w int, x Itemset) error {
			if workers[w].sums == nil {
				workers[w].sums = make([]int, len(d.Dictionary()))
			}
			if index.Extends(x.Items, walk.MinCount, workers[w].sums) {
				return nil
			}
			return closed(w, x)
		}
	}
	if walk.MaxLength == 0 {
		return Visit(ctx, d, walk.MinCount, Options{Threads: walk.Threads}, visit)
	}
	implied := func(w int, items []datasets.Item, n int) int {
		workers[w].implied = index.Implied(workers[w].implied, items, n)
		return len(workers[w].implied)
	}
	walk.Skip = func(w int, prefix []datasets.Item, n int) bool {
		return len(prefix)+implied(w, prefix, n) > walk.MaxLength
	}
	return visitFrequent(ctx, d, walk, func(w int, x Itemset) error {
		if implied(w, x.Items, x.Count) > 0 {
			return nil
		}
		return visit(w, x)
	})
}

// MinCountFor is the function MinCountFor for the selected itemsets. Maximal sets
// can grow fewer as the count falls, so for them it goes by the closed ones.
func (s Selection) MinCountFor(ctx context.Context, d *datasets.Dataset, limit, floor int, opts Options) (int, error) {
	if s.Kind == MaximalSets {
		s.Kind = ClosedSets
	}
	ceiling := d.Total()
	if s.Kind == FrequentSets { // Only one of the others can be in every transaction.
		ceiling++
	}
	return lowest.Count(limit, floor, ceiling, 0, func(minCount, enough int) ([]uint32, bool, error) {
		return lowest.Gather(opts.Threads, enough, func(report func(worker, count int) error) error {
			return s.Visit(ctx, d, minCount, opts, func(worker int, x Itemset) error { return report(worker, x.Count) })
		})
	})
}
