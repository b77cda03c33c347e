package table

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/ranking"
)

// A worker is one goroutine's share of a search.
type worker struct {
	Scorer
	found, passed, exact int
	tested               []float64 // the p-values that may be significant
	held                 []Row     // their rules, with the p-value as key, if they pass the filters
}

// Rows returns the rows in order. It finds them only once. The order is total, so
// it does not depend on the number of threads. The caller must not change them.
func (t *Table) Rows(ctx context.Context) ([]Row, error) {
	if t.rows != nil {
		return t.rows, nil
	}
	list := ranking.New(t.top, t.query.Threads, compareRows).WithKey(func(r *Row) uint64 { return ranking.Falling(r.key) })
	lift := t.newLiftBound()
	err := t.each(ctx, func(w int, r Row) error {
		if bar := list.Bar(w); lift == nil || bar == nil || lift.mayReach(r.Rule, bar.key, t.workers[w].found) {
			list.Add(w, t.ranked(w, r))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	rows, _, err := list.Sorted(ctx)
	if err == nil {
		err = t.keep(ctx, rows)
	}
	return t.rows, err
}

// keep makes those the table's rows.
func (t *Table) keep(ctx context.Context, rows []Row) error {
	if t.query.Short {
		err := par.Blocks(ctx, t.query.Threads, len(rows), 256, func(_, lo, hi int) error {
			for i := lo; i < hi; i++ {
				rows[i].Rule = rows[i].Short()
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	if t.rows, t.counts.Given = rows, len(rows); rows == nil {
		t.rows = []Row{}
	}
	return nil
}

// Streams reports whether Visit gives rows as they are found, and holds none.
func (t *Table) Streams() bool { return t.sort == nil && t.top == 0 && t.rows == nil }

// Visit calls visit with each row. If the table Streams, it calls from every
// goroutine at once, each with its own worker number below the number of threads.
// Otherwise it goes through Rows. The first error ends it and is returned.
func (t *Table) Visit(ctx context.Context, visit func(worker int, r Row) error) error {
	if !t.Streams() {
		rows, err := t.Rows(ctx)
		for i := 0; i < len(rows) && err == nil; i++ {
			err = visit(0, rows[i])
		}
		return err
	}
	err := t.each(ctx, func(w int, r Row) error {
		if t.query.Short {
			r.Rule = r.Short()
		}
		return visit(w, r)
	})
	t.counts.Given = t.counts.Passed
	return err
}

// search visits the rows before any filter.
func (t *Table) search(ctx context.Context, visit func(int, Row) error) error {
	opts, rule := t.opts, func(w int, r antecedents.Rule) error { return visit(w, Row{Rule: r}) }
	switch {
	case t.lacksTargets():
		return nil
	case t.found != nil:
		return t.visitFindings(rule)
	case t.source.Lattice == nil:
		return antecedents.VisitData(ctx, t.source.Data, t.source.MinCount, opts, rule)
	case opts.Basis == antecedents.Complete && len(opts.Targets) == 0:
		if err := t.visitImplications(ctx, rule); err != nil {
			return err
		}
		opts.Basis = antecedents.BStar
	}
	return antecedents.Visit(ctx, t.source.Lattice, opts, rule)
}

// lacksTargets reports whether there are targets, and the data has none of them.
func (t *Table) lacksTargets() bool { return len(t.query.Targets) > 0 && len(t.opts.Targets) == 0 }

func (t *Table) visitImplications(ctx context.Context, visit func(int, antecedents.Rule) error) error {
	opts := t.opts
	if opts.Basis = antecedents.GD; t.implications == nil {
		return antecedents.Visit(ctx, t.source.Lattice, opts, visit)
	}
	if *t.implications == nil {
		rules := []antecedents.Rule{}
		for r, err := range antecedents.Rules(ctx, t.source.Lattice, opts) {
			if err != nil {
				return err
			}
			rules = append(rules, r)
		}
		*t.implications = rules
	}
	for _, r := range *t.implications {
		if err := visit(0, r); err != nil {
			return err
		}
	}
	return nil
}

// shortensEarly reports whether the choice of rules depends on their short form.
// Otherwise shortening, which is slow, waits for the rows that are kept.
func (t *Table) shortensEarly() bool {
	return t.query.Short && (t.lhs != nil || slices.ContainsFunc(t.query.decisive(), func(name string) bool {
		return name == "improvement" || t.column(name).value != nil
	}))
}

// each visits the rows that pass the filters and the test, and counts them.
func (t *Table) each(ctx context.Context, visit func(int, Row) error) error {
	t.workers = par.PerWorker[worker](t.query.Threads)
	defer t.total()
	early, sifts, alpha, fisher := t.shortensEarly(), t.query.sifts(), t.query.Alpha, t.column("fisher_p")
	err := t.search(ctx, func(w int, r Row) error {
		own := t.workers[w]
		if own.found++; early {
			r.Rule = r.Short()
		}
		switch {
		case !sifts || alpha == 0 && t.passes(own, r):
			own.count(r)
			return visit(w, r)
		case alpha > 0:
			if r.key = own.Score(r, fisher); r.key <= alpha {
				if own.tested = append(own.tested, r.key); t.passes(own, r) {
					own.held = append(own.held, r)
				}
			}
		}
		return nil
	})
	if err == nil {
		err = t.findNearestMiss(ctx)
	}
	if err != nil || alpha == 0 {
		return err
	}
	var tested []float64
	for _, own := range t.workers {
		tested = append(tested, own.tested...)
	}
	cutoff := significant(tested, t.counts.Found, alpha, cmp.Or(t.query.Correction, Holm))
	return par.Blocks(ctx, t.query.Threads, len(t.workers), 1, func(_, w, _ int) (err error) {
		for _, r := range t.workers[w].held {
			if r.key <= cutoff && err == nil {
				t.workers[w].count(r)
				err = visit(w, r)
			}
		}
		return err
	})
}

// count notes a row that has passed.
func (w *worker) count(r Row) {
	if w.passed++; r.Count() == r.AntecedentCount() {
		w.exact++
	}
}

// total adds up the workers' counts.
func (t *Table) total() {
	t.counts, t.exact = Counts{}, 0
	for _, own := range t.workers {
		t.counts.Found, t.counts.Passed, t.exact = t.counts.Found+own.found, t.counts.Passed+own.passed, t.exact+own.exact
	}
}

func (t *Table) passes(own *worker, r Row) bool {
	if t.lhs != nil && !slices.ContainsFunc(r.Antecedent(), func(item datasets.Item) bool { return t.lhs[item] }) {
		return false
	}
	if t.rhs != nil {
		if own.items = r.AppendConsequent(own.items[:0]); !slices.ContainsFunc(own.items, func(item datasets.Item) bool { return t.rhs[item] }) {
			return false
		}
	}
	for _, b := range t.bounds {
		if x := own.Score(r, b.column); math.IsNaN(x) || b.most && x > b.value || !b.most && x < b.value {
			return false
		}
	}
	return true
}

// ranked returns r with its key. Undefined values rank last.
func (t *Table) ranked(w int, r Row) Row {
	if r.key = 0; t.sort == nil {
		return r
	}
	if r.key = t.workers[w].Score(r, t.sort); math.IsNaN(r.key) {
		r.key = math.Inf(-1)
	} else if t.sort.lowFirst {
		r.key = -r.key
	}
	return r
}

func compareRows(a, b Row) int {
	switch {
	case a.key > b.key:
		return -1
	case a.key < b.key:
		return 1
	}
	return antecedents.Compare(a.Rule, b.Rule)
}
