package table

import (
	"cmp"
	"slices"

	"github.com/taut/taut/antecedents"
)

// A Column is a number that each row has: a measure, or another figure.
type Column struct {
	Name    string
	Meaning string // one sentence for an analyst

	measure  antecedents.Measure
	lowFirst bool
}

// A Scorer gives the values of rows. The zero value is ready to use, by one
// goroutine at a time.
type Scorer struct {
	rules antecedents.Scorer
}

// Score returns a row's value in a column of its table, or NaN if that is undefined.
func (s *Scorer) Score(r Row, c *Column) float64 { return s.rules.Score(r.Rule, &c.measure) }

// allColumns are those that a query may name.
var allColumns, columnNames = listColumns()

func listColumns() (columns []Column, names []string) {
	for _, m := range antecedents.Measures() {
		columns = append(columns, Column{Name: m.Name, Meaning: m.Meaning, measure: m, lowFirst: m.Name == "fisher_p"})
	}
	for _, c := range columns {
		names = append(names, c.Name)
	}
	return columns, names
}

// column returns the column of a name that is known to be right.
func column(name string) *Column { return &allColumns[slices.Index(columnNames, name)] }

// A bound is one of Query.Min or Query.Max.
type bound struct {
	column *Column
	value  float64
	most   bool
}

// chooseColumns settles what is shown, ranked and filtered by.
func (t *Table) chooseColumns() error {
	q := &t.query
	names := slices.Clone(q.Measures)
	if len(names) == 0 {
		names = []string{"support", "confidence", "lift"}
	}
	if q.Sort != Unsorted {
		t.sort = column(cmp.Or(q.sortColumn(), "lift"))
	}
	if q.Sort != "" && q.Sort == q.sortColumn() {
		names = append(names, q.Sort)
	}
	for i, b := range slices.Concat(q.Min, q.Max) {
		if t.bounds = append(t.bounds, bound{column(b.Column), b.Value, i >= len(q.Min)}); len(q.Measures) == 0 {
			names = append(names, b.Column)
		}
	}
	if q.Alpha > 0 && len(q.Measures) == 0 {
		names = append(names, "fisher_p")
	}
	for i, name := range names {
		if slices.Index(names, name) == i {
			t.shown = append(t.shown, *column(name))
		}
	}
	return nil
}

// Columns returns the columns to show after a rule's sides and counts. The
// caller must not change them.
func (t *Table) Columns() []Column { return t.shown }
