package plot

import (
	"math"
	"strconv"

	"github.com/taut/taut/internal/words"
)

// A scale is an axis whose ticks are the multiples of step from first to last.
type scale struct {
	step        float64 // 1, 2 or 5 times a power of ten
	first, last int
}

// newScale returns a scale of at most ten ticks that covers lo to hi.
func newScale(lo, hi float64) scale {
	if hi-lo <= 1e-9*math.Abs(hi) { // One value has no range of its own.
		hi += max(math.Abs(hi), 1)
	}
	least := (hi - lo) / 8
	power := math.Pow(10, math.Floor(math.Log10(least)))
	step := 10 * power
	for _, m := range []float64{5, 2, 1} {
		if m*power >= least {
			step = m * power
		}
	}
	const slack = 1e-9 // 0.3 / 0.1 is not quite 3.
	return scale{step, int(math.Floor(lo/step + slack)), int(math.Ceil(hi/step - slack))}
}

// place maps the scale onto from..to.
func (s scale) place(value, from, to float64) float64 {
	return from + (to-from)*(value/s.step-float64(s.first))/float64(s.last-s.first)
}

// ticks yields each tick's value and label.
func (s scale) ticks(yield func(float64, string) bool) {
	decimals := max(0, int(math.Ceil(-math.Log10(s.step)-0.01)))
	plain := func(value float64) string { return strconv.FormatFloat(value, 'f', decimals, 64) }
	long := max(len(plain(float64(s.first)*s.step)), len(plain(float64(s.last)*s.step))) > 9
	for i := s.first; i <= s.last; i++ {
		value := float64(i) * s.step
		label := plain(value)
		switch {
		case long:
			label = strconv.FormatFloat(value, 'g', 12, 64)
		case decimals == 0:
			label = words.Number(int(value))
		}
		if !yield(value, label) {
			return
		}
	}
}
