package export

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/ranking"
	"github.com/taut/taut/internal/report"
)

const (
	// reportRules is the most rules that a report keeps at the run's own confidence.
	reportRules = 50_000
	// reportReserve is the most that it keeps for the slider's other confidences.
	reportReserve = 70_000
	// reportSearch is the most work, a few seconds', that it spends on marking findings.
	reportSearch = 3e9
)

func writeReport(ctx context.Context, to output.Target, t *table.Table, opts Options) error {
	if t.Source().Findings != nil {
		page, err := findingsPage(ctx, t, opts.Origin, reportFindings)
		if err != nil {
			return err
		}
		return page.Write(ctx, to)
	}
	page, err := rulesPage(ctx, t, opts.Origin, reportRules, reportReserve)
	if err != nil {
		return err
	}
	if err := addFindings(ctx, page, cmp.Or(t.Source().Data, opts.Data), t.Query().Threads, reportSearch); err != nil {
		return err
	}
	return page.Write(to)
}

// addFindings gives a page of rules what the usual search for findings says goes together.
func addFindings(ctx context.Context, page *report.Page, d *datasets.Dataset, threads int, work int64) error {
	if len(page.Rules) == 0 {
		return nil
	}
	if d == nil {
		page.Unmarked = "the transactions were not in memory"
		return nil
	}
	opts := findings.Options{Threads: threads}
	if !slices.ContainsFunc(page.Rules, func(s table.Span) bool { return len(s.Antecedent())+len(s.Consequent()) > 2 }) {
		opts.MaxAntecedent = 1 // The same pairs pass, whatever else is searched.
	}
	result, err := findings.Find(job.Aside(ctx, work), d, opts)
	if errors.Is(err, job.ErrLimit) && ctx.Err() == nil {
		page.Unmarked = "the search for them is a long one; taut findings makes it"
		return nil
	} else if err != nil {
		return err
	}
	page.Findings = [][]datasets.Item{}
	for _, f := range result.Findings {
		var items []datasets.Item
		for _, name := range d.Dictionary().Names(append(slices.Clone(f.Antecedent), f.Consequent)) {
			if item, ok := page.Source.Dictionary.Item(name); ok {
				items = append(items, item)
			}
		}
		if f.Kind == findings.Together && len(items) > len(f.Antecedent) {
			page.Findings = append(page.Findings, items)
		}
	}
	return nil
}

// rulesPage returns a report of the top rules, and of up to reserve more for the slider.
func rulesPage(ctx context.Context, t *table.Table, from Origin, top, reserve int) (*report.Page, error) {
	t.Cut(top, "a report holds no more; CSV gives all")
	q := t.Query()
	page := &report.Page{
		Origin: report.Origin(from),
		Source: t.Source(), Confidence: q.Confidence, Basis: q.Basis, Columns: t.Columns(), Sort: q.Sort,
		Filtered: t.Filtered(), Rebases: t.HasSpans(),
	}
	if q.Sort == table.Unsorted {
		page.Sort = "lift"
	}
	if len(q.Targets) > 0 {
		page.Basis = "target"
	}
	if page.Rebases {
		if err := addSpans(ctx, t, page, top, reserve); err != nil {
			return nil, err
		}
	} else { // The slider then only hides rules.
		rows, err := t.Rows(ctx)
		if err != nil {
			return nil, err
		}
		for _, r := range rows {
			page.Rules = append(page.Rules, table.Span{Row: r, Above: antecedents.Confidence{Den: 1}})
		}
	}
	page.Summary, page.Total, page.Kept = t.Summary(), t.Counts().Passed, t.Counts().Given
	page.Caution = t.Caution()
	page.Summary = slices.DeleteFunc(page.Summary, func(line string) bool { return line == page.Caution })
	if page.Kept < page.Total {
		page.Summary = page.Summary[1:] // The page tells of the cut in its own way.
	}
	return page, nil
}

// addSpans gives the page the table's rows, and of the rules that enter the basis
// at higher confidences the most confident, so that the slider is exact from some
// confidence on.
func addSpans(ctx context.Context, t *table.Table, page *report.Page, top, reserve int) error {
	q := t.Query()
	byConfidence := func(a, b table.Span) int { return antecedents.Compare(a.Rule, b.Rule) }
	list, curves := ranking.New(top+reserve+1, q.Threads, byConfidence), par.PerWorker[report.Curve](q.Threads)
	own, err := t.Spans(ctx, func(w int, s table.Span) {
		curves[w].Add(s)
		list.Add(w, s)
	})
	if err != nil {
		return err
	}
	others, _, err := list.Sorted(ctx)
	if err != nil {
		return err
	}
	isOwn := make(map[antecedents.Rule]bool, len(own))
	for _, s := range own {
		isOwn[s.Rule] = true
	}
	if others = slices.DeleteFunc(others, func(s table.Span) bool { return isOwn[s.Rule] }); len(others) > reserve {
		cut := others[reserve]
		page.ExactAbove = &antecedents.Confidence{Num: uint64(cut.Count()), Den: uint64(cut.AntecedentCount())}
		others = others[:reserve]
	}
	for _, curve := range curves {
		page.Curve.Merge(curve)
	}
	page.Rules = slices.Concat(own, others)
	slices.SortFunc(page.Rules, byConfidence)
	for i := 0; q.Short && i < len(page.Rules); i++ {
		page.Rules[i].Rule = page.Rules[i].Short()
	}
	return nil
}
