package table_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/oracle"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// plain is a rule by the definition.
type plain struct {
	x, y          oracle.Set
	covered, both int
}

// everyRule returns the frequent rules with two sides within the query's limits on length.
func everyRule(d *oracle.Data, minCount int, q table.Query) (rules []plain) {
	within := func(n, most int) bool { return n > 0 && (most == 0 || n <= most) }
	for _, z := range d.Frequent(minCount) {
		for _, x := range oracle.Subsets(z) {
			if y := sets.AppendDiff(nil, z, x); within(len(x), q.MaxAntecedent) && within(len(y), q.MaxConsequent) && within(len(z), q.MaxLength) {
				rules = append(rules, plain{x, y, d.Support(x), d.Support(z)})
			}
		}
	}
	return rules
}

func (r plain) reaches(c antecedents.Confidence) bool {
	return uint64(r.both)*c.Den >= uint64(r.covered)*c.Num
}

func randomQuery(r *rand.Rand, dict datasets.Dictionary) table.Query {
	bases := []antecedents.Basis{"", antecedents.BStar, antecedents.GD, antecedents.Representative, antecedents.MinMax, antecedents.All}
	q := table.Query{Confidence: antecedents.Confidence{Num: 5 + r.Uint64N(6), Den: 10}, Threads: 1 + r.IntN(2)}
	if r.IntN(5) == 0 {
		q.Targets = []string{dict[r.IntN(len(dict))]}
	} else {
		q.Basis = bases[r.IntN(len(bases))]
	}
	if r.IntN(3) > 0 {
		q.MaxAntecedent, q.MaxConsequent, q.MaxLength = r.IntN(3), r.IntN(3), []int{0, 0, 2, 3}[r.IntN(4)]
	}
	if r.IntN(3) == 0 {
		q.RHS = []string{dict[r.IntN(len(dict))]}
	}
	return q
}

var (
	keeps   = regexp.MustCompile(`The filters keep (\d+) of the (\d+) rule`)
	nearest = regexp.MustCompile(`the most confident reaches ([\d.]+%)\. Try (--basis all )?-c ([\d.]*\d)`)
)

// TestSummariesClaimNoMoreThanIsSo reads every summary against brute force.
func TestSummariesClaimNoMoreThanIsSo(t *testing.T) {
	r, ctx, seen := rand.New(rand.NewPCG(15, 1)), t.Context(), map[string]int{}
	for range 3000 {
		d := oracle.Random(r, 2+r.IntN(14), 2+r.IntN(5), 0.2+2.8*r.Float64())
		if len(d.Dictionary()) == 0 {
			continue
		}
		minCount, q := 1+r.IntN(4), randomQuery(r, d.Dictionary())
		mine := func(q table.Query) (*table.Table, []table.Row) {
			tb := must(table.Mine(ctx, d.Dataset, minCount, q))
			return tb, must(tb.Rows(ctx))
		}
		tb, rows := mine(q)
		summary := strings.Join(tb.Summary(), " ")
		check := func(claim string, ok bool) {
			if seen[claim]++; !ok {
				t.Fatalf("%s is false for %+v at %d: %s", claim, q, minCount, summary)
			}
		}

		fromLattice := must(table.New(ctx, must(lattice.Build(ctx, d.Dataset, minCount, lattice.Options{})), q))
		check("that a lattice gives the same", fmt.Sprint(must(fromLattice.Rows(ctx))) == fmt.Sprint(rows) && slices.Equal(fromLattice.Summary(), tb.Summary()))

		all := everyRule(d, minCount, q)
		valid := slices.DeleteFunc(slices.Clone(all), func(p plain) bool { return !p.reaches(q.Confidence) })
		passing := slices.DeleteFunc(slices.Clone(valid), func(p plain) bool {
			return q.RHS != nil && !slices.Contains(d.Dictionary().Names(p.y), q.RHS[0])
		})
		isAll := tb.Query().Basis == antecedents.All
		if isAll {
			check("that it has every rule", len(rows) == len(passing))
		}
		if m := keeps.FindStringSubmatch(summary); m != nil {
			unfiltered := q
			unfiltered.RHS = nil
			_, before := mine(unfiltered)
			check("N of the M", m[1] == strconv.Itoa(len(rows)) && m[2] == strconv.Itoa(len(before)))
		}
		if strings.HasPrefix(summary, "No rules at") || strings.HasPrefix(summary, "No rules within") {
			check("no rules", len(valid) == 0)
		}
		if strings.Contains(summary, "do hold") {
			check("that short rules hold", len(valid) > 0)
		}
		limited := q.MaxAntecedent+q.MaxConsequent+q.MaxLength > 0
		if !isAll && q.Targets == nil && (limited || q.RHS != nil && tb.Counts().Found > 0) && len(passing) > len(rows) {
			check("that it tells of hidden rules", tb.Hides() && strings.Contains(summary, "--basis all lists"))
		}
		if m := nearest.FindStringSubmatch(summary); m != nil {
			tried := q
			if tried.RHS, tried.Confidence = nil, must(antecedents.ParseConfidence(m[3])); m[2] != "" {
				tried.Basis = antecedents.All
			}
			_, then := mine(tried)
			best := 0.0
			for _, row := range then {
				best = max(best, row.Confidence())
			}
			check("the nearest miss", words.Percent(best) == m[1])
		}
		if strings.Contains(summary, "at any support") && (isAll || limited && q.Targets == nil) {
			check("that nothing goes together", len(all) == 0)
		}
	}
	if len(seen) < 8 {
		t.Errorf("only these claims were met: %v", seen)
	}
}

func TestBoundedQueriesBuildNoLattice(t *testing.T) {
	var baskets [][]string // 2²⁸ closed sets
	for lacking := range 28 {
		var basket []string
		for item := range 28 {
			if item != lacking {
				basket = append(basket, fmt.Sprint("i", item))
			}
		}
		baskets = append(baskets, basket)
	}
	for _, q := range []table.Query{{MaxLength: 2}, {Basis: antecedents.All, MaxAntecedent: 1, MaxConsequent: 1}} {
		if rows := must(must(table.Mine(t.Context(), datasets.New(baskets), 1, q)).Rows(t.Context())); len(rows) != 756 {
			t.Errorf("%+v gives %d rules", q, len(rows))
		}
	}
}

func TestHeldOutIsCountedByName(t *testing.T) {
	r := rand.New(rand.NewPCG(14, 2))
	for range 50 {
		d, other := oracle.Random(r, 30, 6, 3), oracle.Random(r, 10, 5, 2)
		support := func(items []datasets.Item) float64 {
			var there oracle.Set
			for _, name := range d.Dictionary().Names(items) {
				item, ok := other.Dictionary().Item(name)
				if !ok {
					return 0
				}
				there = append(there, item)
			}
			return float64(other.Support(there))
		}
		tb := must(table.Mine(t.Context(), d.Dataset, 2, table.Query{HeldOut: other.Dataset, Sort: "holdout_count", Measures: []string{"holdout_count"}}))
		var s table.Scorer
		last := math.Inf(1)
		for _, row := range must(tb.Rows(t.Context())) {
			both := support(sets.Union(row.Antecedent(), row.Consequent()))
			got := []float64{s.Score(row, &tb.Columns()[0]), s.Score(row, &tb.Columns()[1])}
			if want := []float64{both, both / support(row.Antecedent())}; fmt.Sprint(got) != fmt.Sprint(want) || both > last {
				t.Fatalf("%v has %v after %v, want %v", row, got, last, want)
			}
			last = both
		}
	}
}

func TestTopByLiftIsTheHeadOfTheWholeTable(t *testing.T) {
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 20))
		var text strings.Builder
		for range 120 {
			for item := range 10 {
				if r.IntN(20) < 9+item { // Dense, so that the bound by misses bites.
					fmt.Fprintf(&text, "i%d ", item)
				}
			}
			text.WriteString("\n")
		}
		d := must(datasets.Read(t.Context(), datasets.Options{}, strings.NewReader(text.String()), "dense.td"))
		l := must(lattice.Build(t.Context(), d, 2+r.IntN(20), lattice.Options{}))
		q := randomQuery(r, d.Dictionary())
		all := must(must(table.New(t.Context(), l, q)).Rows(t.Context()))
		q.Top = 1 + r.IntN(10)
		top := must(must(table.New(t.Context(), l, q)).Rows(t.Context()))
		if !slices.EqualFunc(top, all[:min(q.Top, len(all))], func(a, b table.Row) bool { return a.String() == b.String() }) {
			t.Fatalf("seed %d: the top %d are %v, want the head of %v", seed, q.Top, top, all[:min(12, len(all))])
		}
	}
}
