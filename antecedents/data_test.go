package antecedents_test

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/count"
	"github.com/taut/taut/internal/oracle"
	"github.com/taut/taut/internal/sets"
)

// eachLimitedWorld draws limits too. Half of the time, d is weighted rows that
// the world holds repeated.
func eachLimitedWorld(t *testing.T, rounds int, check func(w *world, d *datasets.Dataset, opts antecedents.Options)) {
	r := rand.New(rand.NewPCG(2, 15))
	for round := range rounds {
		data := oracle.Random(r, 5+r.IntN(20), 2+r.IntN(5), 1+4*r.Float64())
		d := data.Dataset
		if round%2 == 1 {
			var weights []int
			var repeated [][]string
			for i := range d.Len() {
				weights = append(weights, 1+r.IntN(3))
				repeated = append(repeated, slices.Repeat([][]string{d.Dictionary().Names(d.Transaction(i))}, weights[i])...)
			}
			d, data = must(d.WithWeights(weights)), oracle.New(datasets.New(repeated))
		}
		w := newWorld(t, r, data)
		opts := antecedents.Options{Basis: antecedents.All, Confidence: w.c, Threads: 1 + r.IntN(3), MaxLength: r.IntN(6), MaxAntecedent: r.IntN(4), MaxConsequent: r.IntN(3)}
		if r.IntN(3) == 0 {
			opts.MaxAntecedent = 1 + r.IntN(4)
			opts.Targets = []datasets.Item{r.Uint32N(uint32(len(d.Dictionary()))), r.Uint32N(uint32(len(d.Dictionary())))}
		}
		check(w, d, opts)
	}
}

func fits(opts antecedents.Options, p plain) bool {
	return len(p.x) <= cmp.Or(opts.MaxAntecedent, 99) && len(p.y()) <= cmp.Or(opts.MaxConsequent, 99) && len(p.z) <= cmp.Or(opts.MaxLength, 99)
}

// within returns the valid rules that All or Targets give.
func (w *world) within(opts antecedents.Options) []plain {
	return where(w.valid(), func(p plain) bool {
		return len(p.x) > 0 && fits(opts, p) && (opts.Targets == nil || len(p.y()) == 1 && slices.Contains(opts.Targets, p.y()[0]) && w.improvement(p) > 0)
	})
}

func sorted(rules iter.Seq2[antecedents.Rule, error]) (all []antecedents.Rule) {
	for r, err := range rules {
		all = append(all, must(r, err))
	}
	slices.SortFunc(all, antecedents.Compare)
	return all
}

// describe returns all that a rule tells without a lattice.
func describe(r antecedents.Rule) string {
	s := fmt.Sprint(r, r.Short(), r.ConsequentCount())
	for _, m := range antecedents.Measures() {
		if !m.NeedsLattice() {
			s += fmt.Sprint(" ", m.Of(r))
		}
	}
	return s
}

func TestRulesOfDataAreThoseOfTheLattice(t *testing.T) {
	eachLimitedWorld(t, 400, func(w *world, d *datasets.Dataset, opts antecedents.Options) {
		w.expect(opts, w.within(opts))
		got, want := sorted(antecedents.RulesOfData(t.Context(), d, w.minCount, opts)), sorted(antecedents.Rules(t.Context(), w.l, opts))
		if !slices.EqualFunc(got, want, func(a, b antecedents.Rule) bool { return describe(a) == describe(b) && antecedents.Compare(a, b) == 0 }) {
			t.Fatalf("%+v at support %d:\n got %v\nwant %v", opts, w.minCount, got, want)
		}
	})
}

var bases = []antecedents.Basis{antecedents.Complete, antecedents.BStar, antecedents.GD, antecedents.Representative, antecedents.MinMax}

func TestMaxLengthFiltersABasis(t *testing.T) {
	eachWorld(t, 40, func(w *world) {
		opts := antecedents.Options{MaxLength: 1 + w.r.IntN(4)}
		w.expect(opts, w.within(opts))
		for _, opts.Basis = range bases {
			var whole []plain
			for _, r := range w.rules(antecedents.Options{Basis: opts.Basis}) {
				whole = append(whole, plainOf(r))
			}
			w.expect(opts, where(whole, func(p plain) bool { return fits(opts, p) }))
			if err := antecedents.VisitData(t.Context(), w.Dataset, 1, opts, nil); err == nil || !opts.NeedsLattice() {
				t.Fatalf("%s came without a lattice", opts.Basis)
			}
		}
	})
}

func TestMostConfident(t *testing.T) {
	eachLimitedWorld(t, 300, func(w *world, d *datasets.Dataset, opts antecedents.Options) {
		w.c = antecedents.Confidence{Num: 1, Den: 1000}
		check := func(got antecedents.Confidence, rules []plain) {
			want := 0.0
			for _, p := range rules {
				want = max(want, w.confidence(p.x, p.z))
			}
			if want == 0 && got != (antecedents.Confidence{}) || want > 0 && got.Float() != want {
				t.Fatalf("%+v at support %d: got %v, want %v", opts, w.minCount, got, want)
			}
		}
		check(must(antecedents.MostConfidentOfData(t.Context(), d, w.minCount, opts)), w.within(opts))
		check(must(antecedents.MostConfident(t.Context(), w.l, opts)), w.within(opts))
		opts.Targets, opts.Basis = nil, bases[w.r.IntN(len(bases))]
		check(must(antecedents.MostConfident(t.Context(), w.l, opts)), where(w.valid(), func(p plain) bool {
			return fits(opts, p) && (opts.Basis != antecedents.BStar || w.confidence(p.x, p.z) < 1)
		}))
	})
}

func TestShortRecommender(t *testing.T) {
	eachLimitedWorld(t, 200, func(w *world, d *datasets.Dataset, opts antecedents.Options) {
		basket := w.Transaction(w.r.IntN(w.Len()))
		var want []string
		rules := where(w.within(opts), func(p plain) bool {
			return len(p.y()) == 1 && sets.Subset(p.x, basket) && !sets.Has(basket, p.y()[0])
		})
		slices.SortFunc(rules, func(p, q plain) int {
			return cmp.Or(cmp.Compare(w.confidence(q.x, q.z), w.confidence(p.x, p.z)), w.Support(q.z)-w.Support(p.z), sets.Compare(p.y(), q.y()), sets.Compare(p.x, q.x))
		})
		for i, p := range rules {
			if len(want) < 2 && !slices.ContainsFunc(rules[:i], func(q plain) bool { return q.y()[0] == p.y()[0] }) {
				want = append(want, fmt.Sprint(p))
			}
		}
		for _, source := range []iter.Seq2[antecedents.Rule, error]{antecedents.RulesOfData(t.Context(), d, w.minCount, opts), antecedents.Rules(t.Context(), w.l, opts)} {
			var got []string
			for _, r := range must(antecedents.NewShortRecommender(t.Context(), source)).Recommend(basket, 2) {
				got = append(got, fmt.Sprint(plainOf(r)))
			}
			if !slices.Equal(got, want) {
				t.Fatalf("%+v for %v:\n got %v\nwant %v", opts, basket, got, want)
			}
		}
	})
}

func TestCountedRules(t *testing.T) {
	if size := unsafe.Sizeof(antecedents.Rule{}); size > 32 {
		t.Errorf("a rule takes %d bytes", size)
	}
	eachWorld(t, 20, func(w *world) {
		source := &count.Source{Dictionary: w.Dictionary(), Total: w.Total(), Count: must(count.NewIndex(t.Context(), w.Dataset)).Count}
		for _, want := range w.rules(antecedents.Options{}) {
			r := antecedents.Counted(source, want.Antecedent(), want.Consequent(), want.AntecedentCount(), want.ConsequentCount(), want.Count())
			if describe(r) != describe(want) || r.HasLattice() || !want.HasLattice() {
				t.Fatalf("got %s\nwant %s", describe(r), describe(want))
			}
			if _, err := antecedents.Explain(t.Context(), r, antecedents.Options{}); err == nil || !math.IsNaN(must(antecedents.ParseMeasure("width")).Of(r)) {
				t.Fatalf("%v has no lattice, and yet an explanation or a width", r)
			}
		}
	})
}

// Each of 28 baskets lacks a different item, so that there are 2^28 closed sets.
func TestPairsCostNoLattice(t *testing.T) {
	baskets := make([][]string, 28)
	for i := range baskets {
		for item := range 27 {
			baskets[i] = append(baskets[i], fmt.Sprint((i+item)%28))
		}
	}
	if rules := sorted(antecedents.RulesOfData(t.Context(), datasets.New(baskets), 1, antecedents.Options{MaxLength: 2})); len(rules) != 28*27 {
		t.Errorf("got %d rules", len(rules))
	}
}
