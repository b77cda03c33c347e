package ruletable

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/glob"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/ranking"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

// A Table is a Spec applied to a lattice.
type Table struct {
	*Spec
	Lattice *lattice.Lattice
	// Implications, if not nil, is the lattice's GD basis, so that tables at
	// several confidences need find it only once.
	Implications []antecedents.Rule

	Rows    []Row // unless they were streamed
	Found   int   // before any filter
	Passed  int   // after the filters
	Written int

	targets  []datasets.Item
	lhs, rhs []bool
	fisher   antecedents.Measure
	workers  []*worker
}

// A Row is a rule with the value by which it is ranked, highest first.
type Row struct {
	antecedents.Rule
	key float64
}

type worker struct {
	antecedents.Scorer
	found, exact int
	items        []datasets.Item
	tested       []float64 // the p-values that may be significant
	held         []Row     // their rules, with the p-value as key, if they pass the filters
}

// New resolves the items that the spec names. If the lattice is of one group in a
// file, whole holds the items of all, and it is no error that the group lacks one.
func New(s *Spec, l *lattice.Lattice, whole datasets.Dictionary) (t *Table, err error) {
	t = &Table{Spec: s, Lattice: l, workers: par.PerWorker[worker](s.Threads)}
	t.fisher, _ = antecedents.ParseMeasure("fisher_p")
	dict := l.Dictionary()
	if whole == nil {
		whole = dict
	}
	targets, err := settings.Items(whole, "target", s.values["target"])
	if err != nil {
		return nil, err
	}
	for _, target := range targets {
		if item, ok := dict.Item(whole[target]); ok {
			t.targets = append(t.targets, item)
		}
	}
	side := func(flag string) []bool {
		if !s.values.Has(flag) {
			return nil
		}
		marked, unknown := glob.Select(dict, s.values[flag])
		if _, unknown = glob.Select(whole, unknown); len(unknown) > 0 {
			err = settings.Usage(fmt.Errorf("--%s: %w", flag, words.Unknown("item", unknown[0], whole)))
		}
		return marked
	}
	t.lhs, t.rhs = side("lhs"), side("rhs")
	return t, err
}

// lacksTargets reports whether there are targets, and none is in this group.
func (t *Table) lacksTargets() bool { return t.values.Has("target") && len(t.targets) == 0 }

// search visits the rules before any filter.
func (t *Table) search(ctx context.Context, visit func(int, antecedents.Rule) error) error {
	if t.lacksTargets() {
		return nil
	}
	opts := t.Options
	if opts.Targets = t.targets; t.Implications != nil && t.SharesImplications() {
		opts.Basis = antecedents.BStar
		for _, r := range t.Implications {
			if err := visit(0, r); err != nil {
				return err
			}
		}
	}
	return antecedents.Visit(ctx, t.Lattice, opts, visit)
}

// SharesImplications reports whether the table would use Table.Implications.
func (s *Spec) SharesImplications() bool {
	return s.Basis == antecedents.Complete && s.MaxAntecedent == 0 && s.MaxConsequent == 0 && !s.values.Has("target")
}

// shortensEarly reports whether the choice of rules depends on their short form.
// Otherwise shortening, which is slow, waits for the output.
func (t *Table) shortensEarly() bool {
	return t.short && (t.lhs != nil || t.uses("improvement"))
}

// each visits the rules that pass the filters and the test.
func (t *Table) each(ctx context.Context, visit func(int, antecedents.Rule) error) error {
	early := t.shortensEarly()
	plain := !t.filtered()
	err := t.search(ctx, func(w int, r antecedents.Rule) error {
		own := t.workers[w]
		if own.found++; early {
			r = r.Short()
		}
		switch {
		case plain || t.alpha == 0 && t.passes(own, r):
			return t.pass(w, r, visit)
		case t.alpha > 0:
			if p := own.Score(r, &t.fisher); p <= t.alpha {
				if own.tested = append(own.tested, p); t.passes(own, r) {
					own.held = append(own.held, Row{r, p})
				}
			}
		}
		return nil
	})
	var tested []float64
	for _, own := range t.workers {
		t.Found, tested = t.Found+own.found, append(tested, own.tested...)
	}
	if err != nil || t.alpha == 0 {
		return err
	}
	cutoff := significant(tested, t.Found, t.alpha, t.correction)
	return par.Blocks(ctx, t.Threads, len(t.workers), 1, func(_, w, _ int) (err error) {
		for _, row := range t.workers[w].held {
			if row.key <= cutoff && err == nil {
				err = t.pass(w, row.Rule, visit)
			}
		}
		return err
	})
}

func (t *Table) pass(w int, r antecedents.Rule, visit func(int, antecedents.Rule) error) error {
	if from, to := r.Closures(); from == to {
		t.workers[w].exact++
	}
	return visit(w, r)
}

func (t *Table) passes(own *worker, r antecedents.Rule) bool {
	if t.lhs != nil && !slices.ContainsFunc(r.Antecedent(), func(item datasets.Item) bool { return t.lhs[item] }) {
		return false
	}
	if t.rhs != nil {
		if own.items = r.AppendConsequent(own.items[:0]); !slices.ContainsFunc(own.items, func(item datasets.Item) bool { return t.rhs[item] }) {
			return false
		}
	}
	for i := range t.limits {
		l := &t.limits[i]
		if x := own.Score(r, &l.measure); math.IsNaN(x) || l.most && x > l.value || !l.most && x < l.value {
			return false
		}
	}
	return true
}

// significant returns the greatest p-value that passes, in a family of m tests
// of which p holds those that are at most alpha.
func significant(p []float64, m int, alpha float64, correction string) float64 {
	slices.Sort(p)
	cutoff := -1.0
	for i, x := range p {
		level := alpha
		switch correction {
		case "bonferroni":
			level /= float64(m)
		case "holm":
			level /= float64(m - i)
		case "bh":
			level *= float64(i+1) / float64(m)
		}
		if x <= level {
			cutoff = x
		} else if correction != "bh" { // Only that one steps up from the far end.
			break
		}
	}
	return cutoff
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

// rank returns the row of a rule. Undefined measures rank last, and the lowest p-value first.
func (t *Table) rank(w int, r antecedents.Rule) Row {
	if t.sort == nil {
		return Row{r, 0}
	}
	key := t.workers[w].Score(r, t.sort)
	if math.IsNaN(key) {
		key = math.Inf(-1)
	} else if t.sort.Name == "fisher_p" {
		key = -key
	}
	return Row{r, key}
}

// collect fills Rows with the top rules, or all of them given 0.
func (t *Table) collect(ctx context.Context, top int) (err error) {
	list := ranking.New(top, t.Threads, compareRows)
	byLift, n := t.sort != nil && t.sort.Name == "lift", float64(t.Lattice.Transactions())
	err = t.each(ctx, func(w int, r antecedents.Rule) error {
		// Lift is at most N/s(X), which spares most look-ups of the consequent.
		if bar := list.Bar(w); byLift && bar != nil && n/float64(r.AntecedentCount()) < bar.key*(1-1e-12) {
			list.Skip(w)
		} else {
			list.Add(w, t.rank(w, r))
		}
		return nil
	})
	if err != nil {
		return err
	}
	t.Rows, t.Passed, err = list.Sorted(ctx)
	t.Written = len(t.Rows)
	return err
}

// Shown returns a rule as it is written.
func (t *Table) Shown(r antecedents.Rule) antecedents.Rule {
	if t.short {
		return r.Short()
	}
	return r
}

// FindImplications returns what Table.Implications takes.
func (t *Table) FindImplications(ctx context.Context) ([]antecedents.Rule, error) {
	rules := []antecedents.Rule{}
	for r, err := range antecedents.Rules(ctx, t.Lattice, antecedents.Options{Basis: antecedents.GD, Threads: t.Threads}) {
		if err != nil {
			return nil, err
		}
		rules = append(rules, r)
	}
	return rules, nil
}
