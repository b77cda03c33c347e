package table

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/count"
)

// A Column is a number that each row has: a measure, or another figure.
type Column struct {
	Name    string
	Meaning string // one sentence for an analyst
	Whole   bool   // its values are whole numbers

	measure  antecedents.Measure
	value    func(*Scorer, Row) float64 // if it is no measure
	lowFirst bool
	// inEveryRow marks a count that writers give anyway. It is here to rank and filter by.
	inEveryRow bool
}

// A Scorer gives the values of rows. The zero value is ready to use, by one
// goroutine at a time.
type Scorer struct {
	rules antecedents.Scorer
	items []datasets.Item
}

// Score returns a row's value in a column of its table, or NaN if that is undefined.
func (s *Scorer) Score(r Row, c *Column) float64 {
	if c.value != nil {
		return c.value(s, r)
	}
	return s.rules.Score(r.Rule, &c.measure)
}

// both returns the items of both sides, until the next call.
func (s *Scorer) both(r Row) []datasets.Item {
	s.items = r.AppendConsequent(append(s.items[:0], r.Antecedent()...))
	return s.items
}

// measureColumns are those that every table has.
var measureColumns = func() (columns []Column) {
	for _, m := range antecedents.Measures() {
		columns = append(columns, Column{Name: m.Name, Meaning: m.Meaning, measure: m, lowFirst: m.Name == "fisher_p"})
	}
	return slices.Clip(columns)
}()

// countedColumns are those that a table has if it has the data for them, each
// with the flag that brings that.
var countedColumns = [][2]string{{"value", "--value COLUMN"}, {"holdout_count", "--holdout SHARE"}, {"holdout_confidence", "--holdout SHARE"}}

// addCounted adds the columns that are counted in the transactions.
func (t *Table) addCounted(ctx context.Context) error {
	if d := t.source.Data; d != nil && d.Len() > 0 && d.Values(0) != nil {
		index, err := count.NewIndex(ctx, d)
		if err != nil {
			return err
		}
		t.columns = append(t.columns, Column{Name: "value", Meaning: "What the row's items are worth, in the transactions that have them all.",
			value: func(s *Scorer, r Row) float64 { return index.Worth(s.both(r)) }})
	}
	if t.query.HeldOut == nil {
		return nil
	}
	held, err := counter(ctx, t.query.HeldOut, t.source.Dictionary)
	if err != nil {
		return err
	}
	t.columns = append(t.columns,
		Column{Name: "holdout_count", Whole: true, Meaning: "How many of the transactions that were set aside have both sides.",
			value: func(s *Scorer, r Row) float64 { return held(s.both(r)) }},
		Column{Name: "holdout_confidence", Meaning: "The confidence in the transactions that were set aside, which had no part in choosing the row.",
			value: func(s *Scorer, r Row) float64 { return held(s.both(r)) / held(r.Antecedent()) }})
	t.held = held
	return nil
}

// counter returns what counts, in d, the items of another dictionary.
func counter(ctx context.Context, d *datasets.Dataset, dict datasets.Dictionary) (func([]datasets.Item) float64, error) {
	index, err := count.NewIndex(ctx, d)
	const lacking = math.MaxUint32
	there := make([]datasets.Item, len(dict))
	for item, name := range dict {
		var ok bool
		if there[item], ok = d.Dictionary().Item(name); !ok {
			there[item] = lacking
		}
	}
	return func(items []datasets.Item) float64 {
		own := make([]datasets.Item, len(items))
		for i, item := range items {
			if own[i] = there[item]; own[i] == lacking {
				return 0
			}
		}
		return float64(index.Count(own))
	}, err
}

// column returns the table's column of that name, or nil.
func (t *Table) column(name string) *Column {
	if i := slices.IndexFunc(t.columns, func(c Column) bool { return c.Name == name }); i >= 0 {
		return &t.columns[i]
	}
	return nil
}

// A bound is one of Query.Min or Query.Max.
type bound struct {
	column *Column
	value  float64
	most   bool
}

// chooseColumns settles what is shown, ranked and filtered by.
func (t *Table) chooseColumns(usual []string, order string) error {
	q := &t.query
	names := slices.Clone(usual)
	if len(q.Measures) > 0 {
		names = slices.Concat(t.always, q.Measures)
	}
	if q.Sort != Unsorted {
		t.sort = t.column(cmp.Or(q.sortColumn(), order))
	}
	if q.Sort != "" && q.Sort == q.sortColumn() {
		names = append(names, q.Sort)
	}
	for i, b := range slices.Concat(q.Min, q.Max) {
		if t.bounds = append(t.bounds, bound{t.column(b.Column), b.Value, i >= len(q.Min)}); len(q.Measures) == 0 {
			names = append(names, b.Column)
		}
	}
	if q.Alpha > 0 && len(q.Measures) == 0 {
		names = append(names, "fisher_p")
	}
	for _, c := range countedColumns {
		if t.column(c[0]) != nil {
			names = append(names, c[0])
		} else if slices.Contains(q.named(), c[0]) {
			return fmt.Errorf("the column %s is counted in the transactions; give them, with %s", c[0], c[1])
		}
	}
	for i, name := range names {
		if slices.Index(names, name) == i && !t.column(name).inEveryRow {
			t.shown = append(t.shown, *t.column(name))
		}
	}
	return nil
}

// Columns returns the columns to show after a rule's sides and counts. The
// caller must not change them.
func (t *Table) Columns() []Column { return t.shown }

// columnNames returns the names that a query may use, given some more.
func columnNames(more ...Column) (names []string) {
	for _, c := range slices.Concat(measureColumns, more) {
		names = append(names, c.Name)
	}
	for _, c := range countedColumns {
		names = append(names, c[0])
	}
	return names
}
