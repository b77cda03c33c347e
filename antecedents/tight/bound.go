package tight

import (
	"errors"
	"fmt"
	"math"

	"github.com/taut/taut/internal/exact"
)

// A Bound is the paper's γ, on one of three scales.
type Bound struct {
	cost     float64
	num, den uint64
	counted  bool
	log      bool
}

// Cost bounds the sum of the edges' costs. A sum counts as within the bound up
// to a tolerance, so that 0.1 + 0.2 is within 0.3: one billionth of the bound,
// or of the smallest cost other than 0 if that is larger, and never above 1e-6.
func Cost(bound float64) Bound { return Bound{cost: bound} }

// Ratio bounds the quotient of two vertices' counts from below, by num/den,
// exactly. It needs a graph from NewCounted.
func Ratio(num, den uint64) Bound { return Bound{num: num, den: den, counted: true} }

// LogRatio is Ratio on the log scale: it adds costs up to −log2(num/den), and
// settles near-ties by the counts, so it gives the very same pairs.
func LogRatio(num, den uint64) Bound { return Bound{num: num, den: den, counted: true, log: true} }

// A judge decides "within the bound" for every algorithm, at both ends of a path.
type judge struct {
	below, above float64 // costs between the two are left to the counts
	counts       []uint32
	num, den     uint64
}

// within reports whether the way from u to v, which costs d, is within the bound.
func (j *judge) within(u, v uint32, d float64) bool {
	return d <= j.below || d <= j.above && j.byCounts(u, v)
}

func (j *judge) byCounts(u, v uint32) bool {
	return exact.AtLeast(int(j.counts[v]), int(j.counts[u]), j.num, j.den)
}

func (b Bound) judge(smallestCost float64, counts []uint32) (*judge, error) {
	j := &judge{counts: counts, num: b.num, den: b.den}
	switch {
	case !b.counted && (b.cost < 0 || math.IsNaN(b.cost) || math.IsInf(b.cost, 0)):
		return nil, fmt.Errorf("the bound is %v; give a finite number, 0 or more", b.cost)
	case !b.counted:
		j.below = b.cost + min(1e-9*max(b.cost, smallestCost), 1e-6)
		j.above = j.below
	case counts == nil:
		return nil, errors.New("the graph has no counts, so the bound must be a cost")
	case b.num == 0 || b.num > b.den:
		return nil, fmt.Errorf("the ratio %d/%d is not above 0 and at most 1", b.num, b.den)
	case b.log:
		const nearTie = 1e-7 // Far above the rounding of any sum of these logarithms.
		cost := math.Log2(float64(b.den) / float64(b.num))
		j.below, j.above = cost-nearTie, cost+nearTie
	default: // Quotients along a path cancel down to that of its ends.
		j.below, j.above = -1, math.MaxFloat64
	}
	return j, nil
}

// smallestCost returns the least magnitude of a cost other than 0, or 0.
func (a *adjacency) smallestCost() (least float64) {
	for _, c := range a.costs {
		if c = math.Abs(c); c > 0 && (least == 0 || c < least) {
			least = c
		}
	}
	return least
}
