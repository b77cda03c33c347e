package antecedents

import (
	"math"
	"slices"
	"sync"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/sets"
)

// This file sets a rule that has no lattice against the subsets of its antecedent.

// A subsetSearch is scratch space for meeting the subsets of a set.
type subsetSearch struct{ stack mem.Stack[datasets.Item] }

// below calls visit with the proper subsets of x that keep its items before
// from. It goes on to those of a subset only if visit returns true.
func (s *subsetSearch) below(x []datasets.Item, from int, visit func(subset []datasets.Item) bool) {
	mark := s.stack.Mark()
	subset := s.stack.Take(max(len(x)-1, 0))
	for i := from; i < len(x); i++ {
		copy(subset[copy(subset, x[:i]):], x[i+1:])
		if visit(subset) {
			s.below(subset, i, visit)
		}
	}
	s.stack.Release(mark)
}

func (s *Scorer) improvementByCounts() float64 {
	r, y, rival := s.rule, s.consequent(), Confidence{0, 1}
	countOf := r.sides.source.Count
	if countOf == nil {
		return math.NaN()
	}
	s.subsets.below(r.Antecedent(), 0, func(x []datasets.Item) bool {
		s.scratch = append(append(s.scratch[:0], x...), y...)
		slices.Sort(s.scratch)
		if c := quotient(countOf(s.scratch), countOf(x)); c.compare(rival) > 0 {
			rival = c
		}
		return rival.Num < rival.Den
	})
	return quotient(r.Count(), r.AntecedentCount()).minus(rival)
}

var subsetSearches = sync.Pool{New: func() any { return new(subsetSearch) }}

func (r Rule) shortByCounts() Rule {
	source, fewest := r.sides.source, r.Antecedent()
	if source.Count == nil {
		return r
	}
	search, _ := subsetSearches.Get().(*subsetSearch)
	defer subsetSearches.Put(search)
	search.below(fewest, 0, func(x []datasets.Item) bool {
		same := source.Count(x) == r.AntecedentCount()
		if same && sets.Compare(x, fewest) < 0 {
			fewest = slices.Clone(x)
		}
		return same
	})
	switch {
	case len(fewest) == len(r.Antecedent()):
	case source.Table != nil:
		r.from, _ = source.Table.Find(fewest)
	default:
		r.sides = &sides{fewest, r.sides.consequent, source}
	}
	return r
}
