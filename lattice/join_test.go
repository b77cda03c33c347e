package lattice_test

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/oracle"
	"github.com/taut/taut/lattice"
	"github.com/taut/taut/miner"
)

func mineParts(t *testing.T, d *datasets.Dataset, minCount, parts, threads int) (*miner.Plan, []*miner.Result) {
	t.Helper()
	plan, err := miner.Split(t.Context(), d, minCount, parts, miner.Options{Threads: threads})
	if err != nil || plan.Len() > parts {
		t.Fatalf("%d parts: %v", parts, err)
	}
	results := make([]*miner.Result, plan.Len())
	for part := range results {
		if results[part], err = plan.Mine(t.Context(), part, miner.Options{Threads: threads}); err != nil {
			t.Fatal(err)
		}
	}
	slices.Reverse(results)
	return plan, results
}

func TestPartsJoinToTheSameBytes(t *testing.T) {
	saved := func(l *lattice.Lattice, err error) []byte {
		var b bytes.Buffer
		if err == nil {
			err = l.Save(t.Context(), &b, lattice.Provenance{}, lattice.Options{})
		}
		if err != nil {
			t.Fatal(err)
		}
		return b.Bytes()
	}
	r := rand.New(rand.NewPCG(19, 19))
	for round := range 48 {
		base := oracle.Random(r, []int{1, 9, 70, 600}[round%4], []int{1, 6, 20, 90}[round/4%4], 1+6*r.Float64())
		var rows [][]string
		for i := range base.Len() {
			rows = append(rows, base.Dictionary().Names(base.Transaction(i)))
		}
		rows = append(rows, make([][]string, round%5)...) // These are empty, unless an item is universal.
		for i := 0; round%3 == 0 && i < len(rows); i++ {
			rows[i] = append(rows[i], "universal")
		}
		data := oracle.New(datasets.New(rows))
		if round >= 16 {
			data = data.Weighted(r, []int{3, 100_000}[round/32])
		}
		d := data.Dataset
		for _, minCount := range []int{1, 3, 1 + d.Total()/10, d.Total(), d.Total() + 1} {
			want := saved(lattice.Build(t.Context(), d, minCount, lattice.Options{}))
			for _, parts := range []int{1, 2, 7, 100} {
				plan, results := mineParts(t, d, minCount, parts, 1+r.IntN(3))
				if !bytes.Equal(saved(lattice.Join(t.Context(), plan, results, lattice.Options{})), want) {
					t.Fatalf("round %d, support %d: %d parts give another lattice", round, minCount, parts)
				}
			}
		}
	}
}

func TestJoinWantsEveryPartOnce(t *testing.T) {
	d := oracle.Random(rand.New(rand.NewPCG(1, 1)), 200, 30, 5).Dataset
	plan, results := mineParts(t, d, 2, 4, 1)
	_, others := mineParts(t, d, 2, 4, 1)
	for name, given := range map[string][]*miner.Result{"missing": results[1:], "twice": append(results, results[0]), "foreign": others} {
		if _, err := lattice.Join(t.Context(), plan, given, lattice.Options{}); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func ExampleJoin() {
	ctx := context.Background()
	d := datasets.New([][]string{{"tea", "milk"}, {"tea", "lemon"}, {"tea", "milk", "sugar"}, {"coffee", "milk"}})
	plan, _ := miner.Split(ctx, d, 1, 3, miner.Options{})
	results := make([]*miner.Result, plan.Len())
	for part := range results {
		results[part], _ = plan.Mine(ctx, part, miner.Options{})
	}
	l, _ := lattice.Join(ctx, plan, results, lattice.Options{})
	fmt.Println(l.Len(), "closed sets")
	// Output: 7 closed sets
}
