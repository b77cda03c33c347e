package lattice

import (
	"context"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
)

// This file finds the pseudo-closed sets, each closure on its own.
//
// A set X with closure v is quasi-closed when X ∩ q is closed for every
// predecessor q of v. The pseudo-closed sets are the minimal quasi-closed ones
// other than v. Add the items of such a set P in rank order: the closures stay
// within P until one step, from u by e, reaches v. So P is the saturation of
// u ∪ {e} for exactly one step, and that saturation adds no item before e.

// PseudoClosed calls visit with each frequent pseudo-closed set and its closure
// v: the premises of the Guigues-Duquenne basis. It calls from every goroutine
// at once, each with its own worker number. The items are valid during the call only.
func (l *Lattice) PseudoClosed(ctx context.Context, opts Options, visit func(worker int, v Vertex, items []datasets.Item) error) error {
	if l.Len() > 0 && l.size(0) > 0 {
		if err := visit(0, 0, nil); err != nil {
			return err
		}
	}
	seeds, starts, err := l.seeds(ctx, opts)
	if err != nil {
		return err
	}
	stage := job.Begin(ctx, "finding implications", "closed sets", int64(l.Len()))
	workers := par.PerWorker[saturator](opts.Threads)
	return par.Blocks(ctx, opts.Threads, l.Len(), 256, func(w, lo, hi int) error {
		s := workers[w]
		s.Lattice = l
		for v := Vertex(lo); v < Vertex(hi); v++ {
			for _, p := range s.pseudoClosed(v, seeds[starts[v]:starts[v+1]]) {
				s.list = s.appendItems(s.list[:0], p)
				if err := visit(w, v, s.list); err != nil {
					return err
				}
			}
		}
		stage.Add(hi - lo)
		return nil
	})
}

// A seed is a step that may saturate to a pseudo-closed set.
type seed struct {
	from Vertex
	rank uint32
}

// seeds returns the steps that are worth saturating, grouped by their result.
func (l *Lattice) seeds(ctx context.Context, opts Options) (seeds []seed, starts []uint32, err error) {
	type found struct {
		seed
		to Vertex
	}
	const block = 4096
	stage := job.Begin(ctx, "screening implications", "closed sets", int64(l.Len()))
	blocks := make([][]found, l.Len()/block+1)
	marks, lists := make([][]Vertex, par.Threads(opts.Threads)), par.PerWorker[[]found](opts.Threads)
	err = par.Blocks(ctx, opts.Threads, l.Len(), block, func(w, lo, hi int) error {
		if marks[w] == nil {
			marks[w] = make([]Vertex, len(l.dict))
		}
		list := (*lists[w])[:0]
		for u := Vertex(lo); u < Vertex(hi); u++ {
			marked := false
			for _, s := range l.stepsOf(u) {
				if l.size(s.to) == l.size(u)+1 {
					continue
				}
				if !marked {
					marked = true
					for _, item := range l.Items(u) {
						marks[w][item] = u + 1
					}
				}
				if !l.inherited(u, s, marks[w]) {
					list = append(list, found{seed{u, s.rank}, s.to})
				}
			}
		}
		*lists[w], blocks[lo/block] = list, slices.Clone(list)
		stage.Add(hi - lo)
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	if starts, err = mem.Make[uint32](ctx, l.Len()+2); err != nil {
		return nil, nil, err
	}
	for _, list := range blocks {
		for _, f := range list {
			starts[f.to+2]++
		}
	}
	for i := 2; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	if seeds, err = mem.Make[seed](ctx, int(starts[len(starts)-1])); err != nil {
		return nil, nil, err
	}
	for _, list := range blocks {
		for _, f := range list {
			seeds[starts[f.to+1]] = f.seed
			starts[f.to+1]++
		}
	}
	return seeds, starts, nil
}

// inherited reports whether the same step from the parent of u already shows
// that s saturates to its whole closure, or adds an earlier item. That settles
// most steps. The items of u are marked u + 1.
func (l *Lattice) inherited(u Vertex, s step, marks []Vertex) bool {
	w := l.follow(l.vertices[u].parent, s.rank)
	if w == s.to {
		return false
	}
	size := l.size(u)
	for _, item := range l.Items(w) {
		if marks[item] != u+1 {
			if size++; l.rank[item] < s.rank {
				return true
			}
		}
	}
	return size == l.size(s.to)
}

// A saturator works on the seeds of one closed set at a time.
type saturator struct {
	local
	learned []subset // in pairs: a subset, and its larger closure
	closed  []subset // closed parts of the set being saturated
	found   []subset
	list    []datasets.Item
}

func (s *saturator) pseudoClosed(v Vertex, seeds []seed) []subset {
	if len(seeds) == 0 {
		return nil
	}
	s.focus(v)
	s.learned, s.found = s.learned[:0], s.found[:0]
	whole := s.subsetOf(v)
	for _, seed := range seeds { // By rising vertex, so subsets come first.
		if x := s.saturate(seed, whole); x != nil {
			s.found = append(slices.DeleteFunc(s.found, func(y subset) bool { return x.within(y) }), x)
		}
	}
	return s.found
}

// saturate returns the quasi-closed set that grows from a seed, or nil once it
// is clear that this is no pseudo-closed set, or that of another seed.
func (s *saturator) saturate(seed seed, whole subset) subset {
	u := s.subsetOf(seed.from)
	e := int(s.bit[s.order[seed.rank]])
	x, part := s.clone(u), s.empty()
	x.set(e)
	s.closed = append(s.closed[:0], u)
	for settled := 0; settled < len(s.below); {
		for i := 0; i < len(s.learned); i += 2 {
			if s.learned[i].within(x) {
				x.add(s.learned[i+1])
			}
		}
		if whole.within(x) || addsBefore(x, u, e) || slices.ContainsFunc(s.found, func(y subset) bool { return y.within(x) }) {
			return nil
		}
		for settled = 0; settled < len(s.below); settled++ {
			q := s.below[settled]
			for w := range part {
				part[w] = x[w] & q[w]
			}
			// Within a closed part of x, part is an intersection of closed sets.
			if slices.ContainsFunc(s.closed, part.within) {
				continue
			}
			closure := q
			if !q.within(x) {
				c := Vertex(0)
				part.each(func(i int) { c = s.follow(c, s.ranks[i]) })
				closure = s.subsetOf(c)
			}
			if s.closed = append(s.closed, closure); !closure.within(x) {
				s.learned = append(s.learned, s.clone(part), closure)
				x.add(closure)
				break
			}
		}
	}
	return x
}

// addsBefore reports whether x has a bit before e that u lacks.
func addsBefore(x, u subset, e int) bool {
	return !x[:e/64].within(u) || (x[e/64]&^u[e/64])&(1<<(e%64)-1) != 0
}
