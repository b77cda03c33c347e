package output

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestRememberedNumbersAreWrittenAsNewOnes(t *testing.T) {
	r, seen := rand.New(rand.NewPCG(1, 1)), new(floats)
	for range 20_000 {
		x := float64(r.IntN(60)-30) / float64(1+r.IntN(50)) * math.Pow10([]int{0, -5, -300, 20}[r.IntN(4)])
		if got, want := seen.append([]byte("a"), x), new(floats).append([]byte("a"), x); string(got) != string(want) {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
}
