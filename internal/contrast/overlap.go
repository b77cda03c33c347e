package contrast

import (
	"math"
	"slices"
	"sort"
)

// Masses below these shares of the largest are dropped: for a tail, far less than
// LeastP, and for a mean, what rounding would lose.
const (
	tailCut = LeastP * 1e-12
	meanCut = 1e-16
)

// A law is the distribution of a count.
type law struct {
	first int
	mass  []float64
}

func certain(n int) law { return law{n, []float64{1}} }

// normal returns the law without its negligible ends, and with a sum of 1.
func (l law) normal() law {
	least := slices.Max(l.mass) * tailCut
	for l.mass[0] < least {
		l.first, l.mass = l.first+1, l.mass[1:]
	}
	for l.mass[len(l.mass)-1] < least {
		l.mass = l.mass[:len(l.mass)-1]
	}
	var sum float64
	for _, m := range l.mass {
		sum += m
	}
	for i := range l.mass {
		l.mass[i] /= sum
	}
	return l
}

// plus returns the law of the sum of two independent counts.
func (l law) plus(other law) law {
	sum := make([]float64, len(l.mass)+len(other.mass)-1)
	for i, a := range other.mass {
		to := sum[i:][:len(l.mass)]
		for j, b := range l.mass {
			to[j] += a * b
		}
	}
	return law{l.first + other.first, sum}.normal()
}

func (l law) moments() (mean, variance float64) {
	for i, m := range l.mass {
		mean += float64(i) * m
	}
	for i, m := range l.mass {
		variance += (float64(i) - mean) * (float64(i) - mean) * m
	}
	return float64(l.first) + mean, variance
}

// bounds returns the least and the most overlap that the margins allow.
func (t Table) bounds() (least, most int) { return max(0, t.X+t.Y-t.N), min(t.X, t.Y) }

// overlap returns Fisher's noncentral hypergeometric law, built outwards from its
// mode in the space of buffer.
func (t Table) overlap(odds, cut float64, buffer []float64) law {
	least, most := t.bounds()
	rise := func(k int) float64 { // from k to k+1
		return odds * float64(t.X-k) * float64(t.Y-k) / (float64(k+1) * float64(t.N-t.X-t.Y+k+1))
	}
	mode := least + sort.Search(most-least, func(i int) bool { return rise(least+i) < 1 })
	l := law{mode, append(buffer[:0], 1)}
	for m := 1.0; l.first > least && m > cut; l.first-- {
		m /= rise(l.first - 1)
		l.mass = append(l.mass, m)
	}
	slices.Reverse(l.mass)
	for k, m := mode, 1.0; k < most && m > cut; k++ {
		m *= rise(k)
		l.mass = append(l.mass, m)
	}
	return l.normal()
}

// A fit is a stratum at the odds ratio that makes its total overlap the expected
// one. The exact test is the same at any; at this one nothing underflows.
type fit struct {
	tables           []Table
	total            int
	odds             float64
	means, variances []float64
	variance         float64
}

// fitAll leaves out the tables and the strata whose overlaps could not be otherwise.
func fitAll(strata []Stratum) (fits []fit) {
	for _, s := range strata {
		var f fit
		var floor, ceiling int
		for _, t := range s {
			if least, most := t.bounds(); least < most {
				f.tables, f.total, floor, ceiling = append(f.tables, t), f.total+t.Both, floor+least, ceiling+most
			}
		}
		if len(f.tables) > 1 && floor < f.total && f.total < ceiling {
			f.solve()
			fits = append(fits, f)
		}
	}
	return fits
}

// solve is Newton's method on the log of the odds ratio, kept within a bracket.
func (f *fit) solve() {
	f.means, f.variances = make([]float64, len(f.tables)), make([]float64, len(f.tables))
	low, high := -60.0, 60.0
	x := min(max(math.Log(oddsRatio([]Stratum{f.tables})), -20), 20)
	buffer := make([]float64, 0, 256)
	for range 200 {
		miss := -float64(f.total)
		f.odds, f.variance = math.Exp(x), 0
		for i, t := range f.tables {
			f.means[i], f.variances[i] = t.overlap(f.odds, meanCut, buffer).moments()
			miss, f.variance = miss+f.means[i], f.variance+f.variances[i]
		}
		if miss*miss < 1e-8*f.variance {
			return
		} else if miss > 0 {
			high = x
		} else {
			low = x
		}
		if x -= miss / f.variance; !(low < x && x < high) {
			x = (low + high) / 2
		}
	}
}

// given returns the law of the i-th table's overlap, given the stratum's total.
func (f *fit) given(i int) law {
	rest := certain(0)
	for j, t := range f.tables {
		if j != i {
			rest = rest.plus(t.overlap(f.odds, tailCut, nil))
		}
	}
	own := f.tables[i].overlap(f.odds, tailCut, nil)
	for k := range own.mass {
		if at := f.total - own.first - k - rest.first; at >= 0 && at < len(rest.mass) {
			own.mass[k] *= rest.mass[at]
		} else {
			own.mass[k] = 0
		}
	}
	return own.normal()
}
