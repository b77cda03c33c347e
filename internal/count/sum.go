package count

import (
	"math"
	"strconv"
)

// A decimalSum adds up amounts that were written as decimals, by Neumaier's
// compensated summation, so that its error does not grow with their number.
type decimalSum struct{ sum, lost, size float64 }

func (s *decimalSum) add(x float64) {
	next := s.sum + x
	if math.Abs(s.sum) >= math.Abs(x) {
		s.lost += s.sum - next + x
	} else {
		s.lost += x - next + s.sum
	}
	s.sum, s.size = next, s.size+math.Abs(x)
}

// total returns the sum without the places beyond the 15th figure of the amounts'
// whole size, which hold only the error of their binary form.
func (s *decimalSum) total() float64 {
	if s.size == 0 || math.IsInf(s.size, 0) || math.IsNaN(s.size) {
		return s.sum
	}
	places := max(14-int(math.Floor(math.Log10(s.size))), 0)
	x, _ := strconv.ParseFloat(strconv.FormatFloat(s.sum+s.lost, 'f', places, 64), 64) // It parses what it wrote.
	if x == 0 {
		return 0 // Not -0.
	}
	return x
}
