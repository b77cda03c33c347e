package chance

import (
	"math"
)

var logFactorials = func() (table [1 << 12]float64) {
	for n := range table {
		table[n], _ = math.Lgamma(float64(n + 1))
	}
	return table
}()

func logFactorial(n int) float64 {
	if uint(n) < uint(len(logFactorials)) {
		return logFactorials[n]
	}
	return stirling(float64(n))
}

// stirling is, beyond the table, as precise as a float64.
func stirling(x float64) float64 {
	return (x+0.5)*math.Log(x) - x + 0.9189385332046727 + 1/(12*x)
}

// LogChoose returns the natural logarithm of the ways to choose k of n.
func LogChoose(n, k int) float64 {
	if k == 0 || k == n {
		return 0
	}
	return logFactorial(n) - logFactorial(k) - logFactorial(n-k)
}

// Fewest returns the least count, of n transactions, that could be that surprising
// as an overlap, or as an item's own count. It is above n/2 if none could.
func Fewest(n int, surprise float64) int {
	k := 1
	for k <= n/2 && LogChoose(n, k) < surprise {
		k++
	}
	return k
}

// MayExceed reports whether a summed overlap of count or more could be that surprising,
// given only its mean and variance at odds 1. It errs only by saying yes.
//
// The sum is one of coin tosses. By Jensen's inequality its cumulants are at least
// those of the binomial law with the same two moments, which bounds Chernoff's exponent.
// Tilted to that mean, the count is the mode, whose chance is at least 1/√(1+12·count).
func MayExceed(mean, variance float64, count int, surprise float64) bool {
	c := float64(count)
	if c <= mean || variance <= 0 {
		return surprise <= math.Ln2 // The median is within 1 of the mean, on either side.
	}
	surprise -= 0.01 // For rounding.
	squares := (c - mean) * (c - mean)
	trials := mean * mean / max(mean-variance, 1e-9*mean)
	if c >= trials*(1-1e-9) {
		return true
	}
	if squares < variance*(surprise-12) { // The chi-square distance is at least the exponent.
		return false
	}
	return c*math.Log(c/mean)+(trials-c)*math.Log1p((mean-c)/(trials-mean))+math.Log1p(12*c)/2 >= surprise
}

// Interval returns a range for the share behind count successes in n trials. Each end
// is wrong at most as often as a normal variable exceeds z. It is a little wider than
// Clopper and Pearson's, by the inequality of Zubkov and Serov (2013).
func Interval(count, n int, z float64) (low, high float64) {
	upper := func(count int) float64 {
		seen := float64(count+1) / float64(n)
		if seen >= 1 {
			return 1
		}
		lo, hi := seen, 1.0
		for range 32 {
			if p := (lo + hi) / 2; seen*math.Log(seen/p)+(1-seen)*math.Log((1-seen)/(1-p)) < z*z/float64(2*n) {
				lo = p
			} else {
				hi = p
			}
		}
		return hi
	}
	return 1 - upper(n-count), upper(count)
}

// Quantile returns the z, from 0 to 37, that a normal variable exceeds with that surprise.
func Quantile(surprise float64) float64 {
	lo, hi := 0.0, 37.0
	for range 50 {
		if z := (lo + hi) / 2; -math.Log(math.Erfc(z/math.Sqrt2)/2) < surprise {
			lo = z
		} else {
			hi = z
		}
	}
	return hi
}
