package datasets

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/taut/taut/datasets/internal/detect"
	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/words"
)

// A sheet is a grid being read: its first rows are sampled to find the reading,
// and then the sample and the rest are streamed.
type sheet struct {
	*loader
	*grid.Grid
	*detect.Sheet
	detect.Reading

	at      places
	slots   []int    // by item of the current row: its place in its list
	padded  [][]byte // the current row, if it was short
	unknown string   // the last cell of a matrix that held no value
}

func (l *loader) readGrid(g *grid.Grid) (err error) {
	g.Records = g.Records || l.opts.Verbatim
	if g = l.partitioned(g); l.opts.Transpose {
		if g, err = l.transposed(g); g == nil {
			return err
		}
	}
	s := &sheet{loader: l, Grid: g}
	if s.Sheet, err = detect.Peek(g, l.given()); s.Sheet == nil {
		return err
	}
	if err := s.place(); err != nil {
		return err
	}
	if len(s.Body) == 0 {
		l.tally("%s of names had no data below", false)
		return nil
	}
	if err := s.choose(); err != nil && g.Delimiter == "" {
		return l.explain(err, s.readSample)
	} else if err != nil {
		return err
	}
	if err := l.use(Layout(s.Layout), s.hasLines()); err != nil {
		return err
	}
	l.tell(slices.Concat(s.Skipped, []string{g.Format}, s.Notes), s.Reading.Warnings, s.Evidence)
	l.tallyRows(skippedComments, s.Comments, false)
	if err := s.holdAges(); err != nil {
		return err
	}
	if s.ID != nil {
		l.source.IDColumns, l.source.ItemColumns = s.NamesOf(s.ID), s.NamesOf(s.Item)
	}
	switch s.skipUnused(); {
	case s.Taxa != nil:
		return s.readTaxa()
	case s.Layout == detect.Long:
		return s.readLong()
	case s.Layout == detect.OneHot:
		return s.readOneHot()
	case s.Layout == detect.Table:
		return s.readTable()
	}
	return s.readBaskets()
}

// choose finds the reading. Files with one header are read alike, so that a small
// part of a large export needs no evidence of its own.
func (s *sheet) choose() (err error) {
	header := strings.Join(s.Names, "\x00")
	known, ok := s.readings[header]
	if ok {
		s.Reading = known
		return nil
	}
	s.Reading, err = s.Read(detect.Roles{Beside: s.at.all, Groups: s.at.groups, Tested: s.where.Columns()})
	if err == nil && s.Names != nil && s.Layout != detect.Basket {
		s.readings[header] = s.Reading
	}
	return err
}

// readSample has another loader read the sample.
func (s *sheet) readSample(trial *loader) error {
	g, rows := *s.Grid, s.Sample
	g.Skip, g.Next = nil, func() (row grid.Row, err error) {
		if len(rows) == 0 {
			return row, io.EOF
		}
		row, rows = rows[0].Raw, rows[1:]
		return row, nil
	}
	trial.partition, trial.opts.Transpose = nil, trial.opts.Transpose && !s.opts.Transpose
	return trial.readGrid(&g)
}

// skipUnused spares the container the columns that the reading does not look at.
func (s *sheet) skipUnused() {
	if s.Skip == nil {
		return
	}
	skip, used := slices.Repeat([]bool{true}, s.Width), slices.Concat(s.ID, s.Item, s.Presence, s.Quantity, s.at.all, s.where.Columns())
	for _, t := range s.Taxa {
		used = append(used, t.Columns...)
	}
	for _, c := range used {
		skip[c] = false
	}
	s.Skip(skip)
}

// A record is a row on its way to a layout.
type record struct {
	cells  [][]byte // at least as many as the sheet is wide
	given  []int    // as in grid.Row
	last   []byte   // the cell that ends a basket, if that is no item
	weight uint32   // as the file gives it, or 0
}

// visitor returns a function that lists which of the columns can hold an item in
// a row. Of those that a sparse row leaves out, only the ones that are always can.
func (s *sheet) visitor(columns []int, always func(column int) bool) func(record) []int {
	var visit []int
	ifGiven := make([]bool, s.Width)
	for _, c := range columns {
		if ifGiven[c] = c < len(s.Columns) && !always(c); !ifGiven[c] {
			visit = append(visit, c)
		}
	}
	n := len(visit)
	return func(r record) []int {
		if r.given == nil {
			return columns
		}
		visit = visit[:n]
		for _, c := range r.given {
			if ifGiven[c] {
				visit = append(visit, c)
			}
		}
		return visit
	}
}

// A shape says what a layout expects of its rows.
type shape struct {
	ragged    bool // any width will do
	short     bool // missing trailing cells are only worth a warning
	lines     bool // a row is only part of a transaction
	keepEmpty bool // a row of empty cells is a transaction
}

// each calls f on the data rows that pass --where.
func (s *sheet) each(want shape, f func(record) error) error {
	for n := 0; ; n++ {
		row, err := s.nextRow(n)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		r := record{cells: row.Cells, given: row.Given, weight: row.Weight}
		keep, err := s.admit(&r, want)
		if keep {
			err = f(r)
		}
		if err == nil && len(s.names.byRaw)+len(s.table.values) > maxNames {
			err = errTooManyNames
		}
		if err != nil {
			return &grid.LineError{Line: row.Line, Err: err}
		}
	}
}

func (s *sheet) nextRow(n int) (grid.Row, error) {
	switch {
	case n < len(s.Body):
		return s.Body[n].Raw, nil
	case s.Ended:
		return grid.Row{}, io.EOF
	case n%1024 == 0 && s.ctx.Err() != nil:
		return grid.Row{}, job.Err(s.ctx)
	}
	return s.Next()
}

var totalRow = lazy.Regexp(`^(?i)(grand total|totals?|sum):?$`)

func isTotal(cell []byte) bool {
	return len(cell) >= 3 && len(cell) <= 12 && strings.IndexByte("GTSgts", cell[0]) >= 0 && totalRow().Match(cell)
}

func hasText(cell []byte) bool { return len(bytes.TrimSpace(cell)) > 0 }

// admit checks a row's width, pads it, and reports whether it is wanted.
func (s *sheet) admit(r *record, want shape) (bool, error) {
	n := len(r.cells)
	if !s.Records && !slices.ContainsFunc(r.cells, hasText) && (!want.keepEmpty || n < 2) {
		return false, nil
	}
	if n > 0 && len(r.cells[0]) > 0 && r.cells[0][0] < '0' && s.IsComment(r.cells) {
		s.tally(skippedComments, false)
		return false, nil
	}
	if !s.Records && s.repeatsHeader(r.cells) {
		s.tally("skipped the header where it came again, in %s", false)
		return false, nil
	}
	// pandas gives the margins of a crosstab one name.
	if !s.Records && !want.short && (isTotal(r.cells[0]) || string(r.cells[0]) == "All" && s.Layout == detect.OneHot && s.Name(s.Width-1) == "All") {
		if s.Layout == detect.OneHot && !slices.Contains(s.Item, 0) {
			s.tally("skipped %s of totals", true)
			return false, nil
		}
		s.tally("%s of totals may have been read as a transaction; remove it, or leave it out with --where", true)
	}
	switch {
	case want.ragged || n == s.Width:
	case n > s.Width && slices.ContainsFunc(r.cells[s.Width:], hasText):
		return false, fmt.Errorf("the row has %d cells, but there are %d columns; quote the cells that hold the separator", n, s.Width)
	case n < s.Width && want.short && !want.lines:
	case n < s.Width && !s.Padded && want.short:
		s.tally("fewer cells than columns in %s; check that the file is whole", true)
	case n < s.Width && !s.Padded:
		return false, fmt.Errorf("the row has %s, but there are %d columns; mend or remove it, and check that the file is whole", words.Count(n, "cell"), s.Width)
	}
	if n < s.Width {
		s.padded = append(append(s.padded[:0], r.cells...), make([][]byte, s.Width-n)...)
		r.cells = s.padded
	}
	if len(s.opts.Where) == 0 {
		return true, nil
	}
	ok, err := s.where.Passes(func(column int) string { return s.tested(r.cells[column]) })
	if !ok {
		s.tally("--where left out %s", false)
	}
	return ok, err
}

// repeatsHeader spots the seams of exports that were joined end to end.
func (s *sheet) repeatsHeader(cells [][]byte) bool {
	if len(s.Names) < 2 || len(cells) != len(s.Names) {
		return false
	}
	for c := len(cells) - 1; c >= 0; c-- {
		if string(bytes.TrimPrefix(bytes.TrimSpace(cells[c]), []byte("\ufeff"))) != s.Names[c] {
			return false
		}
	}
	return true
}

// tested returns a cell as --where sees it.
func (s *sheet) tested(raw []byte) string {
	if cell := values.Clean(string(raw)); !s.names.missing[cell] {
		return cell
	}
	return ""
}

// endRow closes a transaction that was a single row.
func (s *sheet) endRow(r record) error {
	if err := s.describe(s.count(), r, true); err != nil {
		return err
	}
	return s.end()
}

// appendItems appends the items of a cell, which may be a list of them.
func (s *sheet) appendItems(items []Item, cell []byte, column int) ([]Item, error) {
	slot := 0
	add := func(part []byte) {
		if item := s.names.item(part); item != noItem {
			items, s.slots = append(items, item), append(s.slots, slot)
		}
		slot++
	}
	split := s.opts.Split
	if s.IsList(column) {
		split = grid.ListSeparator
	} else if split == "," || s.Bracketed {
		text := s.names.clean(string(cell))
		if parts, ok := values.List(text); ok {
			for _, part := range parts {
				add([]byte(part))
			}
			return items, nil
		} else if s.Bracketed && values.IsBlank(text) {
			return items, nil
		} else if s.Bracketed && strings.ContainsAny(text, "[{,") {
			return nil, fmt.Errorf("%s in column %s is no list in brackets, as the others are; mend it, or give --split", words.Quote(text), words.Quote(s.Name(column)))
		}
	}
	if split == "" {
		add(cell)
		return items, nil
	}
	if split != grid.ListSeparator {
		eachPart(cell, []byte(split), add)
		return items, nil
	}
	for part := range bytes.SplitSeq(cell, []byte(split)) {
		add(part)
	}
	return items, nil
}

// eachPart calls f on the parts of a cell. A list written as ['a'; 'b'] loses
// its brackets and quotes.
func eachPart(cell, separator []byte, f func([]byte)) {
	cell = bytes.TrimSpace(cell)
	n := len(cell)
	bracketed := n >= 2 && (cell[0] == '[' && cell[n-1] == ']' || cell[0] == '{' && cell[n-1] == '}')
	if bracketed {
		cell = cell[1 : n-1]
	}
	for more := true; more; {
		if cell = bytes.TrimLeft(cell, " "); bracketed && len(cell) > 1 && (cell[0] == '\'' || cell[0] == '"') {
			if part, rest, closed := bytes.Cut(cell[1:], cell[:1]); closed {
				f(part)
				cell = rest
			}
		}
		var part []byte
		part, cell, more = bytes.Cut(cell, separator)
		f(part)
	}
}
