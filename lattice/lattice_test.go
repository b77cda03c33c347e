package lattice

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/oracle"
	"github.com/taut/taut/internal/sets"
)

func build(t testing.TB, d *datasets.Dataset, minCount, threads int) *Lattice {
	l, err := Build(t.Context(), d, minCount, Options{Threads: threads})
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func same(a, b *Lattice) bool {
	return slices.Equal(a.vertices, b.vertices) && slices.Equal(a.items, b.items) && slices.Equal(a.steps, b.steps) && slices.Equal(a.successors, b.successors) &&
		slices.Equal(a.dict, b.dict) && slices.Equal(a.itemCounts, b.itemCounts) && a.transactions == b.transactions && a.minCount == b.minCount
}

func TestGraphMatchesDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, rows := range []int{1, 9, 63, 64, 65, 300} {
		for _, items := range []int{1, 7, 63, 64, 65, 300} {
			d, minCount := oracle.Random(r, rows, items, 3), 1+r.IntN(3)
			l, closed := build(t, d.Dataset, minCount, 1+r.IntN(8)), d.Closed(minCount)
			if l.Len() != len(closed) {
				t.Fatalf("%d×%d: %d closed sets, want %d", rows, items, l.Len(), len(closed))
			}
			for u := range Vertex(l.Len()) {
				x := l.Items(u)
				var got, covers []oracle.Set
				for _, y := range closed { // Smallest first, so what lies between comes before.
					if oracle.Below(x, y) && !slices.ContainsFunc(covers, func(z oracle.Set) bool { return oracle.Below(z, y) }) {
						covers = append(covers, y)
					}
				}
				last := l.Count(u)
				for _, v := range l.Successors(u) {
					if got = append(got, l.Items(v)); v <= u || l.Count(v) > last || !slices.Contains(l.Predecessors(v), u) {
						t.Fatalf("%d×%d: the edge %d → %d is out of order, or not listed backward", rows, items, u, v)
					}
					last = l.Count(v)
				}
				if slices.SortFunc(got, sets.Compare); !slices.EqualFunc(got, covers, slices.Equal) || l.Count(u) != d.Support(x) {
					t.Fatalf("%d×%d: %v is covered by %v, want %v", rows, items, x, got, covers)
				}
				if count := float64(d.Len()) / math.Exp2(l.LogWeight(u)); math.Abs(count-float64(d.Support(x))) > 1e-9 {
					t.Fatalf("%d×%d: the log weight of %v stands for the count %v", rows, items, x, count)
				}
				item := datasets.Item(r.IntN(len(d.Dictionary())))
				y := sets.Union(x, []datasets.Item{item})
				v, ok := l.Closure(y)
				w, okExtend := l.Extend(u, item)
				if ok != (d.Support(y) >= minCount) || ok != okExtend || ok && (v != w || !slices.Equal(l.Items(v), d.Closure(y))) {
					t.Fatalf("%d×%d: wrong closure of %v", rows, items, y)
				}
			}
		}
	}
}

func TestSameForAnyThreadsAndByRestriction(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, items := range []int{20, 150} {
		d := oracle.Random(r, 500, items, 9).Dataset
		low := build(t, d, 2, 8)
		for _, minCount := range []int{2, 3, 40, 500, 501} {
			cut, err := low.Restrict(t.Context(), minCount)
			if err != nil || !same(cut, build(t, d, minCount, 1)) {
				t.Errorf("%d items, support %d: the lattices differ (%v)", items, minCount, err)
			}
		}
		if _, err := low.Restrict(t.Context(), 1); err == nil {
			t.Error("a lower support was accepted")
		}
	}
}

type visitor = func(int, Vertex, []datasets.Item) error

func gather(t *testing.T, d *oracle.Data, l *Lattice, each func(context.Context, Options, visitor) error) (found []oracle.Set) {
	var mu sync.Mutex
	err := each(t.Context(), Options{}, func(_ int, v Vertex, items []datasets.Item) error {
		mu.Lock()
		defer mu.Unlock()
		if found = append(found, slices.Clone(items)); !slices.Equal(l.Items(v), d.Closure(items)) {
			return fmt.Errorf("%v comes with the wrong closure", items)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.SortFunc(found, sets.Compare)
	return found
}

func TestKindsOfSetMatchDefinitions(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for round := range 300 {
		d, minCount := oracle.Random(r, 4+r.IntN(25), 2+r.IntN(8), 1+4*r.Float64()), 1+r.IntN(3)
		l, frequent := build(t, d.Dataset, minCount, 2), d.Frequent(minCount)
		generators := slices.DeleteFunc(slices.Clone(frequent), func(x oracle.Set) bool { return !d.IsGenerator(x) })
		listFrequent := func(ctx context.Context, o Options, v visitor) error { return l.Frequent(ctx, 0, o, v) }
		for name, pair := range map[string][2][]oracle.Set{
			"generators":    {gather(t, d, l, l.Generators), generators},
			"pseudo-closed": {gather(t, d, l, l.PseudoClosed), d.PseudoClosed(minCount)},
			"frequent":      {gather(t, d, l, listFrequent), frequent},
		} {
			if !slices.EqualFunc(pair[0], pair[1], slices.Equal) {
				t.Fatalf("round %d, %s: got %v, want %v", round, name, pair[0], pair[1])
			}
		}
		x := frequent[r.IntN(len(frequent))]
		want := generators[slices.IndexFunc(generators, func(g oracle.Set) bool { return sets.Subset(g, x) && d.Support(g) == d.Support(x) })]
		if got, _ := l.SmallestGenerator(x); !slices.Equal(got, want) {
			t.Fatalf("round %d: the smallest generator of %v is %v, not %v", round, x, want, got)
		}
	}
}

// Sets of over 64 items are beyond the oracle. But copies of items, and items in
// every transaction, change the number of pseudo-closed sets in a known way.
func TestLongSets(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 30 {
		short := oracle.Random(r, 20, 8, 3)
		var rows [][]string
		for i := range short.Len() {
			row := short.Dictionary().Names(short.Transaction(i))
			for _, name := range row { // Copies of the items spread them over several words.
				for k := range 12 {
					row = append(row, fmt.Sprint(name, "copy", k))
				}
			}
			for k := range 70 {
				row = append(row, fmt.Sprint("always", k))
			}
			rows = append(rows, row)
		}
		long := oracle.New(datasets.New(rows))
		l := build(t, long.Dataset, 1, 2)
		// Each item and copy that is not in the bottom is the premise of one
		// implication. The premises with several items of their own are unchanged.
		bottom := len(short.Closure(nil))
		want := 1 + 13*(len(short.Dictionary())-bottom)
		for _, p := range short.PseudoClosed(1) {
			if len(p) > bottom+1 {
				want++
			}
		}
		if got := len(gather(t, long, l, l.PseudoClosed)); got != want {
			t.Fatalf("%d pseudo-closed sets, want %d", got, want)
		}
	}
}

func TestKeyIndexRefusesKeysThatItCouldConfuse(t *testing.T) {
	x, _ := newKeyIndex(t.Context(), 4)
	if !x.add(0xabc00, 1) || !x.add(0xdef00, 2) || x.add(0xdef01, 3) || x.add(0xabc00, 3) || x.find(0xdef00) != 2 {
		t.Error("a look-up could stop at the wrong slot")
	}
}

func Example() {
	d := datasets.New([][]string{{"tea"}, {"tea", "jam"}, {"tea", "jam", "bun"}, {"bun"}})
	l, err := Build(context.Background(), d, 1, Options{})
	if err != nil {
		panic(err)
	}
	jam, _ := d.Dictionary().Item("jam")
	v, _ := l.Closure([]datasets.Item{jam})
	fmt.Println(l.Len(), "closed sets; jam closes to", d.Dictionary().Names(l.Items(v)), "in", l.Count(v))
	// Output: 5 closed sets; jam closes to [jam tea] in 2
}

func TestWeightsGiveTheLatticeOfRepeatedRows(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	for _, items := range []int{5, 64, 200} {
		for _, most := range []int{2, 100} {
			d, minCount := oracle.Random(r, 80, items, 5).Weighted(r, most), 1+r.IntN(2*most)
			if !same(build(t, d.Dataset, minCount, 2), build(t, d.Repeated(), minCount, 1)) {
				t.Errorf("%d items, weights to %d, support %d: the lattices differ", items, most, minCount)
			}
		}
	}
}
