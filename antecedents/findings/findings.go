// Package findings searches transactions for the few associations that chance does
// not explain. It needs no support and no confidence. The probability that it
// reports even one false finding is at most Options.Alpha, over the whole search.
//
// Chance means that items differ in how common they are, that transactions differ
// in size, and nothing else. docs/findings.md gives the method and its assumptions.
package findings

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/chance"
	"github.com/taut/taut/internal/sets"
)

// Options describe a search. The zero value is the usual one. Each field does what
// the taut flag of the same name does, and errors speak of those flags.
type Options struct {
	// Alpha is the greatest probability of any false finding; 0 means 0.05.
	Alpha float64
	// MaxAntecedent is the most items on the left. 0 means 3, and then a search that
	// would take very long ends early, with an error that says so.
	MaxAntecedent int
	// Within names columns. Transactions are compared only with those that have the
	// same values there. The dataset must hold them: see datasets.Options.Keep.
	Within []string
	// IgnoreSize compares transactions of all sizes.
	IgnoreSize bool
	// About keeps the search to findings that have one of these items, and Targets to
	// those that lead to one of these. A smaller search needs less evidence.
	About, Targets []datasets.Item
	// OncePer names a column. One transaction is tested for each of its values, chosen by Seed.
	OncePer string
	Seed    uint64
	// Pairs asks for every pair of items, whether it passes or not, and for nothing longer.
	Pairs   bool
	Threads int // 0 means one per core
}

// Check returns the first fault of the options that needs no data to be seen.
func (o Options) Check() error {
	switch {
	case !(o.Alpha >= 0 && o.Alpha <= 1):
		return fmt.Errorf("--alpha is %v; give a level above 0 and at most 1, such as 0.01", o.Alpha)
	case o.MaxAntecedent < 0:
		return errors.New("--max-antecedent cannot be negative; give 1 for pairs")
	case o.Pairs && o.MaxAntecedent > 1:
		return errors.New("--pairs lists pairs alone; drop it, or the limit that allows longer findings")
	}
	return nil
}

// A Kind is what a finding claims.
type Kind string

// The kinds of finding.
const (
	// Together: each item of the antecedent meets the consequent more often than chance,
	// among the transactions that have the rest of the antecedent.
	Together Kind = "together"
	// Apart: two items meet less often than chance.
	Apart Kind = "apart"
)

// A Finding is an association between an antecedent and one more item.
type Finding struct {
	Kind       Kind
	Antecedent []datasets.Item // rising
	Consequent datasets.Item

	AntecedentCount, ConsequentCount, Count int
	// Expected is the Count that chance would give, in the test that set the p-value.
	Expected float64
	// Log10P is the decimal logarithm of the p-value, before any correction.
	Log10P float64
	// The confidence in the next file lies in this range, which allows for the finding
	// having been picked from many.
	ConfidenceLow, ConfidenceHigh float64

	Passes bool // false only with Options.Pairs, or in an Explanation
	Theme  int  // its place in Result.Themes, from 1; 0 unless it Passes
}

// Confidence returns Count / AntecedentCount.
func (f Finding) Confidence() float64 { return float64(f.Count) / float64(f.AntecedentCount) }

// A Result is what a search found.
type Result struct {
	Findings     []Finding // by rising p-value, each set of items once
	Themes       []Theme   // in the order of their first findings
	Transactions int       // that were tested
	Strata       int       // within which they were compared
	// Note says, if nothing passed, what the data was too small to show.
	Note string

	plan   *plan
	tester *chance.Tester // made when it is first needed
}

// Find returns every finding of the dataset. The result does not depend on the threads.
func Find(ctx context.Context, d *datasets.Dataset, opts Options) (*Result, error) {
	p, err := newPlan(ctx, d, opts)
	if err != nil {
		return nil, err
	}
	r := &Result{Transactions: p.strata.All.Total(), Strata: len(p.strata.All), plan: p}
	if r.Findings, err = p.search(ctx); err != nil {
		return nil, err
	}
	r.Findings = bestDirections(r.Findings)
	slices.SortFunc(r.Findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Log10P, b.Log10P), b.Count-a.Count, compareSides(a, b))
	})
	passed := 0
	for passed < len(r.Findings) && (!opts.Pairs || r.Findings[passed].Passes) {
		passed++
	}
	if r.Themes = themes(r.Findings[:passed], p.counts); passed == 0 {
		r.Note = p.reach()
	}
	return r, p.addIntervals(ctx, r.Findings, passed)
}

func compareSides(a, b Finding) int {
	return cmp.Or(sets.Compare(a.Antecedent, b.Antecedent), cmp.Compare(a.Consequent, b.Consequent))
}

// bestDirections keeps one finding for each set of items: that with the lowest
// p-value, and then with the rarest antecedent.
func bestDirections(all []Finding) []Finding {
	var x, y []datasets.Item
	bySet := func(a, b Finding) int {
		x, y = append(append(x[:0], a.Antecedent...), a.Consequent), append(append(y[:0], b.Antecedent...), b.Consequent)
		slices.Sort(x)
		slices.Sort(y)
		return sets.Compare(x, y)
	}
	slices.SortFunc(all, func(a, b Finding) int {
		if d := bySet(a, b); d != 0 {
			return d
		}
		return cmp.Or(cmp.Compare(a.Log10P, b.Log10P), a.AntecedentCount-b.AntecedentCount, compareSides(a, b))
	})
	return slices.CompactFunc(all, func(a, b Finding) bool { return bySet(a, b) == 0 })
}

// finding returns what a test shows of a rule. Its interval and theme come later.
func (p *plan) finding(antecedent []datasets.Item, y datasets.Item, antecedentCount int, t *chance.Test, surprise, expected float64) Finding {
	f := Finding{
		Kind: Together, Antecedent: slices.Sorted(slices.Values(antecedent)), Consequent: y,
		AntecedentCount: antecedentCount, ConsequentCount: p.counts[y], Count: t.Count,
		Expected: expected, Log10P: 0 - surprise/math.Ln10, Passes: surprise >= p.needed(len(antecedent)),
	}
	if t.Apart {
		f.Kind = Apart
	}
	return f
}
