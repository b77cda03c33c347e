package antecedents

import (
	"context"
	"math"

	"github.com/taut/taut/antecedents/tight"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/lattice"
)

// bstar visits u → v∖u for the tight pairs: γ·s(u) ≤ s(v) < γ·mns(u) and
// mxs(v) < γ·s(u).
func (s *search) bstar() error {
	if s.Algorithm != tight.Auto || s.LogScale {
		return s.bstarByPaper()
	}
	mns, err := leastBelow(s.ctx, s.l)
	if err != nil {
		return err
	}
	return s.climb(climb{
		ceiling: func(u lattice.Vertex) int { return s.ceiling(mns[u]) },
		maximal: true,
		visit:   func(w int, u, v lattice.Vertex) error { return s.visit(w, between(s.l, u, v, nil)) },
	})
}

// ceiling returns the count from which a rival with that antecedent count is valid too.
func (s *search) ceiling(rival uint32) int {
	if rival == unbounded {
		return math.MaxInt
	}
	return s.Confidence.need(int(rival))
}

const unbounded = math.MaxUint32

// leastBelow returns mns: the least count among each vertex's predecessors.
func leastBelow(ctx context.Context, l *lattice.Lattice) ([]uint32, error) {
	mns, err := mem.Make[uint32](ctx, l.Len())
	if err != nil {
		return nil, err
	}
	for v := range mns {
		mns[v] = unbounded
	}
	for u := range lattice.Vertex(l.Len()) {
		count := uint32(l.Count(u))
		for _, v := range l.Successors(u) {
			mns[v] = min(mns[v], count)
		}
	}
	return mns, job.Err(ctx)
}

// mostAbove returns mxs: the greatest count among the successors of v, or 0.
func mostAbove(l *lattice.Lattice, v lattice.Vertex) int {
	if above := l.Successors(v); len(above) > 0 {
		return l.Count(above[0])
	}
	return 0
}

func (s *search) bstarByPaper() error {
	g, err := tight.NewCounted(s.ctx, s.l)
	if err != nil {
		return err
	}
	bound := tight.Ratio(s.Confidence.Num, s.Confidence.Den)
	if s.LogScale {
		bound = tight.LogRatio(s.Confidence.Num, s.Confidence.Den)
	}
	return g.VisitPairs(s.ctx, bound, tight.Options{Algorithm: s.Algorithm, Threads: s.Threads}, func(w int, p tight.Pair) error {
		return s.visit(w, between(s.l, lattice.Vertex(p.From), lattice.Vertex(p.To), nil))
	})
}

// gd visits P → cl(P)∖P for the pseudo-closed sets P.
func (s *search) gd() error {
	return s.l.PseudoClosed(s.ctx, s.latticeOptions(), func(w int, v lattice.Vertex, items []datasets.Item) error {
		return s.visit(w, between(s.l, v, v, s.makers[w].copy(items, nil)))
	})
}

// A generator is a minimal generator, as the antecedent of its rules.
type generator struct {
	sides
	ceiling int // its rules have lower counts
}

// fromGenerators visits the valid rules g → v∖g, for minimal generators g and
// closed sets v. One is representative when v can grow no further, and no g′ ⊊ g
// reaches v; it is enough to try those that lack one item.
func (s *search) fromGenerators(representative bool) error {
	if err := job.Reserve(s.ctx, 24*int64(s.l.Len())); err != nil {
		return err
	}
	generators := make([][]generator, s.l.Len())
	scratch := par.PerWorker[[]datasets.Item](s.Threads)
	err := s.l.Generators(s.ctx, s.latticeOptions(), func(w int, u lattice.Vertex, items []datasets.Item) error {
		rival := uint32(unbounded)
		for i := 0; representative && i < len(items); i++ {
			*scratch[w] = append(append((*scratch[w])[:0], items[:i]...), items[i+1:]...)
			v, _ := s.l.Closure(*scratch[w])
			rival = min(rival, uint32(s.l.Count(v)))
		}
		if ceiling := s.ceiling(rival); ceiling > s.floor(u) && s.fits(len(items), 1) {
			generators[u] = append(generators[u], generator{sides{antecedent: s.makers[w].items.Clone(items)}, ceiling})
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.climb(climb{
		ceiling: func(u lattice.Vertex) (ceiling int) {
			for _, g := range generators[u] {
				ceiling = max(ceiling, g.ceiling)
			}
			return ceiling
		},
		maximal:   representative,
		reflexive: true,
		visit: func(w int, u, v lattice.Vertex) error {
			for i := range generators[u] {
				if g := &generators[u][i]; s.l.Count(v) < g.ceiling && len(g.antecedent) < len(s.l.Items(v)) {
					if err := s.visit(w, between(s.l, u, v, &g.sides)); err != nil {
						return err
					}
				}
			}
			return nil
		},
	})
}
