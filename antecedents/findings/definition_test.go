package findings_test

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/oracle"
)

// plainData is transactions as bits, each repeated by its weight, in strata.
type plainData struct {
	strata map[[2]int][]uint
	items  int
	sized  bool
}

func (p plainData) test(rest uint, x, y int, apart bool) (surprise, expected float64, count int) {
	var strata []oracle.Stratum
	for _, rows := range p.strata {
		s, counts := oracle.Stratum{Odds: 1}, make([]int, p.items)
		for _, row := range rows {
			if row&rest == rest {
				s.N++
				count += int(row >> x & (row >> y) & 1)
				for item := range counts {
					counts[item] += int(row >> item & 1)
				}
			}
		}
		if s.A, s.B = counts[x], counts[y]; apart && p.sized {
			d := 0.0
			for _, a := range counts {
				d += float64(a*(s.N-a)) / float64(max(s.N*(s.N-1), 1))
			}
			if s.Odds = 0; d > 1+1e-12 {
				s.Odds = 1 - 1/d
			}
		}
		strata = append(strata, s)
	}
	law := oracle.Overlap(strata)
	return law.Surprise(count, apart), law.Mean(), count
}

type claim struct {
	kind findings.Kind
	set  uint
}

func mask(items ...datasets.Item) (m uint) {
	for _, item := range items {
		m |= 1 << item
	}
	return m
}

// findings tests every rule, and counts them for the levels.
func (p plainData) findings(opts findings.Options) map[claim]float64 {
	about, targets := mask(opts.About...), mask(opts.Targets...)
	each := func(f func(x uint, y, k int)) {
		for x := uint(1); x < 1<<p.items; x++ {
			for y := range p.items {
				if k := bits.OnesCount(x); k <= opts.MaxAntecedent && x>>y&1 == 0 && (about == 0 || (x|1<<y)&about != 0) && (targets == 0 || targets>>y&1 == 1) {
					f(x, y, k)
				}
			}
		}
	}
	rules, found := map[int]float64{}, map[claim]float64{}
	each(func(_ uint, _, k int) { rules[k]++ })
	if targets != 0 {
		rules[1] *= 2
	}
	each(func(x uint, y, k int) {
		needed := math.Log(math.Exp2(float64(k)) * rules[k] / opts.Alpha)
		for _, kind := range []findings.Kind{findings.Together, findings.Apart}[:1+1/k] {
			least := math.Inf(1)
			for item := 0; item < p.items && least >= needed; item++ {
				if x>>item&1 == 1 {
					surprise, _, _ := p.test(x&^(1<<item), item, y, kind == findings.Apart)
					least = min(least, surprise)
				}
			}
			if c := (claim{kind, x | 1<<y}); least >= needed {
				found[c] = max(found[c], least)
			}
		}
	})
	return found
}

func draw(r *rand.Rand, opts findings.Options) (*datasets.Dataset, plainData) {
	p := plainData{map[[2]int][]uint{}, 5 + r.IntN(4), !opts.IgnoreSize}
	var rows [][]string
	var weights []int
	var stores []string
	density, heaviest, order := 0.08+0.5*r.Float64(), 1+r.IntN(2)*3, r.Perm(p.items)
	for i := range 60 + r.IntN(200) {
		row := uint(1) << (i % p.items) * uint(max(0, 1-i/p.items)) // Every item occurs.
		for item := range p.items {
			if r.Float64() < density*(1-float64(item)/12) {
				row |= 1 << order[item]
			}
		}
		for k := 1; k <= 3; k++ { // The item after a run of k follows it.
			if run := uint(1)<<k - 1; row>>(k-1)&run == run && r.IntN(10) > 0 || i%(3+k) == 0 && k > 1 && r.IntN(2) == 0 {
				row |= (2*run + 1) << (k - 1) & (1<<p.items - 1)
			}
		}
		var names []string
		for item := range p.items {
			if row>>item&1 == 1 {
				names = append(names, fmt.Sprint(item))
			}
		}
		store, weight := r.IntN(3), 1+r.IntN(heaviest)
		rows, weights, stores = append(rows, names), append(weights, weight), append(stores, fmt.Sprint(store))
		key := [2]int{store * len(opts.Within), 0}
		if p.sized {
			key[1] = len(names)
		}
		p.strata[key] = append(p.strata[key], slices.Repeat([]uint{row}, weight)...)
	}
	return must(must(datasets.New(rows).WithColumn("store", stores)).WithWeights(weights)), p
}

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func TestSearchFindsWhatTestingEveryRuleDoes(t *testing.T) {
	r, seen := rand.New(rand.NewPCG(3, 3)), map[string]int{}
	for round := range 90 {
		opts := findings.Options{Alpha: []float64{0.05, 1}[r.IntN(2)], MaxAntecedent: 2 + r.IntN(3), IgnoreSize: r.IntN(2) == 0, Threads: 1}
		if r.IntN(3) == 0 {
			opts.Within = []string{"store"}
		}
		if r.IntN(3) == 0 {
			opts.About = []datasets.Item{datasets.Item(r.IntN(5)), datasets.Item(r.IntN(5))}
		}
		if r.IntN(3) == 0 {
			opts.Targets = []datasets.Item{datasets.Item(r.IntN(5)), datasets.Item(r.IntN(5))}
		}
		d, plain := draw(r, opts)
		want, got := plain.findings(opts), must(findings.Find(t.Context(), d, opts))
		if len(got.Findings) != len(want) {
			t.Fatalf("round %d, %+v: found %+v, want %v", round, opts, got.Findings, want)
		}
		for _, f := range got.Findings {
			seen[fmt.Sprint(f.Kind, len(f.Antecedent))]++
			if surprise := want[claim{f.Kind, mask(f.Antecedent...) | mask(f.Consequent)}]; math.Abs(surprise+f.Log10P*math.Ln10) > 1e-6 {
				t.Fatalf("round %d: %+v should have the surprise %v", round, f, surprise)
			}
			matches := slices.ContainsFunc(f.Antecedent, func(x datasets.Item) bool {
				surprise, expected, count := plain.test(mask(f.Antecedent...)&^mask(x), int(x), int(f.Consequent), f.Kind == findings.Apart)
				return math.Abs(surprise+f.Log10P*math.Ln10) < 1e-6 && math.Abs(expected-f.Expected) < 1e-6 && count == f.Count
			})
			e := must(findings.Explain(t.Context(), d, f.Antecedent, f.Consequent, opts))
			if !matches || e.Cause != findings.Found || e.Log10P != f.Log10P || e.AntecedentCount != f.AntecedentCount {
				t.Fatalf("round %d: %+v matches no test, or is explained as %+v", round, f, e)
			}
			checkPortions(t, got, f, opts)
		}
		opts.Threads = 3
		if again := must(findings.Find(t.Context(), d, opts)); !reflect.DeepEqual(again.Findings, got.Findings) || !reflect.DeepEqual(again.Themes, got.Themes) {
			t.Fatalf("round %d: three threads give another result", round)
		}
	}
	for _, kind := range []string{"apart1", "together1", "together2", "together3"} {
		if seen[kind] < 5 {
			t.Errorf("too few of the kind %s were tried: %v", kind, seen)
		}
	}
}

func checkPortions(t *testing.T, r *findings.Result, f findings.Finding, opts findings.Options) {
	var sum findings.Portion
	for _, p := range r.Portions(f, "store") {
		sum.Count, sum.AntecedentCount, sum.Expected = sum.Count+p.Count, sum.AntecedentCount+p.AntecedentCount, sum.Expected+p.Expected
	}
	if opts.Within != nil && (sum.Count != f.Count || sum.AntecedentCount != f.AntecedentCount || math.Abs(sum.Expected-f.Expected) > 1e-6) {
		t.Fatalf("the portions of %+v add up to %+v", f, sum)
	}
}

func TestPairsListsEachOnceAndMarksTheFindings(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for round := range 20 {
		opts := findings.Options{Alpha: 0.05, MaxAntecedent: 1, IgnoreSize: round%2 == 0, Pairs: true}
		d, plain := draw(r, opts)
		want, got := plain.findings(opts), must(findings.Find(t.Context(), d, opts)).Findings
		if len(got) != plain.items*(plain.items-1)/2 {
			t.Fatalf("%d items make %d pairs", plain.items, len(got))
		}
		for _, f := range got {
			surprise, _, count := plain.test(0, int(f.Antecedent[0]), int(f.Consequent), f.Kind == findings.Apart)
			_, passes := want[claim{f.Kind, mask(f.Antecedent[0], f.Consequent)}]
			if math.Abs(surprise+f.Log10P*math.Ln10) > 1e-6 || count != f.Count || passes != f.Passes || passes != (f.Theme > 0) || f.AntecedentCount > f.ConsequentCount {
				t.Fatalf("round %d: %+v, want the surprise %v", round, f, surprise)
			}
		}
	}
}
