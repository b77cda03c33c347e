// Package chance says how often two items would meet if nothing were going on, and
// how surprising another count is. A surprise is minus the natural logarithm of a
// p-value. docs/findings.md gives the method.
package chance

import (
	"math"
	"math/cmplx"
)

// A Table is one stratum: of N transactions, A have one item and B the other. Their
// overlap follows Fisher's hypergeometric law with those Odds, from 0 to infinity.
type Table struct {
	N, A, B int
	Odds    float64
}

func (t Table) least() int { return max(0, t.A+t.B-t.N) }
func (t Table) most() int  { return min(t.A, t.B) }

// A Tail sums the overlaps of tables. The zero value is ready to use, by one
// goroutine at a time.
type Tail struct {
	open    []Table // those whose overlap can vary
	flipped []Table
	laws    []law
	weights []float64
	turns   []complex128
	product []complex128
}

// A law gives the chances of the overlaps from first on. They are weights[lo:hi], over total.
type law struct {
	first, lo, hi int
	total         float64
}

// Lower returns the surprise of a summed overlap of count or less, and the mean overlap.
func (t *Tail) Lower(tables []Table, count int) (surprise, mean float64) {
	t.flipped = t.flipped[:0]
	rarer := 0
	for _, s := range tables {
		t.flipped, rarer = append(t.flipped, Table{s.N, s.most(), s.N - max(s.A, s.B), 1 / s.Odds}), rarer+s.most()
	}
	surprise, mean = t.Upper(t.flipped, rarer-count)
	return surprise, max(float64(rarer)-mean, 0)
}

// Upper returns the surprise of a summed overlap of count or more, and the mean
// overlap. The count must be possible. The p-value is right to about six figures.
func (t *Tail) Upper(tables []Table, count int) (surprise, mean float64) {
	t.open = t.open[:0]
	fixed, least, most, central := 0, 0, 0, true
	for _, s := range tables {
		switch {
		case s.least() == s.most() || s.Odds == 0:
			fixed += s.least()
		case math.IsInf(s.Odds, 1):
			fixed += s.most()
		default: // The two items are put in one order, so that swapping them changes no bit.
			t.open = append(t.open, Table{s.N, s.most(), max(s.A, s.B), s.Odds})
			least, most, central = least+s.least(), most+s.most(), central && s.Odds == 1
		}
	}
	var plain moments
	if central {
		for _, s := range t.open {
			n, a, b := float64(s.N), float64(s.A), float64(s.B)
			plain.mean += a * b / n
			plain.variance += a * (n - a) * b * (n - b) / (n * n * (n - 1))
			plain.logTotal += LogChoose(s.N, s.B)
		}
	} else {
		plain = t.tilt(0)
	}
	mean, count = plain.mean+float64(fixed), count-fixed
	switch {
	case count <= least:
		return 0, mean
	case central && len(t.open) == 1 && float64(count) > plain.mean:
		return single(t.open[0], count), mean
	}
	theta, tilted := t.center(plain, float64(count)-0.25, float64(least), float64(most))
	return max(theta*float64(count)+plain.logTotal-tilted.logTotal-math.Log(t.beyond(tilted, theta, count)), 0), mean
}

// negligible is the share of a sum below which its further terms are dropped.
const negligible = 1e-10

// ratio returns the chance of the overlap k+1 over that of k, at odds 1.
func (t Table) ratio(k int) float64 {
	return float64(t.A-k) * float64(t.B-k) / (float64(k+1) * float64(t.N-t.A-t.B+k+1))
}

func (t Table) logWays(k int) float64 { return LogChoose(t.A, k) + LogChoose(t.N-t.A, t.B-k) }

// single is Fisher's exact test, for a count above the mean.
func single(s Table, count int) float64 {
	sum := 1.0
	for k, term := count, 1.0; k < s.most() && term > negligible; k++ {
		term *= s.ratio(k)
		sum += term
	}
	return max(LogChoose(s.N, s.B)-s.logWays(count)-math.Log(sum), 0)
}

type moments struct{ mean, variance, logTotal float64 }

// center tilts the laws until their mean is near the target, if that is above it,
// so that the tail lies among their likeliest values and nothing underflows.
func (t *Tail) center(m moments, target, least, most float64) (theta float64, tilted moments) {
	if target <= m.mean {
		return 0, t.tilt(0)
	}
	logit := func(x float64) float64 { return math.Log((x - least) / (most - x)) }
	for lo, hi := 0.0, 200.0; ; {
		// Newton's method, on a scale where the mean is nearly linear in theta.
		theta += (logit(target) - logit(m.mean)) / (m.variance/(m.mean-least) + m.variance/(most-m.mean))
		if margin := min((hi-lo)/16, 1e-6); !(theta > lo+margin && theta < hi-margin) {
			theta = (lo + hi) / 2
		}
		if m = t.tilt(theta); math.Abs(m.mean-target) <= max(0.2, math.Sqrt(m.variance)) || hi-lo < 1e-12 {
			return theta, m
		}
		if m.mean < target {
			lo = theta
		} else {
			hi = theta
		}
	}
}

// tilt sets the laws, with each table's odds multiplied by e^theta.
func (t *Tail) tilt(theta float64) (m moments) {
	t.laws, t.weights = t.laws[:0], t.weights[:0]
	factor := math.Exp(theta)
	for _, s := range t.open {
		odds, lo := s.Odds*factor, len(t.weights)
		mode := s.mode(odds)
		first, w := mode, 1.0
		for ; first > s.least() && w > negligible; first-- {
			w /= odds * s.ratio(first-1)
		}
		var total, sum, squares float64
		for k := first; k <= s.most() && (k <= mode || w > negligible); k++ {
			off := float64(k - mode)
			t.weights, total, sum, squares = append(t.weights, w), total+w, sum+w*off, squares+w*off*off
			w *= odds * s.ratio(k)
		}
		t.laws = append(t.laws, law{first, lo, len(t.weights), total})
		m.mean += float64(mode) + sum/total
		m.variance += max(squares/total-sum*sum/(total*total), 0)
		m.logTotal += s.logWays(mode) + float64(mode)*theta + math.Log(total)
		if s.Odds != 1 {
			m.logTotal += float64(mode) * math.Log(s.Odds)
		}
	}
	return m
}

// mode returns the likeliest overlap at those odds.
func (t Table) mode(odds float64) int {
	lo, hi := t.least(), t.most()
	for lo < hi {
		if k := (lo + hi) / 2; odds*t.ratio(k) > 1 {
			lo = k + 1
		} else {
			hi = k
		}
	}
	return lo
}

// beyond returns the sum, over k from count up, of e^(theta·(count-k)) times the chance
// of k under the laws. It convolves them by a discrete Fourier transform, which needs
// only the lowest frequencies: the sum of the overlaps is one of independent coin tosses
// (Vatutin and Mikhailov, 1982), so its transform is at most e^(-variance·(1-cos)).
func (t *Tail) beyond(m moments, theta float64, count int) float64 {
	half := int(6.5*math.Sqrt(m.variance)) + 11 // By Bernstein's inequality, next to nothing lies further out.
	period, from := 2*half+1, int(math.Round(m.mean))-half
	if count <= from {
		return 1
	}
	t.turns, t.product = t.turns[:0], t.product[:0]
	for f := 1; f <= half; f++ {
		turn := cmplx.Rect(1, 2*math.Pi*float64(f)/float64(period))
		if m.variance*(1-real(turn)) > -math.Log(negligible) {
			break
		}
		t.turns, t.product = append(t.turns, turn), append(t.product, 1)
	}
	shift := -count
	for _, l := range t.laws {
		for f := 0; f < len(t.turns); f += 4 {
			var turns [4]complex128
			copy(turns[:], t.turns[f:])
			for i, sum := range transform(t.weights[l.lo:l.hi], turns) {
				if f+i < len(t.turns) {
					t.product[f+i] *= sum * complex(1/l.total, 0)
				}
			}
		}
		shift += l.first
	}
	terms := from + period - count
	angle := func(f, k int) float64 { return 2 * math.Pi * float64(f*(k%period)%period) / float64(period) }
	sum := float64(terms)
	if theta > 0 {
		sum = math.Expm1(-theta*float64(terms)) / math.Expm1(-theta)
	}
	for i, p := range t.product {
		series := (1 - cmplx.Rect(math.Exp(-theta*float64(terms)), -angle(i+1, terms))) / (1 - cmplx.Rect(math.Exp(-theta), -angle(i+1, 1)))
		sum += 2 * real(p*cmplx.Rect(1, angle(i+1, shift))*series)
	}
	return sum / float64(period)
}

// transform returns the polynomial with those coefficients at four points of the unit
// circle, by Goertzel's recurrence. Four at a time keep the processor busy.
func transform(weights []float64, at [4]complex128) [4]complex128 {
	ka, kb, kc, kd := 2*real(at[0]), 2*real(at[1]), 2*real(at[2]), 2*real(at[3])
	var a, b, c, d, a2, b2, c2, d2 float64
	for i := len(weights) - 1; i >= 0; i-- {
		w := weights[i]
		a, b, c, d, a2, b2, c2, d2 = w-a2+ka*a, w-b2+kb*b, w-c2+kc*c, w-d2+kd*d, a, b, c, d
	}
	for i, last := range [4][2]float64{{a, a2}, {b, b2}, {c, c2}, {d, d2}} {
		at[i] = complex(last[0]-last[1]*real(at[i]), last[1]*imag(at[i]))
	}
	return at
}
