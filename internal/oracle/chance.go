package oracle

import (
	"math"
	"slices"
)

// A Stratum has N transactions, A with one item and B with another, which meet at those Odds.
type Stratum struct {
	N, A, B int
	Odds    float64
}

// A Law gives the logarithm of the chance of each count.
type Law []float64

// Overlap returns the law of the overlap summed over the strata, by plain convolution.
func Overlap(strata []Stratum) Law {
	logFactorial := func(n int) float64 { x, _ := math.Lgamma(float64(n + 1)); return x }
	sum := Law{0}
	for _, s := range strata {
		least, most := max(0, s.A+s.B-s.N), min(s.A, s.B)
		if s.Odds == 0 {
			most = least
		} else if math.IsInf(s.Odds, 1) {
			least = most
		}
		own := make(Law, most-least+1)
		for k := least; k <= most && least < most; k++ {
			own[k-least] = float64(k)*math.Log(s.Odds) - logFactorial(k) - logFactorial(s.A-k) - logFactorial(s.B-k) - logFactorial(s.N-s.A-s.B+k)
		}
		next, total := slices.Repeat(Law{math.Inf(-1)}, len(sum)+most), logSum(own...)
		for i, x := range sum {
			for j, y := range own {
				next[i+least+j] = logSum(next[i+least+j], x+y-total)
			}
		}
		sum = next
	}
	return sum
}

func logSum(logs ...float64) float64 {
	most, sum := slices.Max(logs), 0.0
	if math.IsInf(most, -1) {
		return most
	}
	for _, x := range logs {
		sum += math.Exp(x - most)
	}
	return most + math.Log(sum)
}

// Surprise returns minus the logarithm of the chance of that count or more, or, if lower, or less.
func (l Law) Surprise(count int, lower bool) float64 {
	if lower {
		return -logSum(l[:min(count+1, len(l))]...)
	}
	return -logSum(l[count:]...)
}

// Mean returns the mean count.
func (l Law) Mean() (mean float64) {
	for count, x := range l {
		mean += float64(count) * math.Exp(x)
	}
	return mean
}
