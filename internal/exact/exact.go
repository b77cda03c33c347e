// Package exact parses thresholds as fractions and applies them in integers.
package exact

import (
	"math/big"
	"math/bits"
	"strings"

	"github.com/taut/taut/internal/lazy"
)

var number = lazy.Regexp(`^-?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?$`)

// Parse reads a decimal (0.8), a percentage (80%) or a quotient (4/5).
func Parse(s string) (*big.Rat, bool) {
	top, bottom, quotient := strings.Cut(strings.TrimSpace(s), "/")
	if !quotient {
		bottom = "1"
		if t, percent := strings.CutSuffix(top, "%"); percent {
			top, bottom = t, "100"
		}
	}
	a, b := decimal(top), decimal(bottom)
	if a == nil || b == nil || b.Sign() <= 0 {
		return nil, false
	}
	return a.Quo(a, b), true
}

func decimal(s string) *big.Rat {
	if s = strings.TrimSpace(s); !number().MatchString(s) {
		return nil
	}
	r, _ := new(big.Rat).SetString(s)
	return r
}

// Ceil returns n·num/den rounded up. It needs num ≤ den.
func Ceil(n int, num, den uint64) int {
	hi, lo := bits.Mul64(uint64(n), num)
	q, r := bits.Div64(hi, lo, den)
	if r != 0 {
		q++
	}
	return int(q)
}

// AtLeast reports whether a/b ≥ num/den.
func AtLeast(a, b int, num, den uint64) bool {
	h1, l1 := bits.Mul64(uint64(a), den)
	h2, l2 := bits.Mul64(uint64(b), num)
	return h1 > h2 || h1 == h2 && l1 >= l2
}
