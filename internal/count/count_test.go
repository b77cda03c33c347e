package count

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/oracle"
	"github.com/taut/taut/internal/sets"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// random draws dense data, or sparse data over many items, and weighs half of each.
func random(r *rand.Rand) *datasets.Dataset {
	d := oracle.Random(r, 1+r.IntN(300), 2+r.IntN(7), 1+5*r.Float64()).Dataset
	if r.IntN(2) == 0 {
		d = oracle.Random(r, 1+r.IntN(700), 20+r.IntN(400), 1+2*r.Float64()).Dataset
	}
	if r.IntN(2) == 0 {
		return d
	}
	weights := make([]int, d.Len())
	for i := range weights {
		weights[i] = 1 + r.IntN(1<<r.IntN(21))
	}
	return must(d.WithWeights(weights))
}

// plainSets tallies the subsets of each transaction, and keeps those that the options ask for.
func plainSets(d *datasets.Dataset, opts Options) (all []oracle.Set, tallies map[string]Tally) {
	tallies = map[string]Tally{}
	for i := range d.Len() {
		row, weight := sets.Union(d.Transaction(i), nil), newTally(d.Weight(i), d.Weight(i))
		if opts.Target != nil && !sets.Has(row, *opts.Target) {
			weight = newTally(d.Weight(i), 0)
		}
		var grow func(x, rest oracle.Set)
		grow = func(x, rest oracle.Set) {
			if tallies[key(x)] += weight; tallies[key(x)] == weight {
				all = append(all, slices.Clone(x))
			}
			for j, item := range rest {
				if room(opts.MaxLength, len(x)) > 0 && (opts.Target == nil || item != *opts.Target) && (opts.Keep == nil || opts.Keep(item)) {
					grow(append(x, item), rest[j+1:])
				}
			}
		}
		grow(nil, row)
	}
	all = slices.DeleteFunc(all, func(x oracle.Set) bool {
		return len(x) > 0 && tallies[key(x)].WithTarget() < opts.MinCount || opts.Generators && slices.ContainsFunc(x, func(item datasets.Item) bool {
			return tallies[key(sets.AppendDiff(nil, x, oracle.Set{item}))] == tallies[key(x)]
		})
	})
	slices.SortFunc(all, sets.Compare)
	return all, tallies
}

func key(x oracle.Set) string {
	var runes []rune
	for _, item := range x {
		runes = append(runes, rune(item))
	}
	return string(runes)
}

func TestTableHasTheFrequentSetsInOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 15))
	forms := map[bool]int{}
	for range 200 {
		d := random(r)
		opts := Options{MinCount: 1 + r.IntN(1+d.Total()>>r.IntN(12)), MaxLength: r.IntN(6), Threads: 1 + r.IntN(3), Generators: r.IntN(3) == 0}
		if r.IntN(3) == 0 {
			opts.Target = new(r.Uint32N(uint32(len(d.Dictionary()))))
		}
		if r.IntN(5) == 0 {
			opts.Keep = func(item datasets.Item) bool { return item%3 != 1 }
		}
		root := must(NewRoot(t.Context(), d, opts))
		forms[root.columns.words > 0]++
		table := must(root.Table(t.Context(), opts.MaxLength))
		want, tallies := plainSets(d, opts)
		if table.Len() != len(want) {
			t.Fatalf("%+v: got %d sets, want %d", opts, table.Len(), len(want))
		}
		for i, x := range want {
			id, ok := table.Find(x)
			if !ok || int(id) != i || !slices.Equal(table.Items(id), x) || table.Tally(id) != tallies[key(x)] || table.Count(id) != tallies[key(x)].Count() {
				t.Fatalf("%+v: set %d is %v (%x), want %v (%x)", opts, i, table.Items(ID(i)), table.Tally(ID(i)), x, tallies[key(x)])
			}
			for j, subset := range table.Subsets(id) {
				if !slices.Equal(table.Items(subset), slices.Delete(slices.Clone(x), j, j+1)) {
					t.Fatalf("subset %d of %v is %v", j, x, table.Items(subset))
				}
			}
		}
	}
	if forms[true] < 20 || forms[false] < 20 {
		t.Errorf("one form was hardly tried: %v", forms)
	}
}

func TestWalkMeetsEachSetOnce(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 15))
	for range 30 {
		d, opts := random(r), Options{MinCount: 1 + r.IntN(3), MaxLength: r.IntN(5), Threads: 3}
		all, tallies := plainSets(d, opts)
		var mu sync.Mutex
		got, want := map[string]int{}, map[string]int{}
		err := Walk(t.Context(), d, opts, func(_ int, f *Family) error {
			mu.Lock()
			defer mu.Unlock()
			for i, tally := range f.Tallies {
				got[key(f.Set(nil, i))] += tally.Count()
			}
			if f.Count != tallies[key(f.Prefix)].Count() {
				return fmt.Errorf("the prefix %v has the count %d", f.Prefix, f.Count)
			}
			return nil
		})
		for _, x := range all[1:] {
			want[key(x)] = tallies[key(x)].Count()
		}
		if err != nil || !maps.Equal(got, want) {
			t.Fatalf("%+v: got %d sets, want %d; %v", opts, len(got), len(want), err)
		}
	}
}

func TestWalkStops(t *testing.T) {
	d := oracle.Random(rand.New(rand.NewPCG(3, 15)), 60, 60, 55).Dataset
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := Walk(ctx, d, Options{MinCount: 1}, func(_ int, f *Family) error {
		if len(f.Prefix) > 3 {
			cancel()
		}
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after a cancellation", err)
	}
	if err := Walk(t.Context(), d, Options{}, nil); err == nil {
		t.Error("a least count of 0 was taken")
	}
}

func TestIndex(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 15))
	for round := range 40 {
		d := random(r)
		if round < 2 { // More than one block, of words or of rows.
			d = oracle.Random(r, 9000, 8+500*round, 4).Dataset
		}
		index, sums := must(NewIndex(t.Context(), d)), make([]int, len(d.Dictionary()))
		for range 40 {
			x := slices.DeleteFunc(slices.Clone(d.Transaction(r.IntN(d.Len()))), func(datasets.Item) bool { return r.IntN(2) == 0 })
			if r.IntN(4) == 0 {
				x = sets.Union(x, oracle.Set{r.Uint32N(uint32(len(sums)))})
			}
			var rows []uint32
			count, with := 0, make([]int, len(sums))
			for i := range d.Len() {
				if sets.Subset(x, d.Transaction(i)) {
					rows, count = append(rows, uint32(i)), count+d.Weight(i)
					for _, item := range sets.AppendDiff(nil, d.Transaction(i), x) {
						with[item] += d.Weight(i)
					}
				}
			}
			r.Shuffle(len(x), func(i, j int) { x[i], x[j] = x[j], x[i] })
			if got := index.Count(x); got != count || !slices.Equal(index.AppendRows(nil, x), rows) {
				t.Fatalf("%v: got the count %d, want %d, or wrong rows", x, got, count)
			}
			if count > 0 {
				implied := index.Implied(nil, x, count)
				if len(implied) != len(slices.DeleteFunc(slices.Clone(with), func(n int) bool { return n < count })) ||
					slices.ContainsFunc(implied, func(item datasets.Item) bool { return with[item] < count }) {
					t.Fatalf("%v does not imply just %v", x, implied)
				}
			}
			if most := slices.Max(with); most > 0 && !index.Extends(x, most, sums) || index.Extends(x, most+1, sums) {
				t.Fatalf("%v extends up to the count %d", x, most)
			}
		}
	}
}
