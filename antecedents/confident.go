package antecedents

import (
	"context"
	"errors"
	"math"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/lattice"
)

// MostConfident returns the greatest confidence of any rule of the lattice within
// the limits on length, whether or not the basis holds it. It is the zero value
// if there is no such rule. With Targets it looks at their rules, with All at
// those that have an antecedent, and with BStar at those that have exceptions.
// It ignores opts.Confidence.
func MostConfident(ctx context.Context, l *lattice.Lattice, opts Options) (_ Confidence, err error) {
	opts.Confidence = anyConfidence
	if opts, err = opts.checked(); err != nil {
		return Confidence{}, err
	}
	best := newRecord(opts.Threads)
	if len(opts.Targets) > 0 {
		return best.result(Visit(ctx, l, opts, best.rule))
	}
	// A rule does no worse from a generator within its antecedent, and to one item.
	return best.result(l.Generators(ctx, lattice.Options{Threads: opts.Threads}, func(w int, u lattice.Vertex, x []datasets.Item) error {
		implied, most := len(l.Items(u))-len(x), mostAbove(l, u)
		if len(x) == 0 && opts.Basis == All { // What is left is one universal item's rule for another.
			if implied < 2 || !opts.fits(1, 1) {
				return nil
			}
		} else if !opts.fits(len(x), 1) {
			return nil
		}
		if implied > 0 && opts.Basis != BStar {
			most = l.Count(u)
		}
		return best.add(w, most, l.Count(u))
	}))
}

// MostConfidentOfData is MostConfident for the options that VisitData takes.
func MostConfidentOfData(ctx context.Context, d *datasets.Dataset, minCount int, opts Options) (Confidence, error) {
	if opts.Confidence = anyConfidence; !opts.NeedsLattice() {
		opts.MaxConsequent = 1
	}
	best := newRecord(opts.Threads)
	return best.result(VisitData(ctx, d, minCount, opts, best.rule))
}

// anyConfidence is a threshold that every rule reaches.
var anyConfidence = Confidence{1, math.MaxUint32}

// A record is the greatest confidence that each worker has seen.
type record []*Confidence

var errCertain = errors.New("no rule can be more confident")

func newRecord(threads int) record { return par.PerWorker[Confidence](threads) }

func (r record) rule(w int, rule Rule) error { return r.add(w, rule.Count(), rule.AntecedentCount()) }

func (r record) add(w, both, antecedent int) error {
	if c, best := quotient(both, antecedent), r[w]; c.Num*max(best.Den, 1) > best.Num*c.Den {
		*best = c
	}
	if both == antecedent {
		return errCertain
	}
	return nil
}

// result returns the greatest of all, given how the search ended.
func (r record) result(err error) (best Confidence, _ error) {
	if err != nil && !errors.Is(err, errCertain) {
		return best, err
	}
	for _, c := range r {
		if c.Num > 0 && (best.Num == 0 || c.compare(best) > 0) {
			best = c.reduced()
		}
	}
	return best, nil
}
