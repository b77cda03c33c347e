package datasets

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/words"
)

// A sheet is a grid being read: its first rows are sampled to find the header
// and the layout, and then the sample and the rest are streamed.
type sheet struct {
	*loader
	*grid.Grid
	sample []sampled // without blank rows
	body   []sampled // the sample after the titles and the header
	header []string  // nil, or as long as the sheet is wide
	width  int
	ended  bool // the sample is the whole grid

	overBaskets bool // the header does not limit the width, and is padded to it
	profiles    []*profile
	at          places
	slots       []int    // by item of the current row: its place in its list
	padded      [][]byte // the current row, if it was short
}

type sampled struct {
	raw       grid.Row
	cells     []string // clean
	filled    int      // cells that are not empty
	beforeGap bool     // a blank row follows
}

func (r *sampled) at(column int) string {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

func (l *loader) readGrid(g *grid.Grid) error {
	s := &sheet{loader: l, Grid: g}
	g.Records = g.Records || l.opts.Verbatim
	if err := s.peek(); err != nil || len(s.sample) == 0 {
		return err
	}
	s.findHeader()
	return s.read()
}

// peek fills the sample. Rows of empty cells are kept, marked by filled == 0.
func (s *sheet) peek() error {
	for size := 0; len(s.sample) < sampleRows && size < 16<<20; {
		row, err := s.Next()
		if errors.Is(err, io.EOF) {
			s.ended = true
			break
		} else if err != nil {
			return err
		}
		r := sampled{raw: grid.Row{Cells: make([][]byte, len(row.Cells)), Line: row.Line, Given: slices.Clone(row.Given), Weight: row.Weight}, cells: make([]string, len(row.Cells))}
		for c, cell := range row.Cells {
			r.raw.Cells[c], r.cells[c] = bytes.Clone(cell), clean(string(cell))
			r.filled += min(len(r.cells[c]), 1)
			size += 64 + 2*len(cell)
		}
		if n := len(s.sample); r.filled == 0 && n > 0 {
			s.sample[n-1].beforeGap = true
		}
		if r.filled > 0 || s.Records || len(r.cells) > 1 && len(s.sample) > 0 {
			s.sample = append(s.sample, r)
		}
	}
	return nil
}

func (s *sheet) read() error {
	if s.Format != "" {
		s.note(s.Format)
	}
	if err := s.place(); err != nil {
		return err
	}
	layout, err := s.layout()
	if err != nil {
		return err
	}
	if len(s.opts.Rank) > 0 && layout != NOW {
		return errors.New("--rank needs a NOW export, with a LIDNUM column; leave it out")
	}
	switch layout {
	case NOW:
		return s.readNOW()
	case Long:
		return s.readLong()
	case OneHot:
		return s.readOneHot()
	case Table:
		return s.readTable()
	}
	return s.readBaskets()
}

// name returns what to call a column.
func (s *sheet) name(column int) string {
	if column < len(s.header) && s.header[column] != "" {
		return s.header[column]
	}
	return strconv.Itoa(column + 1)
}

func (s *sheet) namesOf(columns []int) []string {
	var names []string
	for _, c := range columns {
		names = append(names, s.name(c))
	}
	return names
}

func (s *sheet) nameAll(columns []int) string {
	var names []string
	for _, c := range columns {
		if names = append(names, s.name(c)); isInteger(s.name(c)) {
			names[len(names)-1] = "column " + s.name(c)
		}
	}
	return strings.Join(names, " + ")
}

// indexOf finds a name among cells, exactly or else in any letter case.
func indexOf(cells []string, name string) int {
	if i := slices.Index(cells, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(cells, func(cell string) bool { return strings.EqualFold(cell, name) })
}

// find returns the columns that a flag names.
func (s *sheet) find(flag string, names ...string) ([]int, error) {
	var columns []int
	for _, name := range names {
		c := indexOf(s.header, clean(name))
		if n, err := strconv.Atoi(strings.TrimSpace(name)); c < 0 && err == nil && n >= 1 && n <= s.width {
			c = n - 1
		}
		switch {
		case c >= 0:
			columns = append(columns, c)
		case (flag == "--columns" || flag == "--drop") && strings.Contains(name, ","):
			several, err := s.find(flag, strings.Split(name, ",")...)
			if err != nil {
				return nil, err
			}
			columns = append(columns, several...)
		case s.header == nil || isInteger(name):
			return nil, fmt.Errorf("%s: no column %s; give a number from 1 to %d, or a name from the header row if there is one", flag, words.Quote(name), s.width)
		default:
			return nil, fmt.Errorf("%s: %w", flag, words.Unknown("column", name, s.header))
		}
	}
	return columns, nil
}

// unused marks the columns that the options keep from giving items.
func (s *sheet) unused() ([]bool, error) {
	out := make([]bool, s.width)
	flag, names := "--columns", s.opts.Columns
	if len(s.opts.Item) > 0 {
		flag, names = "--item", s.opts.Item
	}
	chosen, err := s.find(flag, names...)
	if err != nil {
		return nil, err
	}
	for c := range out {
		out[c] = len(chosen) > 0 && !slices.Contains(chosen, c)
	}
	for flag, names := range map[string][]string{"--drop": s.opts.Drop, "--id": s.opts.ID} {
		dropped, err := s.find(flag, names...)
		if err != nil {
			return nil, err
		}
		for _, c := range dropped {
			out[c] = true
		}
	}
	for _, c := range s.at.all {
		out[c] = true
	}
	return out, nil
}

// A record is a row on its way to a layout.
type record struct {
	cells  [][]byte // at least as many as the sheet is wide
	given  []int    // as in grid.Row
	weight uint32   // as the file gives it, or 0
}

// visitor returns a function that lists which of the columns can hold an item in
// a row. Of those that a sparse row leaves out, only the ones that are always can.
func (s *sheet) visitor(columns []int, always func(column int) bool) func(record) []int {
	var visit []int
	ifGiven := make([]bool, s.width)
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
	case n < len(s.body):
		return s.body[n].raw, nil
	case s.ended:
		return grid.Row{}, io.EOF
	case n%1024 == 0 && s.ctx.Err() != nil:
		return grid.Row{}, job.Err(s.ctx)
	}
	return s.Next()
}

var totalRow = lazy.Regexp(`^(?i)(grand total|totals?|sum):?$`)

func hasText(cell []byte) bool { return len(bytes.TrimSpace(cell)) > 0 }

// admit checks a row's width, pads it, and reports whether it is wanted.
func (s *sheet) admit(r *record, want shape) (bool, error) {
	n := len(r.cells)
	if !s.Records && !slices.ContainsFunc(r.cells, hasText) && (!want.keepEmpty || n < 2) {
		return false, nil
	}
	if !s.Records && s.repeatsHeader(r.cells) {
		s.tally("skipped the header where it came again, in %s", false)
		return false, nil
	}
	if first := r.cells[0]; !s.Records && !want.ragged && !want.short && len(first) >= 3 && len(first) <= 12 && totalRow().Match(first) {
		s.tally("%s of totals may have been read as a transaction; remove it, or leave it out with --where", true)
	}
	switch {
	case want.ragged || n == s.width:
	case n > s.width && slices.ContainsFunc(r.cells[s.width:], hasText):
		return false, fmt.Errorf("the row has %d cells, but there are %d columns; quote the cells that hold the separator", n, s.width)
	case n < s.width && !s.Padded && want.short:
		s.tally("fewer cells than columns in %s; check that the file is whole", true)
	case n < s.width && !s.Padded:
		return false, fmt.Errorf("the row has %s, but there are %d columns; mend or remove it, and check that the file is whole", words.Count(n, "cell"), s.width)
	}
	if n < s.width {
		s.padded = append(append(s.padded[:0], r.cells...), make([][]byte, s.width-n)...)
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
	if len(s.header) < 2 || len(cells) != len(s.header) {
		return false
	}
	for c := len(cells) - 1; c >= 0; c-- {
		if string(bytes.TrimPrefix(bytes.TrimSpace(cells[c]), []byte("\ufeff"))) != s.header[c] {
			return false
		}
	}
	return true
}

// tested returns a cell as --where sees it.
func (s *sheet) tested(raw []byte) string {
	if cell := clean(string(raw)); !s.names.missing[cell] {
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

// splitter returns what separates the items in a cell of that column, or nil.
func (s *sheet) splitter(column int) []byte {
	switch {
	case column < len(s.Lists) && s.Lists[column]:
		return []byte(grid.ListSeparator)
	case s.opts.Split != "":
		return []byte(s.opts.Split)
	}
	return nil
}

// eachPart calls f on the parts of a cell. A list written as ['a', 'b'] loses
// its brackets and quotes.
func eachPart(cell, separator []byte, f func([]byte)) {
	if separator == nil {
		f(cell)
		return
	}
	if string(separator) == grid.ListSeparator {
		for part := range bytes.SplitSeq(cell, separator) {
			f(part)
		}
		return
	}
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
