package miner_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/oracle"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/miner"
)

func selected(t *testing.T, s miner.Selection, d *datasets.Dataset, minCount, threads int) (found []miner.Itemset) {
	var mu sync.Mutex
	err := s.Visit(t.Context(), d, minCount, miner.Options{Threads: threads}, func(_ int, x miner.Itemset) error {
		mu.Lock()
		defer mu.Unlock()
		found = append(found, miner.Itemset{Items: slices.Clone(x.Items), Count: x.Count})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.SortFunc(found, func(a, b miner.Itemset) int { return sets.Compare(a.Items, b.Items) })
	return found
}

func selectedPlainly(s miner.Selection, d *oracle.Data, minCount int) (found []miner.Itemset) {
	frequent := d.Frequent(minCount)
	slices.SortFunc(frequent, sets.Compare)
	for _, x := range frequent {
		ok := len(x) >= s.MinLength && len(x) <= cmp.Or(s.MaxLength, len(x))
		switch s.Kind {
		case miner.ClosedSets:
			ok = ok && len(d.Closure(x)) == len(x)
		case miner.MaximalSets:
			ok = ok && !slices.ContainsFunc(frequent, func(y oracle.Set) bool { return oracle.Below(x, y) })
		case miner.Generators:
			ok = ok && d.IsGenerator(x)
		}
		if ok {
			found = append(found, miner.Itemset{Items: x, Count: d.Support(x)})
		}
	}
	return found
}

func TestSelectionFollowsTheDefinitions(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 15))
	for round := range 600 {
		plain := oracle.Random(r, 1+r.IntN(40), 1+r.IntN(7), 1+5*r.Float64())
		d := plain.Dataset
		if round%8 >= 4 {
			var weights []int
			var repeated [][]string
			for i := range d.Len() {
				weights = append(weights, 1+r.IntN(4))
				repeated = append(repeated, slices.Repeat([][]string{d.Dictionary().Names(d.Transaction(i))}, weights[i])...)
			}
			weighted, err := d.WithWeights(weights)
			if err != nil {
				t.Fatal(err)
			}
			d, plain = weighted, oracle.New(datasets.New(repeated))
		}
		s := miner.Selection{Kind: []miner.Kind{miner.ClosedSets, miner.MaximalSets, miner.Generators, miner.FrequentSets}[round%4], MinLength: r.IntN(3), MaxLength: r.IntN(6)}
		minCount := 1 + r.IntN(1+d.Total()>>r.IntN(4))
		if got, want := selected(t, s, d, minCount, 1+r.IntN(3)), selectedPlainly(s, plain, minCount); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Fatalf("round %d, %+v at %d:\n got %v\nwant %v", round, s, minCount, got, want)
		}
		if s.Kind == miner.MaximalSets {
			continue
		}
		limit, want := 1+r.IntN(20), 1+r.IntN(3)
		got, err := s.MinCountFor(t.Context(), d, limit, want, miner.Options{})
		for all := selectedPlainly(s, plain, want); len(all) > limit; {
			want++
			all = slices.DeleteFunc(all, func(x miner.Itemset) bool { return x.Count < want })
		}
		if got != want || err != nil {
			t.Fatalf("round %d, %+v: got the count %d for %d sets, want %d; %v", round, s, got, limit, want, err)
		}
	}
}

// Each of 40 baskets lacks a different item, so that all 2^40 sets but one are closed.
func TestSelectionGoesNoDeeper(t *testing.T) {
	baskets := make([][]string, 40)
	for i := range baskets {
		for item := range 39 {
			baskets[i] = append(baskets[i], fmt.Sprint((i+item)%40))
		}
	}
	for kind, want := range map[miner.Kind]int{miner.ClosedSets: 780, miner.MaximalSets: 0, miner.Generators: 780, miner.FrequentSets: 780} {
		if got := selected(t, miner.Selection{Kind: kind, MinLength: 2, MaxLength: 2}, datasets.New(baskets), 1, 0); len(got) != want {
			t.Errorf("got %d %s pairs, want %d", len(got), kind, want)
		}
	}
	if err := (miner.Selection{Kind: "free"}).Visit(t.Context(), datasets.New(baskets), 1, miner.Options{}, nil); err == nil {
		t.Error("an unknown kind was taken")
	}
}
