package jsonrows

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/words"
)

// maxDepth limits the nesting of a row, each level of which is walked again.
const maxDepth = 100

// A column gathers the values at one path, such as customer.id. Inside an array
// there are several to a row, and the column is a list.
type column struct {
	name  string
	kind  grid.Kind
	mixed bool // its values are of several kinds
	list  bool
	used  bool // it has had a value

	cell    []byte
	slots   int // list elements in cell
	inRow   int // the last row that had the column, from 1
	rowsHad int
}

// A table reads rows that are objects.
type table struct {
	source  source
	budget  grid.Budget
	columns []*column
	byPath  map[string]*column
	fixed   bool // the sample is over, and no column can be added
	steady  bool // most sampled rows have most columns, so a field's name is no item
	row     grid.Row
	rows    int
	started bool
	path    []byte

	late     []string // fields that were first seen after the sample
	lateLine int
}

// openTable finds the columns in the sample, and has g read it and then the rest.
func openTable(g *grid.Grid, sample []record, rest source, budget grid.Budget) error {
	t := &table{budget: budget, source: replay(sample, rest), byPath: map[string]*column{}}
	for _, r := range sample {
		if err := t.fill(r); err != nil {
			return err
		}
	}
	t.dropParents()
	had := 0
	for _, c := range t.columns {
		if had += c.rowsHad; c.mixed {
			c.kind = grid.Unknown
		}
		g.Columns, g.Lists = append(g.Columns, grid.Column{Kind: c.kind}), append(g.Lists, c.list)
		t.row.Cells = append(t.row.Cells, []byte(c.name))
	}
	t.fixed, t.steady = true, 2*had > len(sample)*len(t.columns)
	g.Next, g.Warnings, g.Header = t.next, t.warnings, true
	return nil
}

// dropParents removes the columns that only stand for a null or an empty list
// where other rows have objects.
func (t *table) dropParents() {
	parents := map[string]bool{}
	for path := range t.byPath {
		for i, c := range path {
			if c == '.' {
				parents[path[:i]] = true
			}
		}
	}
	for path, c := range t.byPath {
		if !c.used && (parents[path] || path == "") {
			delete(t.byPath, path)
			c.rowsHad = 0
		}
	}
	t.columns = slices.DeleteFunc(t.columns, func(c *column) bool { return c.rowsHad == 0 })
}

func (t *table) next() (grid.Row, error) {
	if !t.started {
		t.started = true
		return t.row, nil
	}
	r, err := t.source()
	if err == nil {
		err = t.fill(r)
	}
	if err != nil {
		return grid.Row{}, err
	}
	for i, c := range t.columns {
		if t.row.Cells[i] = nil; c.inRow == t.rows {
			t.row.Cells[i] = c.cell
		}
	}
	return t.row, nil
}

// fill puts the values of a record in their columns.
func (t *table) fill(r record) error {
	t.rows, t.row.Line, t.path = t.rows+1, r.line, t.path[:0]
	if !holdsObject(r) && (!r.isArray() || r.first() != nil) {
		return grid.Errorf(r.line, "this is no JSON object, as other rows are; %s", remedy)
	}
	if err := t.budget.Copies(r.value, 12); err != nil { // An element of two bytes gives an item and its place.
		return &grid.LineError{Line: r.line, Err: err}
	}
	if err := t.budget.Cells(r.value, `":`); err != nil && !t.fixed {
		return &grid.LineError{Line: r.line, Err: err}
	}
	if err := t.walk(r.value, place{}); err != nil {
		return &grid.LineError{Line: r.line, Err: err}
	}
	return nil
}

// A place is where a value lies in its row.
type place struct {
	depth  int
	listed bool // within an array
	slot   int  // the index in the outermost array
}

func (t *table) walk(v value, at place) error {
	if at.depth++; at.depth > maxDepth {
		return fmt.Errorf("the row is nested over the limit of %d levels; check that the file holds transactions", maxDepth)
	}
	switch {
	case v.isObject():
		parent := len(t.path)
		for key, field := range v.fields() {
			if parent > 0 {
				t.path = append(t.path, '.')
			}
			if t.path = key.appendTo(t.path); len(t.path) > grid.MaxField {
				return grid.ErrLongField
			}
			if err := t.walk(field, at); err != nil {
				return err
			}
			t.path = t.path[:parent]
		}
	case v.isArray() && v.first() == nil:
		return t.put(value("null"), place{listed: true, slot: at.slot})
	case v.isArray():
		inner := place{at.depth, true, at.slot}
		for e := range v.elements() {
			if err := t.walk(e, inner); err != nil {
				return err
			}
			if !at.listed {
				inner.slot++
			}
		}
	default:
		return t.put(v, at)
	}
	return nil
}

// put adds a value that is not nested to the column of the current path.
func (t *table) put(v value, at place) error {
	c, kind := t.byPath[string(t.path)], v.kind()
	switch {
	case t.fixed && kind == grid.Unknown && (c == nil || !c.list):
		return nil
	case t.fixed && c == nil:
		return t.leaveOut()
	case c == nil:
		c = &column{name: string(t.path)}
		t.columns, t.byPath[c.name] = append(t.columns, c), c
	}
	if c.inRow != t.rows {
		c.cell, c.slots, c.inRow = c.cell[:0], 0, t.rows
		c.rowsHad++
	}
	if !t.fixed {
		c.describe(kind, at.listed)
	}
	switch {
	case at.listed && !c.list:
		return fmt.Errorf("the field %s holds a list here, but in none of the first rows; move this row to the top", words.Quote(c.name))
	case c.slots > 0 && !at.listed:
		return fmt.Errorf("the field %s comes twice in the row; remove or rename one", words.Quote(c.name))
	}
	// Elements that lack this field are left empty, so that the lists of a row line up.
	for slot := max(at.slot, c.slots); c.slots <= slot; c.slots++ {
		if c.slots > 0 {
			c.cell = append(c.cell, grid.ListSeparator...)
		}
	}
	start := len(c.cell)
	if c.cell = v.appendTo(c.cell); c.list {
		c.cell = grid.MendUTF8(c.cell, start)
	}
	if len(c.cell)-start > grid.MaxField {
		return grid.ErrLongField
	}
	return nil
}

func (c *column) describe(kind grid.Kind, listed bool) {
	c.list = c.list || listed
	if kind != grid.Unknown {
		c.mixed = c.mixed || c.used && kind != c.kind
		c.kind, c.used = kind, true
	}
}

// leaveOut deals with a field that has no column. Where fields come and go, as
// in {"tea": 1}, it is likely an item, and to go on would lose it.
func (t *table) leaveOut() error {
	if !t.steady {
		return fmt.Errorf("the field %s is in none of the rows of the first %d MB, which decide the columns; list each row's items in an array, or give the first row every field", words.Quote(string(t.path)), sampleSize>>20)
	}
	if len(t.late) < 5 && !slices.Contains(t.late, string(t.path)) {
		t.late, t.lateLine = append(t.late, string(t.path)), cmp.Or(t.lateLine, t.row.Line)
	}
	return nil
}

func (t *table) warnings() []string {
	if t.late == nil {
		return nil
	}
	return []string{fmt.Sprintf("left out the fields that no row of the first %d MB has, such as %s, the first on line %d; to read them, add them to the first row", sampleSize>>20, words.List(t.late, 5), t.lateLine)}
}
