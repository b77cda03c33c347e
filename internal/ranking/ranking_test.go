package ranking

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMatchesPlainSorting(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{0, 1, 1000, 10 * chunkSize} {
		for _, top := range []int{0, 1, 40, 2 * n} {
			list, want := New(top, 3, cmp.Compare[int]), r.Perm(n)
			if shift := r.IntN(24); shift < 20 { // From keys that tell nothing to keys that tell all.
				list.WithKey(func(x *int) uint64 { return uint64(*x>>shift) << (2 * shift) })
			}
			for _, x := range want {
				list.Add(r.IntN(3), x)
			}
			if slices.Sort(want); top > 0 {
				want = want[:min(top, n)]
			}
			if got, total, err := list.Sorted(t.Context()); err != nil || total != n || !slices.Equal(got, want) {
				t.Errorf("the top %d of %d: got %d of %d, %v", top, n, len(got), total, err)
			}
		}
	}
}

func TestFallingKeys(t *testing.T) {
	numbers := []float64{math.Inf(1), 2, 1, 5e-324, 0, math.Copysign(0, -1), -5e-324, -1, -2, math.Inf(-1)}
	for _, x := range numbers {
		for _, y := range numbers {
			if cmp.Compare(Falling(x), Falling(y)) != cmp.Compare(y, x) {
				t.Errorf("%v and %v are out of order", x, y)
			}
		}
	}
}
