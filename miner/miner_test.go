package miner_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/oracle"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/miner"
)

func mine(t *testing.T, d *datasets.Dataset, minCount, threads int) (found []miner.Itemset) {
	for s, err := range miner.Closed(t.Context(), d, minCount, miner.Options{Threads: threads}) {
		if err != nil {
			t.Fatal(err)
		}
		found = append(found, s)
	}
	slices.SortFunc(found, func(a, b miner.Itemset) int { return sets.Compare(a.Items, b.Items) })
	return found
}

// The shapes sit on both sides of each switch between representations.
func TestClosedMatchesDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, rows := range []int{1, 7, 63, 64, 65, 300} {
		for _, items := range []int{1, 6, 63, 64, 65, 300, 3000} {
			d := oracle.Random(r, rows, items, 4)
			all := d.Closed(1)
			for _, minCount := range []int{1, 2, 3, 1 + rows/10, rows, rows + 1} {
				want := slices.DeleteFunc(slices.Clone(all), func(x oracle.Set) bool { return d.Support(x) < minCount })
				got := mine(t, d.Dataset, minCount, 1+r.IntN(8))
				if !slices.EqualFunc(got, want, func(s miner.Itemset, x oracle.Set) bool { return slices.Equal(s.Items, x) && s.Count == d.Support(x) }) {
					t.Fatalf("%d rows, %d items, support %d: got %d sets, want %d", rows, items, minCount, len(got), len(want))
				}
			}
		}
	}
}

func TestWeightsMatchDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for _, most := range []int{2, 70, 20_000_000} {
		for _, items := range []int{1, 6, 64, 65, 300} {
			d := oracle.Random(r, 1+r.IntN(100), items, 5).Weighted(r, most)
			all := d.Closed(1)
			for _, minCount := range []int{1, 5, 1 + d.Total()/10, d.Total(), d.Total() + 1} {
				want := slices.DeleteFunc(slices.Clone(all), func(x oracle.Set) bool { return d.Support(x) < minCount })
				got := mine(t, d.Dataset, minCount, 1+r.IntN(4))
				if !slices.EqualFunc(got, want, func(s miner.Itemset, x oracle.Set) bool { return slices.Equal(s.Items, x) && s.Count == d.Support(x) }) {
					t.Fatalf("weights to %d, %d items, support %d: got %d sets, want %d", most, items, minCount, len(got), len(want))
				}
			}
		}
	}
}

// Lists nest only where over 64 transactions share an item and hold over 64
// frequent others. Repeating each row 70 times forces that at every level, and
// must change nothing but the counts.
func TestRepeatingRowsScalesCounts(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, length := range []float64{3, 25, 60} {
		d := oracle.Random(r, 30, 200, length)
		var rows [][]string
		for i := range 70 * d.Len() {
			rows = append(rows, d.Dictionary().Names(d.Transaction(i%d.Len())))
		}
		got, want := mine(t, datasets.New(rows), 2*70, 3), mine(t, d.Dataset, 2, 1)
		if !scaled(got, want, 70) {
			t.Fatalf("length %v: got %d sets, want %d", length, len(got), len(want))
		}
	}
}

// powerSet returns data with 2^n closed sets.
func powerSet(n int) *datasets.Dataset {
	rows := make([][]string, n+1)
	for i := range rows {
		for item := range n {
			if item != i {
				rows[i] = append(rows[i], fmt.Sprint(item))
			}
		}
	}
	return datasets.New(rows)
}

func TestEndlessSearchStops(t *testing.T) {
	for _, items := range []int{60, 100} {
		ctx, cancel := context.WithCancel(t.Context())
		err := miner.Visit(ctx, powerSet(items), 1, miner.Options{Threads: 4}, func(int, miner.Itemset) error { cancel(); return nil })
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v after cancelling", err)
		}
		for s, err := range miner.Closed(t.Context(), powerSet(items), 1, miner.Options{}) {
			if err != nil || s.Count < 1 {
				t.Errorf("got %v, %v", s, err)
			}
			break
		}
	}
}

func TestMinCount(t *testing.T) {
	for support, want := range map[string]int{"25": 25, "1": 1, "0.07": 7, "7%": 7, "7.01%": 8, "100%": 100, "1.0": 100, "1/3": 34, "1e-9": 1, "250": 250} {
		if got, err := miner.MinCount(support, 100); got != want || err != nil {
			t.Errorf("%s of 100: got %d, %v; want %d", support, got, err, want)
		}
	}
	for _, support := range []string{"", "0", "-1", "0%", "2.5", "101%", "many", "1/0", "0x10", "NaN", "99999999999999999999"} {
		if n, err := miner.MinCount(support, 100); err == nil {
			t.Errorf("%q gave %d", support, n)
		}
	}
}

func TestMinCountForIsTheLowestWithinTheLimit(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 40 {
		d := oracle.Random(r, 20+r.IntN(300), 25, 6).Weighted(r, 1+r.IntN(2)*1000).Dataset
		limit, floor := 1+r.IntN(600), 1+r.IntN(4)
		n, err := miner.MinCountFor(t.Context(), d, limit, floor, miner.Options{})
		if err != nil || n < floor || len(mine(t, d, n, 1)) > limit || n > floor && len(mine(t, d, n-1, 1)) <= limit {
			t.Fatalf("limit %d, floor %d: got %d, %v", limit, floor, n, err)
		}
	}
}

func ExampleClosed() {
	d := datasets.New([][]string{{"tea"}, {"tea", "jam"}, {"tea", "jam", "bun"}})
	var lines []string
	for s, err := range miner.Closed(context.Background(), d, 2, miner.Options{}) {
		if err != nil {
			panic(err)
		}
		lines = append(lines, fmt.Sprint(d.Dictionary().Names(s.Items), s.Count))
	}
	slices.Sort(lines)
	fmt.Println(lines)
	// Output: [[jam tea] 2 [tea] 3]
}

// Pair counts take over at the root of millions of occurrences.
func TestLargeDataScalesCounts(t *testing.T) {
	if testing.Short() {
		t.Skip("needs millions of occurrences")
	}
	d := oracle.Random(rand.New(rand.NewPCG(4, 4)), 200, 120, 12)
	var text strings.Builder
	for i := range d.Len() {
		text.WriteString(strings.Join(d.Dictionary().Names(d.Transaction(i)), " ") + "\n")
	}
	const copies = 2500
	large, err := datasets.Read(t.Context(), datasets.Options{}, strings.NewReader(strings.Repeat(text.String(), copies)), "large")
	if err != nil || large.Occurrences() < 5<<20 {
		t.Fatal("the data is too small for the test, or unreadable:", err)
	}
	if got, want := mine(t, large, 4*copies, 2), mine(t, d.Dataset, 4, 1); !scaled(got, want, copies) {
		t.Fatalf("got %d sets, want %d", len(got), len(want))
	}
}

func scaled(large, small []miner.Itemset, by int) bool {
	return slices.EqualFunc(large, small, func(a, b miner.Itemset) bool { return slices.Equal(a.Items, b.Items) && a.Count == by*b.Count })
}
