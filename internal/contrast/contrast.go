// Package contrast finds the groups in which two items are tied more or less
// strongly than in the rest.
//
// The hypothesis is that, within each stratum, all groups have one odds ratio. It
// may differ between strata, and the groups may differ in size and in how common
// each item is. Given every table's margins and each stratum's total overlap, the
// unknown odds ratios drop out, as in Zelen's test of homogeneity. So the
// distribution of one group's overlap is known exactly, however small the counts.
package contrast

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/taut/taut/internal/job"
)

// A Table counts the transactions of one group in one stratum: all of them, and
// those with the first item, the second, and both.
type Table struct{ Group, N, X, Y, Both int }

// A Stratum has at most one table for each group.
type Stratum []Table

// LeastP is the lowest p that is told apart; one below it is given as LeastP.
const LeastP = 1e-50

// An Outlier is a group that is unlike the rest.
type Outlier struct {
	Group int
	Rest  []int   // the groups that it was compared with
	P     float64 // twice the smaller tail
	// Excess is its overlap less what the odds ratios of all would lead one to expect.
	Excess float64
	// Odds and RestOdds are Mantel-Haenszel odds ratios.
	Odds, RestOdds float64
}

// Outliers returns the groups, numbered below groups, whose p is at most level.
// One odd group makes all the others look odd the opposite way, so each that is
// found is set aside before the next is sought, while the rest are half or more.
func Outliers(ctx context.Context, strata []Stratum, groups int, level float64) (found []Outlier, err error) {
	left := make([]int, groups)
	for g := range left {
		left[g] = g
	}
	for 2*(len(left)-1) >= groups {
		fits := fitAll(strata)
		var o Outlier
		at := slices.IndexFunc(suspects(fits, groups, level), func(g int) bool {
			o.Group = g
			o.P, o.Excess = test(fits, g)
			return o.P <= level || ctx.Err() != nil
		})
		if at < 0 || ctx.Err() != nil {
			break
		}
		left = slices.DeleteFunc(slices.Clone(left), func(g int) bool { return g == o.Group })
		own, rest := part(strata, o.Group)
		o.Rest, o.Odds, o.RestOdds = left, oddsRatio(own), oddsRatio(rest)
		found, strata = append(found, o), rest
	}
	return found, job.Err(ctx)
}

// suspects returns the groups that are worth an exact test, the likeliest first.
// The thinnest tail for a given z is the Poisson's at 0, where p = exp(−z²), so
// this bar leaves a wide margin. It can only cost a difference, never add one.
func suspects(fits []fit, groups int, level float64) (order []int) {
	excess, variance := make([]float64, groups), make([]float64, groups)
	for _, f := range fits {
		for i, t := range f.tables {
			excess[t.Group] += float64(t.Both) - f.means[i]
			variance[t.Group] += f.variances[i] * (1 - f.variances[i]/f.variance)
		}
	}
	square := func(g int) float64 { return excess[g] * excess[g] / variance[g] }
	for g := range groups {
		if variance[g] > 0 && square(g) >= -0.7*math.Log(level) {
			order = append(order, g)
		}
	}
	if groups == 2 { // They mirror each other, so the stronger is named.
		return slices.DeleteFunc(order, func(g int) bool { return excess[g] < 0 })
	}
	slices.SortStableFunc(order, func(g, h int) int { return cmp.Compare(square(h), square(g)) })
	return order
}

// test returns a group's exact p, and its overlap less the exact mean.
func test(fits []fit, group int) (p, excess float64) {
	sum, observed := certain(0), 0
	for _, f := range fits {
		if i := slices.IndexFunc(f.tables, func(t Table) bool { return t.Group == group }); i >= 0 {
			sum, observed = sum.plus(f.given(i)), observed+f.tables[i].Both
		}
	}
	var below, above float64
	for i, mass := range sum.mass {
		if sum.first+i <= observed {
			below += mass
		}
		if sum.first+i >= observed {
			above += mass
		}
	}
	mean, _ := sum.moments()
	return min(max(2*min(below, above), LeastP), 1), float64(observed) - mean
}

// part returns the tables of one group, and those of the others.
func part(strata []Stratum, group int) (own, rest []Stratum) {
	for _, s := range strata {
		if i := slices.IndexFunc(s, func(t Table) bool { return t.Group == group }); i >= 0 {
			own, s = append(own, s[i:i+1]), slices.Concat(s[:i], s[i+1:])
		}
		rest = append(rest, s)
	}
	return own, rest
}

func oddsRatio(strata []Stratum) float64 {
	var agree, disagree float64
	for _, s := range strata {
		for _, t := range s {
			agree += float64(t.Both) * float64(t.N-t.X-t.Y+t.Both) / float64(t.N)
			disagree += float64(t.X-t.Both) * float64(t.Y-t.Both) / float64(t.N)
		}
	}
	return agree / disagree
}
