package findings

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/chance"
)

// Sparse data with many items takes the paths that a few items never do: lists
// rather than bits, items dropped for their capacity, and pairs skipped by repulsion.
func TestPruningLosesNothingInSparseData(t *testing.T) {
	r, lengths := rand.New(rand.NewPCG(5, 5)), map[int]int{}
	for round := range 4 {
		rows := make([][]string, 2500)
		for i := range rows {
			for range 1 + r.IntN(4) {
				item := int(40*r.Float64()*r.Float64()) &^ 1
				rows[i] = append(rows[i], strconv.Itoa(item+i%2)) // Odd and even items stay apart.
				if item%3 == 0 && r.IntN(2) == 0 {
					rows[i] = append(rows[i], strconv.Itoa(item+6+i%2), strconv.Itoa(item+12+i%2))
				}
			}
		}
		d, opts := datasets.New(rows), Options{Alpha: 1, MaxAntecedent: 2, IgnoreSize: round%2 == 0}
		if round >= 2 {
			weights := slices.Repeat([]int{1}, len(rows))
			weights[0], weights[7] = 9, 30
			d, _ = d.WithWeights(weights)
		}
		p, _ := newPlan(t.Context(), d, opts)
		tester := chance.NewTester(p.strata, p.index)
		var want []Finding
		m := datasets.Item(len(d.Dictionary()))
		for y := range m {
			for a := range m {
				for b := a; b < m && a != y; b++ {
					if x := slices.Compact([]datasets.Item{a, b}); b != y && (a == b || p.index.Count([]datasets.Item{a, b, y}) > 0) {
						if f, _ := p.judge(tester, x, y); f.Passes {
							want = append(want, f)
						}
					}
				}
			}
		}
		got, err := p.search(t.Context())
		if got, want = bestDirections(got), bestDirections(want); err != nil || len(got) != len(want) {
			t.Fatalf("round %d: %d findings, want %d; %v", round, len(got), len(want), err)
		}
		for i := range got {
			if lengths[len(got[i].Antecedent)]++; math.Abs(got[i].Expected-want[i].Expected) < 1e-9 {
				got[i].Expected = want[i].Expected
			}
			if !reflect.DeepEqual(got[i], want[i]) {
				t.Fatalf("round %d: %+v, want %+v", round, got[i], want[i])
			}
		}
	}
	if lengths[1] < 100 || lengths[2] < 10 {
		t.Errorf("too few findings were tried: %v", lengths)
	}
}

func TestRepulsionBoundsNeverMeeting(t *testing.T) {
	var tail chance.Tail
	for n := 2; n < 70; n++ {
		for a := 1; a < n; a++ {
			for b := 1; b <= a; b++ {
				limits := repulsions(&node{items: []datasets.Item{0, 1}, among: chance.Profile{{Count: uint32(n)}}, profiles: []chance.Profile{{{Count: uint32(a)}}, {{Count: uint32(b)}}}})
				surprise, _ := tail.Lower([]chance.Table{{N: n, A: a, B: b, Odds: 1}}, max(0, a+b-n))
				if bound := limits[0].norm*limits[1].norm + limits[0].crowded + limits[1].crowded; surprise > bound+1e-9 {
					t.Fatalf("%d and %d of %d: the surprise %v exceeds its bound %v", a, b, n, surprise, bound)
				}
			}
		}
	}
}
