package ruletable

import (
	"context"
	"io"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/cmd/taut/internal/ranking"
	"github.com/taut/taut/cmd/taut/internal/report"
	"github.com/taut/taut/internal/par"
)

const (
	// reportRules is the most rules that it keeps at the run's own confidence.
	reportRules = 50_000
	// reportReserve is the most that it keeps for the slider's other confidences.
	reportReserve = 70_000
)

func (t *Table) writeReport(ctx context.Context, w io.Writer, from Origin) error {
	top := reportRules
	if t.top > 0 {
		top = min(top, t.top)
	}
	if err := t.collect(ctx, top); err != nil {
		return err
	}
	page := report.Page{
		Input: from.Input, Read: from.Read, Warnings: from.Warnings, Command: from.Command, Version: from.Version,
		Summary: t.meaning(), Lattice: t.Lattice, Confidence: t.Confidence, Basis: t.Basis, Measures: t.Measures, Sort: "lift",
		Total: t.Passed, Kept: t.Written, Filtered: t.filtered(),
	}
	if t.sort != nil {
		page.Sort = t.sort.Name
	}
	// Otherwise the slider only hides rules: a test's family, a cut by --top and
	// the other bases all change with the confidence in ways that need mining.
	page.Rebases = (t.Basis == antecedents.BStar || t.Basis == antecedents.Complete) && len(t.targets) == 0 && t.alpha == 0 && t.top == 0
	if len(t.targets) > 0 {
		page.Basis = "target"
	}
	for _, row := range t.Rows {
		page.Rules = append(page.Rules, report.Rule{Rule: row.Rule, Above: antecedents.Confidence{Den: 1}})
	}
	if page.Rebases {
		if err := t.addIntervals(ctx, &page); err != nil {
			return err
		}
	}
	for i := range page.Rules {
		page.Rules[i].Rule = t.Shown(page.Rules[i].Rule)
	}
	return page.Write(w)
}

// addIntervals adds the rules that enter the basis at higher confidences, the
// most confident first, so that the slider is exact from some confidence on.
func (t *Table) addIntervals(ctx context.Context, page *report.Page) error {
	own := map[antecedents.Rule]bool{}
	for _, r := range page.Rules {
		own[r.Rule] = true
	}
	byConfidence := func(a, b report.Rule) int { return antecedents.Compare(a.Rule, b.Rule) }
	list := ranking.New(reportReserve+1, t.Threads, byConfidence)
	curves := par.PerWorker[report.Curve](t.Threads)
	start, plain := t.Confidence.Float(), !t.filtered()
	keptAtStart := func(r report.Rule) bool { // The map is slow, and few pairs can be in it.
		return float64(r.Above.Num) <= start*1.000001*float64(r.Above.Den) && own[r.Rule]
	}
	page.Rules = slices.DeleteFunc(page.Rules, func(r report.Rule) bool { return r.Count() < r.AntecedentCount() })
	again := par.PerWorker[[]report.Rule](t.Threads)
	early := t.shortensEarly()
	if early { // The rows hold shortened rules, which the pairs would not match.
		clear(own)
		page.Rules = nil
	}
	add := func(w int, r antecedents.Rule, above antecedents.Confidence) error {
		if !plain {
			var buffer [64]uint32
			long := t.MaxAntecedent > 0 && len(r.Antecedent()) > t.MaxAntecedent || t.MaxConsequent > 0 && len(r.AppendConsequent(buffer[:0])) > t.MaxConsequent
			if early {
				r = r.Short()
			}
			if long || !t.passes(t.workers[w], r) {
				return nil
			}
		}
		rule := report.Rule{Rule: r, Above: above}
		if curves[w].Add(rule); keptAtStart(rule) {
			*again[w] = append(*again[w], rule)
		} else {
			list.Add(w, rule)
		}
		return nil
	}
	if err := antecedents.Intervals(ctx, t.Lattice, t.Options, add); err != nil {
		return err
	}
	if t.Basis == antecedents.Complete && (early || t.Written < t.Passed) {
		page.Rules = nil // Some implications were cut, so they compete again, and come first.
		err := antecedents.Visit(ctx, t.Lattice, antecedents.Options{Basis: antecedents.GD, Threads: t.Threads}, func(w int, r antecedents.Rule) error {
			return add(w, r, antecedents.Confidence{Den: 1})
		})
		if err != nil {
			return err
		}
	}
	for _, r := range page.Rules {
		curves[0].Add(r)
	}
	reserve, _, err := list.Sorted(ctx)
	if len(reserve) > reportReserve {
		cut := reserve[reportReserve]
		page.ExactAbove = &antecedents.Confidence{Num: uint64(cut.Count()), Den: uint64(cut.AntecedentCount())}
		reserve = reserve[:reportReserve]
	}
	for w, curve := range curves {
		page.Curve.Merge(curve)
		page.Rules = append(page.Rules, *again[w]...)
	}
	page.Rules = append(page.Rules, reserve...)
	slices.SortFunc(page.Rules, byConfidence)
	return err
}
