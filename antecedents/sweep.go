package antecedents

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/lattice"
)

// Intervals calls visit with each rule that is in BStar at some confidence from
// opts.Confidence up to 1. The rule is in it exactly at the confidences γ with
// above < γ ≤ its own; above may be 0. These are all the valid rules between
// closed sets, so there are many more than in any one basis. It calls as Visit
// does, and of opts uses Confidence, the limits on length and Threads.
func Intervals(ctx context.Context, l *lattice.Lattice, opts Options, visit func(worker int, r Rule, above Confidence) error) (err error) {
	if opts.Confidence, err = opts.Confidence.orDefault(); err != nil {
		return err
	}
	mns, err := leastBelow(ctx, l)
	if err != nil {
		return err
	}
	s := &search{ctx: ctx, l: l, Options: opts}
	return s.climb(climb{
		ceiling: func(lattice.Vertex) int { return math.MaxInt },
		visit: func(w int, u, v lattice.Vertex) error {
			r := between(l, u, v, nil)
			if s.limitsLength() && s.tooLong(r) {
				return nil
			}
			above := quotient(mostAbove(l, v), l.Count(u))
			if left := (Confidence{uint64(l.Count(v)), uint64(mns[u])}); mns[u] != unbounded && left.Num*above.Den > above.Num*left.Den {
				above = left
			}
			return visit(w, r, above)
		},
	})
}

// A Size is the number of rules in BStar at one confidence.
type Size struct {
	Confidence Confidence
	Rules      int
}

// Sweep returns the size of BStar at the confidences 1/steps, 2/steps, … 1, from
// one pass over the lattice. With steps 0 it returns every confidence just above
// which the size changes, and 1, so that each size holds down to the confidence
// before it. Of opts it uses the limits on length and Threads.
func Sweep(ctx context.Context, l *lattice.Lattice, steps int, opts Options) ([]Size, error) {
	if steps <= 0 {
		return sweepAll(ctx, l, opts)
	}
	n := uint64(steps)
	opts.Confidence = Confidence{1, n}
	changes := make([][]int, par.Threads(opts.Threads))
	err := Intervals(ctx, l, opts, func(w int, r Rule, above Confidence) error {
		if changes[w] == nil {
			changes[w] = make([]int, steps+1)
		}
		changes[w][above.Num*n/above.Den]++
		changes[w][uint64(r.Count())*n/uint64(r.AntecedentCount())]--
		return nil
	})
	if err != nil {
		return nil, err
	}
	sizes, rules := make([]Size, steps), 0
	for i := range sizes {
		for _, own := range changes {
			if own != nil {
				rules += own[i]
			}
		}
		sizes[i] = Size{Confidence{uint64(i + 1), n}.reduced(), rules}
	}
	return sizes, nil
}

func sweepAll(ctx context.Context, l *lattice.Lattice, opts Options) ([]Size, error) {
	opts.Confidence = quotient(1, max(l.Transactions(), 1))
	changes := make([]map[Confidence]int, par.Threads(opts.Threads))
	for w := range changes {
		changes[w] = map[Confidence]int{}
	}
	err := Intervals(ctx, l, opts, func(w int, r Rule, above Confidence) error {
		changes[w][above]++
		changes[w][quotient(r.Count(), r.AntecedentCount())]--
		return nil
	})
	if err != nil {
		return nil, err
	}
	merged := map[Confidence]int{}
	for _, own := range changes {
		for c, change := range own {
			merged[c.reduced()] += change
		}
	}
	var sizes []Size
	rules := 0
	for _, c := range slices.SortedFunc(maps.Keys(merged), Confidence.compare) {
		if c.Num > 0 && merged[c] != 0 {
			sizes = append(sizes, Size{c, rules})
		}
		rules += merged[c]
	}
	return append(sizes, Size{certain, rules}), nil
}
