package ruletable

import (
	"context"
	"io"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/ranking"
	"github.com/taut/taut/internal/report"
)

const (
	// reportRules is the most rules that it keeps at the run's own confidence.
	reportRules = 50_000
	// reportReserve is the most that it keeps for the slider's other confidences.
	reportReserve = 70_000
)

func (t *Table) writeReport(ctx context.Context, w io.Writer, from Origin) error {
	page, err := t.page(ctx, from, reportRules, reportReserve)
	if err != nil {
		return err
	}
	return page.Write(w)
}

// page returns a report of the top rules, and of up to reserve more for the slider.
func (t *Table) page(ctx context.Context, from Origin, top, reserve int) (*report.Page, error) {
	if t.top > 0 {
		top = min(top, t.top)
	}
	if err := t.collect(ctx, top); err != nil {
		return nil, err
	}
	page := &report.Page{
		Input: from.Input, Read: from.Read, Warnings: from.Warnings, Command: from.Command, Version: from.Version,
		Summary: t.meaning(), Lattice: t.Lattice, Confidence: t.Confidence, Basis: t.Basis, Measures: t.Measures, Sort: "lift",
		Total: t.Passed, Kept: t.Written, Filtered: t.filtered(),
	}
	if t.sort != nil {
		page.Sort = t.sort.Name
	}
	// Otherwise the slider only hides rules: a test's family, a cut by --top and
	// the other bases all change with the confidence in ways that need mining.
	page.Rebases = (t.Basis == antecedents.BStar || t.Basis == antecedents.Complete) && !t.values.Has("target") && t.alpha == 0 && t.top == 0
	if t.values.Has("target") {
		page.Basis = "target"
	}
	for _, row := range t.Rows {
		page.Rules = append(page.Rules, report.Rule{Rule: row.Rule, Above: antecedents.Confidence{Den: 1}})
	}
	if page.Rebases {
		if err := t.addIntervals(ctx, page, reserve); err != nil {
			return nil, err
		}
	}
	for i := range page.Rules {
		page.Rules[i].Rule = t.Shown(page.Rules[i].Rule)
	}
	return page, nil
}

// addIntervals adds the rules that enter the basis at higher confidences, the
// most confident first, so that the slider is exact from some confidence on.
func (t *Table) addIntervals(ctx context.Context, page *report.Page, reserve int) error {
	byConfidence := func(a, b report.Rule) int { return antecedents.Compare(a.Rule, b.Rule) }
	own := slices.SortedFunc(slices.Values(page.Rules), byConfidence)
	page.Rules = slices.DeleteFunc(page.Rules, func(r report.Rule) bool { return r.Count() < r.AntecedentCount() })
	again := par.PerWorker[[]report.Rule](t.Threads) // own rules, now with their intervals
	list := ranking.New(reserve+1, t.Threads, byConfidence)
	curves := par.PerWorker[report.Curve](t.Threads)
	start, plain, early := t.Confidence.Float(), !t.filtered(), t.shortensEarly()
	add := func(w int, r antecedents.Rule, above antecedents.Confidence) error {
		mayBeOwn := float64(above.Num) <= start*1.000001*float64(above.Den) // which spares most rules the search
		if early && (mayBeOwn || !plain) {
			r = r.Short()
		}
		if !plain && !t.passes(t.workers[w], r) {
			return nil
		}
		rule, isOwn := report.Rule{Rule: r, Above: above}, false
		if curves[w].Add(rule); mayBeOwn {
			_, isOwn = slices.BinarySearchFunc(own, rule, byConfidence)
		}
		if isOwn {
			*again[w] = append(*again[w], rule)
		} else {
			list.Add(w, rule)
		}
		return nil
	}
	if err := antecedents.Intervals(ctx, t.Lattice, t.Options, add); err != nil {
		return err
	}
	if t.Basis == antecedents.Complete && t.Written < t.Passed {
		opts := t.Options // Some implications may have been cut. They compete again, and come first.
		opts.Basis, page.Rules = antecedents.GD, nil
		err := antecedents.Visit(ctx, t.Lattice, opts, func(w int, r antecedents.Rule) error {
			return add(w, r, antecedents.Confidence{Den: 1})
		})
		if err != nil {
			return err
		}
	}
	for _, r := range page.Rules {
		curves[0].Add(r)
	}
	others, _, err := list.Sorted(ctx)
	if len(others) > reserve {
		cut := others[reserve]
		page.ExactAbove = &antecedents.Confidence{Num: uint64(cut.Count()), Den: uint64(cut.AntecedentCount())}
		others = others[:reserve]
	}
	for w, curve := range curves {
		page.Curve.Merge(curve)
		page.Rules = append(page.Rules, *again[w]...)
	}
	page.Rules = append(page.Rules, others...)
	slices.SortFunc(page.Rules, byConfidence)
	return err
}
