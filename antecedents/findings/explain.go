package findings

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/chance"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/words"
)

// A Cause is what best accounts for how often a rule's items meet.
type Cause string

// The causes.
const (
	Found        Cause = "finding"      // chance does not
	Size         Cause = "size"         // big transactions hold more of everything
	Stratum      Cause = "stratum"      // the items belong to the same values of Options.Within
	Shorter      Cause = "shorter_rule" // part of the antecedent does as well
	TooLittle    Cause = "too_little_data"
	Construction Cause = "construction" // the way in which its items were made
)

// An Explanation says whether a rule is a finding, and if not, why.
type Explanation struct {
	Finding // with no theme and no interval
	Cause   Cause
	Text    string // for people
}

// Explain tests one rule, by the standard of the whole search that the options describe.
func Explain(ctx context.Context, d *datasets.Dataset, antecedent []datasets.Item, y datasets.Item, opts Options) (Explanation, error) {
	x := sets.Union(antecedent, nil)
	if len(x) == 0 || slices.Contains(x, y) || int(max(slices.Max(x), y)) >= len(d.Dictionary()) {
		return Explanation{}, errors.New("a finding leads from one or more of the dataset's items to another")
	}
	p, err := newPlan(ctx, d, opts)
	if err != nil {
		return Explanation{}, err
	}
	var e Explanation
	var weakest chance.Test
	e.Finding, weakest = p.judge(chance.NewTester(p.strata, p.index), x, y)
	for i, item := range x {
		if !p.strata.Testable(item, y, weakest.Apart) || slices.ContainsFunc(x[:i], func(other datasets.Item) bool { return d.Related(item, other) }) {
			e.Passes, e.Cause, e.Text = false, Construction, "It is not a finding: the way in which its items were made ties them, so it is not tested."
			return e, nil
		}
	}
	evidence := fmt.Sprintf("seen %s, against %s by chance (p = %s, and this search needs %s)",
		words.Count(e.Count, "time"), words.Rough(e.Expected), scientific(e.Log10P), scientific(-p.needed(len(x))/math.Ln10))
	if e.Passes {
		e.Cause, e.Text = Found, fmt.Sprintf("It is a finding, of the kind %s: %s.", e.Kind, evidence)
		if len(x) > p.longest {
			e.Text += fmt.Sprintf(" To be listed it needs --max-antecedent %d.", len(x))
		}
		return e, nil
	}
	if e.Cause, err = p.cause(&e.Finding, &weakest); err != nil {
		return e, err
	}
	dict := d.Dictionary()
	e.Text = "It is not a finding: " + evidence + ". " + map[Cause]string{
		Size:      "Size explains it: big transactions hold more of everything, and among those of equal size most of the excess is gone.",
		Stratum:   "A stratum explains it: among transactions with the same " + strings.Join(p.Within, " and ") + ", most of the difference is gone.",
		Shorter:   fmt.Sprintf("A shorter rule explains it: given %s, the item %s adds too little.", words.List(dict.Names(sets.AppendDiff(nil, x, []datasets.Item{weakest.X})), 5), words.Quote(dict[weakest.X])),
		TooLittle: "There is too little data to tell a difference of that size from luck.",
	}[e.Cause]
	return e, nil
}

// judge makes every test of a rule, and returns the one that sets its p-value.
func (p *plan) judge(tester *chance.Tester, x []datasets.Item, y datasets.Item) (f Finding, weakest chance.Test) {
	for i := range x {
		t := tester.Test(slices.Concat(x[:i], x[i+1:]), x[i], y)
		surprise, expected := tester.Surprise(&t)
		if len(x) == 1 {
			surprise, expected = eitherWay(tester, &t)
		}
		if own := p.finding(x, y, t.WithX.Total(), &t, surprise, expected); i == 0 || own.Log10P > f.Log10P {
			f, weakest = own, t
		}
	}
	return f, weakest
}

// cause splits the gap between a rule's count and that of independent sides into the parts
// that a shorter rule, size and the columns account for, and returns the largest, or what is left.
func (p *plan) cause(f *Finding, t *chance.Test) (Cause, error) {
	independent := float64(f.AntecedentCount) * float64(f.ConsequentCount) / float64(p.strata.All.Total())
	pooled := float64(t.WithX.Total()) * float64(t.WithY.Total()) / float64(max(t.Among.Total(), 1))
	gap := float64(f.Count) - independent
	if gap*gap < 4*independent*(1-float64(f.ConsequentCount)/float64(p.strata.All.Total()))*(1-float64(f.AntecedentCount)/float64(p.strata.All.Total())) {
		return TooLittle, nil // Two standard errors: there was nothing to explain.
	}
	sized := pooled
	if !p.IgnoreSize {
		bySize, err := chance.NewStrata(p.strata.Data, true, nil, p.strata.Weights)
		if err != nil {
			return "", err
		}
		tester := chance.NewTester(bySize, p.index)
		again := tester.Test(sets.AppendDiff(nil, f.Antecedent, []datasets.Item{t.X}), t.X, t.Y)
		again.Apart = t.Apart
		_, sized = tester.Surprise(&again)
	}
	cause, largest := TooLittle, (float64(f.Count)-f.Expected)/gap
	for i, part := range []float64{pooled - independent, sized - pooled, f.Expected - sized} {
		if part/gap > max(largest, 1e-6) {
			cause, largest = []Cause{Shorter, Size, Stratum}[i], part/gap
		}
	}
	return cause, nil
}

// scientific writes the number with that decimal logarithm, to two figures.
func scientific(log10 float64) string {
	if log10 > -300 {
		return fmt.Sprintf("%.2g", math.Pow(10, log10))
	}
	return fmt.Sprintf("1e%.0f", log10)
}
