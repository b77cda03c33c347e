package antecedents

import (
	"math"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/lattice"
)

// This file has the measures that set a rule against its rivals.

// A rivalry searches the rules X′ → Y whose antecedent is drawn from a pool of
// items. It meets each closure of an X′ once, so its time follows their number.
type rivalry struct {
	l             *lattice.Lattice
	own           lattice.Vertex
	pool, y       []datasets.Item
	items         []datasets.Item // of both, in the order that suits Extend
	skipped       []datasets.Item
	found, enough Confidence
}

// best returns the highest confidence of a rival whose antecedent has a closure
// other than own, or 0 if there is none. It stops once one reaches enough.
func (r *rivalry) best(l *lattice.Lattice, own lattice.Vertex, pool, y []datasets.Item, enough Confidence) Confidence {
	r.l, r.own, r.pool, r.y, r.found, r.enough = l, own, pool, y, Confidence{0, 1}, enough
	r.items = append(append(r.items[:0], pool...), y...)
	l.SortItems(r.items)
	r.items, r.skipped = slices.Compact(r.items), r.skipped[:0]
	r.choose(r.items, 0, 0)
	return r.found
}

// choose decides on the items in turn. x is the closure of those chosen so far,
// and xy that of those and the consequent's. It reports whether to go on.
func (r *rivalry) choose(items []datasets.Item, x, xy lattice.Vertex) bool {
	base := len(r.skipped)
	for i, item := range items {
		if sets.Has(r.l.Items(x), item) {
			continue
		}
		with, _ := r.l.Extend(xy, item)
		if sets.Has(r.pool, item) {
			// A closure that brings back a skipped item is met where that was chosen.
			next, _ := r.l.Extend(x, item)
			fresh := len(r.l.Items(next)) == len(r.l.Items(x))+1 ||
				!slices.ContainsFunc(r.skipped, func(s datasets.Item) bool { return sets.Has(r.l.Items(next), s) })
			if fresh && next != r.own && !r.choose(items[i+1:], next, with) {
				return false
			}
			r.skipped = append(r.skipped, item)
		}
		if sets.Has(r.y, item) {
			xy = with
		}
	}
	r.skipped = r.skipped[:base]
	if c := quotient(r.l.Count(xy), r.l.Count(x)); x != r.own && c.compare(r.found) > 0 {
		r.found = c
	}
	return r.found.compare(r.enough) < 0
}

var certain = Confidence{1, 1}

func (s *Scorer) width() float64 {
	r := s.rule
	mns := math.Inf(1)
	for _, u := range r.l.Predecessors(r.from) {
		mns = min(mns, float64(r.l.Count(u)))
	}
	return min(float64(r.Count())/float64(mostAbove(r.l, r.to)), mns/float64(r.AntecedentCount()))
}

func (s *Scorer) boost() float64 {
	r := s.rule
	rival := s.rivals.best(r.l, r.from, r.l.Items(r.from), s.consequent(), certain)
	if longer := quotient(mostAbove(r.l, r.to), r.AntecedentCount()); longer.compare(rival) > 0 {
		rival = longer
	}
	return float64(r.Count()) * float64(rival.Den) / (float64(r.AntecedentCount()) * float64(rival.Num))
}

func (s *Scorer) improvement() float64 {
	r := s.rule
	x, own := r.Antecedent(), quotient(r.Count(), r.AntecedentCount())
	if len(x) == 0 {
		return math.Inf(1)
	}
	if r.l == nil {
		return s.improvementByCounts()
	}
	rival := s.rivals.best(r.l, r.from, x, s.consequent(), certain)
	for i := 0; i < len(x) && rival.compare(own) < 0; i++ {
		s.scratch = append(append(s.scratch[:0], x[:i]...), x[i+1:]...)
		if u, _ := r.l.Closure(s.scratch); u == r.from {
			rival = own
		}
	}
	return own.minus(rival)
}
