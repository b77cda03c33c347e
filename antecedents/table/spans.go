package table

import (
	"context"
	"errors"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/internal/exact"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/ranking"
)

// A Span is a row that its query gives at the confidences γ with Above < γ ≤ its own.
type Span struct {
	Row
	Above antecedents.Confidence
}

// HasSpans reports whether one search can give the table at every higher
// confidence too. The family of a test, a cut by Top and the bases other than
// BStar and Complete all change with the confidence in ways that it cannot.
func (t *Table) HasSpans() bool {
	q := &t.query
	return t.source.Lattice != nil && (t.opts.Basis == antecedents.BStar || t.opts.Basis == antecedents.Complete) && len(q.Targets) == 0 && q.Alpha == 0 && q.Top == 0
}

// Spans returns what Rows does, as spans. On the way it calls visit, from every
// goroutine at once, with each row of the table at any confidence from its own
// up to 1. Those are all the valid rules between closed sets, so there are many.
// Query.Short is applied to neither, unless a filter or the order needs it.
func (t *Table) Spans(ctx context.Context, visit func(worker int, s Span)) ([]Span, error) {
	if !t.HasSpans() {
		return nil, errors.New("this table has no spans; see Table.HasSpans")
	}
	t.workers = par.PerWorker[worker](t.query.Threads)
	list := ranking.New(t.top, t.query.Threads, func(a, b Span) int { return compareRows(a.Row, b.Row) })
	least, early, sifts := t.opts.Confidence, t.shortensEarly(), t.query.sifts()
	add := func(w int, r antecedents.Rule, above antecedents.Confidence) error {
		own, s := t.workers[w], Span{Row{Rule: r}, above}
		isRow := !exact.AtLeast(int(above.Num), int(above.Den), least.Num, least.Den)
		if isRow {
			own.found++
		}
		if early && (isRow || sifts) {
			s.Rule = r.Short()
		}
		if sifts && !t.passes(own, s.Row) {
			return nil
		}
		if visit(w, s); isRow {
			own.count(s.Row)
			list.Add(w, Span{t.ranked(w, s.Row), above})
		}
		return nil
	}
	err := antecedents.Intervals(ctx, t.source.Lattice, t.opts, add)
	if err == nil && t.opts.Basis == antecedents.Complete {
		err = t.visitImplications(ctx, func(w int, r antecedents.Rule) error { return add(w, r, antecedents.Confidence{Den: 1}) })
	}
	if err == nil {
		err = t.findNearestMiss(ctx)
	}
	if err != nil {
		return nil, err
	}
	spans, _, err := list.Sorted(ctx)
	if err != nil {
		return nil, err
	}
	rows := make([]Row, len(spans))
	for i, s := range spans {
		rows[i] = s.Row
	}
	return spans, t.keep(ctx, rows)
}
