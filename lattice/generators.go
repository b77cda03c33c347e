package lattice

import (
	"context"
	"math/bits"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/sets"
)

// Generators calls visit with each minimal generator of each closed set v: the
// sets with closure v that have no proper subset with that closure. It calls
// from every goroutine at once, each with its own worker number. The generators
// of one v come together, and the items are valid during the call only.
func (l *Lattice) Generators(ctx context.Context, opts Options, visit func(worker int, v Vertex, items []datasets.Item) error) error {
	stage := job.Begin(ctx, "finding generators", "closed sets", int64(l.Len()))
	finders := par.PerWorker[transversals](opts.Threads)
	return par.Blocks(ctx, opts.Threads, l.Len(), 256, func(w, lo, hi int) (err error) {
		t := finders[w]
		t.Lattice = l
		for v := Vertex(lo); v < Vertex(hi) && err == nil; v++ {
			found := 0
			t.search(v, l.Items(v), func(items []datasets.Item) bool {
				if err = visit(w, v, items); err == nil && found%1024 == 1023 {
					err = job.Err(ctx)
				}
				found++
				return err == nil
			})
		}
		stage.Add(hi - lo)
		return err
	})
}

// SmallestGenerator returns the fewest of the items that have the same closure,
// and so pick out the same transactions. Of several such sets it returns the
// first in the order of items. It reports false if the items are infrequent.
func (l *Lattice) SmallestGenerator(items []datasets.Item) ([]datasets.Item, bool) {
	v, ok := l.Closure(items)
	if !ok {
		return nil, false
	}
	t, _ := l.finders.Get().(*transversals)
	if t == nil {
		t = &transversals{local: local{Lattice: l}}
	}
	defer l.finders.Put(t)
	var best []datasets.Item
	t.search(v, items, func(found []datasets.Item) bool {
		if best == nil || sets.Compare(found, best) < 0 {
			best, t.most = append([]datasets.Item{}, found...), len(found)
		}
		return true
	})
	return best, true
}

// transversals finds the minimal sets that lie within no predecessor of a
// closed set, as in MMCS (Murakami and Uno, 2014): it branches on the ways out
// of one predecessor, and keeps a choice only while each chosen item is the only
// way out of some predecessor.
type transversals struct {
	local
	items []datasets.Item
	most  int
	yield func([]datasets.Item) bool
}

// search yields the generators of v among the given items, until yield returns
// false. yield may lower t.most, the greatest size wanted.
func (t *transversals) search(v Vertex, among []datasets.Item, yield func([]datasets.Item) bool) {
	t.focus(v)
	t.most, t.yield = len(among), yield
	allowed := t.empty()
	for _, item := range among {
		allowed.set(int(t.bit[item]))
	}
	t.grow(t.empty(), allowed, 0)
}

func (t *transversals) grow(chosen, allowed subset, size int) bool {
	defer t.arena.Release(t.arena.Mark())
	needed := t.empty()
	var inside subset // a predecessor that still holds chosen: the one with the fewest ways out
	fewest := len(t.ranks) + 1
	for _, u := range t.below {
		outside, ways := 0, 0
		for w := range u {
			outside += bits.OnesCount64(chosen[w] &^ u[w])
			ways += bits.OnesCount64(allowed[w] &^ u[w])
		}
		if outside == 0 && ways < fewest {
			inside, fewest = u, ways
		} else if outside == 1 {
			for w := range u {
				needed[w] |= chosen[w] &^ u[w]
			}
		}
	}
	switch {
	case !slices.Equal(needed, chosen):
		return true
	case inside == nil:
		t.items = t.appendItems(t.items[:0], chosen)
		return t.yield(t.items)
	case size >= t.most:
		return true
	}
	rest := t.clone(allowed)
	for w := range rest {
		for ways := allowed[w] &^ inside[w]; ways != 0; ways &= ways - 1 {
			bit := ways & -ways
			rest[w] ^= bit
			chosen[w] ^= bit
			more := t.grow(chosen, rest, size+1)
			if chosen[w] ^= bit; !more {
				return false
			}
		}
	}
	return true
}
