package detect

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/words"
)

// The sample is sampleRows rows. It stops at sampleBytes if it has leastRows.
const (
	sampleRows  = 1000
	sampleBytes = 16 << 20
	leastRows   = 8
)

// A Sheet is the first rows of a grid, with their header found.
type Sheet struct {
	Sample   []Row    // as the grid gave it, but for blank lines and comments
	Body     []Row    // the sample after the titles and the header
	Names    []string // nil, or as many as the sheet is wide
	Width    int
	Skipped  []string // notes on the rows around the header
	Ended    bool     // the sample is the whole grid
	Comments int      // rows that were left out of the sample

	grid         *grid.Grid
	given        Given
	export       *export
	rows         []Row // the body, without the rows of empty cells
	overBaskets  bool  // the header does not limit the width, and is padded to it
	regularWidth int   // that of nearly all rows, or 0

	profiles   []*profile
	roles      []role
	taken      Roles
	ids, items []int  // as given
	unused     []bool // by column: the flags keep it from giving items
	remarks    []int  // columns that the header itself marks as no data
	matrix     *matrix
}

// A Row is one of the sample.
type Row struct {
	Raw       grid.Row
	cells     []string // clean
	filled    int      // cells that are not empty
	beforeGap bool     // a blank row follows
}

// At returns a clean cell, or "" beyond the row's end.
func (r *Row) At(column int) string {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

// Peek samples a grid, and finds its header. It returns nil if there are no rows.
func Peek(g *grid.Grid, given Given) (*Sheet, error) {
	s := &Sheet{grid: g, given: given}
	if err := s.fill(); err != nil {
		return nil, err
	}
	if s.dropComments(); len(s.Sample) == 0 {
		return nil, nil
	}
	s.findHeader()
	s.rows, s.profiles, s.roles = filledRows(s.Body), make([]*profile, s.Width), make([]role, s.Width)
	for c, name := range s.Names {
		if s.roles[c] = roleOf(name); s.roles[c].isID() && s.column(c).bits == 0 && s.isFlag(c) && s.hasValues(c) {
			s.roles[c] = other // Member, with yes and no.
		}
	}
	for c, column := range g.Columns {
		if column.Partition && s.roles[c] != timeStamp && !s.roles[c].isID() {
			s.roles[c] = place
		}
	}
	if hasRanks(s.Names) { // There, an order is no purchase.
		for c, name := range s.Names {
			if strings.EqualFold(name, "order") {
				s.roles[c] = other
			}
		}
	}
	s.export = findExport(s.Names)
	return s, nil
}

// fill takes the sample. Rows of empty cells are kept, marked by filled == 0.
func (s *Sheet) fill() error {
	for size := 0; len(s.Sample) < sampleRows && (size < sampleBytes || len(s.Sample) < leastRows); {
		row, err := s.grid.Next()
		if errors.Is(err, io.EOF) {
			s.Ended = true
			break
		} else if err != nil {
			return err
		}
		r := Row{Raw: row, cells: make([]string, len(row.Cells))}
		r.Raw.Cells, r.Raw.Given = make([][]byte, len(row.Cells)), slices.Clone(row.Given)
		text := bytes.Join(row.Cells, nil)
		size += 64*len(row.Cells) + 2*len(text)
		whole := string(text)
		for c, cell := range row.Cells {
			n := len(cell)
			if r.Raw.Cells[c], r.cells[c] = text[:n:n], whole[:n]; !s.IsList(c) || len(s.Sample) == 0 {
				r.cells[c] = values.Clean(whole[:n])
			}
			text, whole, r.filled = text[n:], whole[n:], r.filled+min(len(r.cells[c]), 1)
		}
		if n := len(s.Sample); r.filled == 0 && n > 0 {
			s.Sample[n-1].beforeGap = true
		}
		if r.filled > 0 || s.grid.Records || len(r.cells) > 1 && len(s.Sample) > 0 {
			s.Sample = append(s.Sample, r)
		}
	}
	return nil
}

func (s *Sheet) dropComments() {
	marked := func(r Row) bool { return len(r.cells) > 0 && (grid.IsComment(r.Raw.Cells[0]) || isFrame(r.Raw.Cells)) }
	if data := slices.DeleteFunc(slices.Clone(s.Sample), marked); len(data) > 0 && isRectangular(data[len(data)/2:]) {
		s.regularWidth = len(data[len(data)/2].cells)
	}
	all := len(s.Sample)
	s.Sample = slices.DeleteFunc(s.Sample, func(r Row) bool { return s.IsComment(r.Raw.Cells) })
	s.Comments = all - len(s.Sample)
}

// IsComment reports whether a row is a comment. One that starts as comments do, but
// has its cells where all the others have them, is data: "# of items,Price".
func (s *Sheet) IsComment(cells [][]byte) bool {
	if s.grid.Records || len(cells) == 0 {
		return false
	} else if !grid.IsComment(cells[0]) {
		return isFrame(cells)
	}
	next := slices.IndexFunc(cells[1:], func(cell []byte) bool { return len(cell) > 0 })
	switch {
	case next < 0:
		return true
	case len(cells[0]) == 1 && s.grid.Delimiter != " ":
		return false
	}
	return len(cells) != s.regularWidth || cells[1+next][0] == ' '
}

var rowCount = lazy.Regexp(`^\(\d+ rows?( affected)?\)$`)

// isFrame reports whether a row is what Markdown or a database's console draws around
// a table: a rule of dashes, or the count of its rows.
func isFrame(cells [][]byte) bool {
	if len(cells) == 1 && bytes.HasPrefix(cells[0], []byte("(")) {
		return rowCount().Match(cells[0])
	}
	ruled := false
	for _, cell := range cells {
		if cell = bytes.TrimSpace(cell); len(cell) > 0 && (len(bytes.Trim(cell, "-+:")) > 0 || !bytes.Contains(cell, []byte("--"))) {
			return false
		}
		ruled = ruled || bytes.Contains(cell, []byte("---"))
	}
	return ruled
}

// filledRows leaves out the rows of empty cells. The result may be rows itself.
func filledRows(rows []Row) []Row {
	empty := func(r Row) bool { return r.filled == 0 }
	if !slices.ContainsFunc(rows, empty) {
		return rows
	}
	return slices.DeleteFunc(slices.Clone(rows), empty)
}

// IsList reports whether the container joins a list in each cell of a column.
func (s *Sheet) IsList(column int) bool { return column < len(s.grid.Lists) && s.grid.Lists[column] }

// Name returns what to call a column.
func (s *Sheet) Name(column int) string {
	if column < len(s.Names) && s.Names[column] != "" {
		return s.Names[column]
	}
	return strconv.Itoa(column + 1)
}

// NamesOf returns the Name of each column.
func (s *Sheet) NamesOf(columns []int) []string {
	var names []string
	for _, c := range columns {
		names = append(names, s.Name(c))
	}
	return names
}

// say names columns in a sentence.
func (s *Sheet) say(columns ...int) string { return s.join(columns, " + ") }

func (s *Sheet) join(columns []int, between string) string {
	const most = 6
	var names []string
	for _, c := range columns[:min(len(columns), most)] {
		if names = append(names, s.Name(c)); IsInteger(s.Name(c)) {
			names[len(names)-1] = "column " + s.Name(c)
		}
	}
	if len(columns) > most {
		names = append(names, words.Number(len(columns)-most)+" more")
	}
	return strings.Join(names, between)
}

// refer returns what a flag must say to get just those columns.
func (s *Sheet) refer(columns ...int) []string {
	names := s.NamesOf(columns)
	for i, name := range names {
		if found, err := s.Find("", name); err != nil || found[0] != columns[i] || words.Printable(name) != name {
			names[i] = strconv.Itoa(columns[i] + 1)
		}
	}
	return names
}

// indexOf finds a name among cells, exactly or else in any letter case.
func indexOf(cells []string, name string) int {
	if i := slices.Index(cells, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(cells, func(cell string) bool { return strings.EqualFold(cell, name) })
}

// Last is what --weight and --drop call the cell that ends each basket.
const Last = "last"

// MeansLast reports whether a name stands for that cell, and for no column.
func (s *Sheet) MeansLast(name string) bool { return name == Last && indexOf(s.Names, name) < 0 }

// Find returns the columns that a flag names.
func (s *Sheet) Find(flag string, names ...string) ([]int, error) {
	var columns []int
	for _, name := range names {
		c := slices.Index(s.Names, name)
		if c < 0 {
			c = indexOf(s.Names, values.Clean(name))
		}
		if n, err := strconv.Atoi(strings.TrimSpace(name)); c < 0 && err == nil && n >= 1 && n <= s.Width {
			c = n - 1
		}
		switch {
		case c >= 0:
			columns = append(columns, c)
		case flag == "--drop" && s.MeansLast(name):
		case (flag == "--columns" || flag == "--drop") && strings.Contains(name, ","):
			several, err := s.Find(flag, strings.Split(name, ",")...)
			if err != nil {
				return nil, err
			}
			columns = append(columns, several...)
		case s.Names == nil || IsInteger(name):
			return nil, fmt.Errorf("%s: no column %s; give a number from 1 to %d, or a name from the header row if there is one", flag, words.Quote(name), s.Width)
		default:
			return nil, fmt.Errorf("%s: %w", flag, words.Unknown("column", name, s.Names))
		}
	}
	return columns, nil
}

// resolve finds the columns that the flags name.
func (s *Sheet) resolve(taken Roles) (err error) {
	var chosen, dropped []int
	for _, f := range []struct {
		flag  string
		names []string
		to    *[]int
	}{{"--id", s.given.ID, &s.ids}, {"--item", s.given.Item, &s.items}, {"--columns", s.given.Columns, &chosen}, {"--drop", s.given.Drop, &dropped}} {
		if *f.to, err = s.Find(f.flag, f.names...); err != nil {
			return err
		}
	}
	if len(s.items) > 0 {
		chosen = s.items
	} else {
		dropped = slices.Concat(dropped, taken.Beside)
	}
	s.taken, s.unused = taken, slices.Repeat([]bool{len(chosen) > 0}, s.Width)
	for _, c := range chosen {
		s.unused[c] = false
	}
	for _, c := range slices.Concat(dropped, s.ids) {
		s.unused[c] = true
	}
	return nil
}

// chosen reports whether flags list the columns that give items.
func (s *Sheet) chosen() bool { return len(s.given.Columns)+len(s.given.Item) > 0 }

// where returns the columns that pass a test.
func (s *Sheet) where(test func(column int) bool) (columns []int) {
	for c := range s.Width {
		if test(c) {
			columns = append(columns, c)
		}
	}
	return columns
}

func only(columns []int, test func(column int) bool) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(c int) bool { return !test(c) })
}

func all(columns []int, test func(column int) bool) bool {
	return !slices.ContainsFunc(columns, func(c int) bool { return !test(c) })
}

// data returns the columns that may give items: in use, no labels, and not void.
func (s *Sheet) data() []int {
	return s.where(func(c int) bool { return !s.unused[c] && (s.chosen() || !s.isLabel(c)) && !s.isVoid(c) })
}

// labels returns the columns in use that label the rows.
func (s *Sheet) labels() []int {
	return s.where(func(c int) bool { return !s.unused[c] && !s.chosen() && s.isLabel(c) })
}

func (s *Sheet) isVoid(c int) bool {
	return s.Names != nil && s.Names[c] == "" && s.column(c).filled == 0
}

// withRole returns the columns in use whose names give them one of the roles.
func (s *Sheet) withRole(roles ...role) []int {
	return s.where(func(c int) bool {
		return slices.Contains(roles, s.roles[c]) && !s.unused[c] && (s.column(c).flags < s.column(c).filled || s.Width <= 3)
	})
}
