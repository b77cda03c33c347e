package ranking

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMatchesPlainSorting(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{0, 1, 1000, 5 * runSize} {
		for _, top := range []int{0, 1, 40, 2 * n} {
			list, want := New(top, 3, cmp.Compare[int]), r.Perm(n)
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
