package antecedents

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/taut/taut/internal/exact"
)

// A Confidence is an exact fraction above 0 and at most 1. As a threshold it is
// inclusive: 4/5 admits a rule that holds in 8 transactions of 10.
type Confidence struct{ Num, Den uint64 }

// ParseConfidence reads "0.8", "80%" or "4/5".
func ParseConfidence(s string) (Confidence, error) {
	r, ok := exact.Parse(s)
	switch {
	case ok && r.Cmp(big.NewRat(1, 1)) > 0 && r.Cmp(big.NewRat(100, 1)) <= 0 && !strings.ContainsAny(s, "%/"):
		return Confidence{}, fmt.Errorf("confidence %s is above 1; for a percentage write %s%%", s, s)
	case !ok || r.Sign() <= 0 || r.Cmp(big.NewRat(1, 1)) > 0:
		return Confidence{}, fmt.Errorf("confidence %q is not a number above 0 and at most 1; write it as 0.8, 80%% or 4/5", s)
	case !r.Denom().IsUint64():
		return Confidence{}, fmt.Errorf("confidence %q has more than 19 decimals; write it as a quotient, such as 2/3", s)
	}
	return Confidence{r.Num().Uint64(), r.Denom().Uint64()}, nil
}

// Float returns the nearest floating-point number.
func (c Confidence) Float() float64 { return float64(c.Num) / float64(c.Den) }

// String returns a short decimal if there is an exact one, and else a quotient.
func (c Confidence) String() string {
	if c.Den == 0 {
		return "0/0"
	}
	r := new(big.Rat).SetFrac(new(big.Int).SetUint64(c.Num), new(big.Int).SetUint64(c.Den))
	if digits, finite := r.FloatPrec(); finite && digits <= 8 {
		return r.FloatString(digits)
	}
	return r.String()
}

// orDefault turns the zero value into 4/5, and checks any other.
func (c Confidence) orDefault() (Confidence, error) {
	if c == (Confidence{}) {
		return Confidence{4, 5}, nil
	}
	if c.Num == 0 || c.Num > c.Den {
		return c, fmt.Errorf("confidence %d/%d is not above 0 and at most 1", c.Num, c.Den)
	}
	return c, nil
}

// need returns the least count that a rule must have, given its antecedent's.
func (c Confidence) need(count int) int { return exact.Ceil(count, c.Num, c.Den) }

func (c Confidence) compare(d Confidence) int {
	switch ge, le := exact.AtLeast(int(c.Num), int(c.Den), d.Num, d.Den), exact.AtLeast(int(d.Num), int(d.Den), c.Num, c.Den); {
	case ge && le:
		return 0
	case ge:
		return 1
	}
	return -1
}

// quotient returns a/b for counts a ≤ b.
func quotient(a, b int) Confidence { return Confidence{uint64(a), uint64(b)} }

// minus returns c − d for quotients of counts.
func (c Confidence) minus(d Confidence) float64 {
	return float64(int64(c.Num*d.Den)-int64(d.Num*c.Den)) / float64(c.Den*d.Den)
}

func (c Confidence) reduced() Confidence {
	a, b := c.Num, c.Den
	for b != 0 {
		a, b = b, a%b
	}
	return Confidence{c.Num / a, c.Den / a}
}
