// Package arff reads Weka's attribute-relation format, dense or sparse, into a grid.
package arff

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/words"
)

// longPreamble is the length from which nothing but % comments is taken for the
// start of an ARFF file, whose @relation line is then out of sight.
const longPreamble = 32 << 10

// Starts reports whether text that begins with head is ARFF.
func Starts(head []byte) bool {
	for rest := head; ; {
		s := scanner{rest: rest}
		if s.more() {
			keyword := s.bare()
			return bytes.EqualFold(keyword, []byte("@relation")) && len(s.rest) > 0 && s.rest[0] <= ' '
		}
		end := bytes.IndexAny(s.rest, "\r\n")
		if end < 0 {
			return len(head) >= longPreamble && bytes.IndexByte(head, '%') >= 0
		}
		rest = s.rest[end:]
	}
}

type reader struct {
	lines      *grid.Lines
	attributes []attribute
	header     []grid.Row // the row of names, until it is returned
	afterData  []byte     // the rest of the @data line, until it is read

	cells      [][]byte
	text       []byte // the numbers of the row, respelt
	given      []int  // the cells that differ from their defaults, unless dense is set
	seen       []bool // by column, whether it is in given
	dense      bool
	weightless int // rows of weight 0
}

// Open reads the header. The first row of the grid names the attributes.
func Open(lines *grid.Lines) (*grid.Grid, error) {
	r := &reader{lines: lines, given: []int{}, dense: true}
	if err := r.readHeader(); err != nil {
		return nil, err
	}
	g := &grid.Grid{Next: r.next, Warnings: r.warnings, Format: "ARFF", Header: true, Records: true}
	for _, a := range r.attributes {
		g.Columns, r.cells = append(g.Columns, a.Column), append(r.cells, []byte(a.name))
	}
	r.header, r.seen = []grid.Row{{Cells: r.cells, Line: lines.Number}}, make([]bool, len(r.cells))
	return g, nil
}

// line returns the next line that holds more than a comment.
func (r *reader) line() (s scanner, err error) {
	for s.rest, r.afterData = r.afterData, nil; err == nil; s.rest, err = r.lines.Next() {
		// The scanner is a copy, since the commas that lead a row count to a loose one.
		if probe := s; probe.more() {
			break
		}
	}
	return s, err
}

func (r *reader) readHeader() error {
	for {
		s, err := r.line()
		if errors.Is(err, io.EOF) {
			return grid.Errorf(r.lines.Number, "the file ends before its @data line, so it has no transactions; copy it again")
		} else if err != nil {
			return err
		}
		s.more()
		switch keyword := strings.ToLower(string(s.bare())); {
		case keyword == "@relation":
		case keyword == "@attribute":
			a, err := parseAttribute(&s)
			if err != nil {
				return &grid.LineError{Line: r.lines.Number, Err: err}
			}
			r.attributes = append(r.attributes, a)
		case keyword == "@data" && len(r.attributes) > 0:
			r.afterData = s.rest
			return nil
		default:
			return grid.Errorf(r.lines.Number, "expected an @attribute line; mend the header")
		}
	}
}

func (r *reader) next() (grid.Row, error) {
	if header := r.header; header != nil {
		r.header = nil
		return header[0], nil
	}
	for {
		s, err := r.line()
		if err != nil {
			return grid.Row{}, err
		}
		row, counts, err := r.readRow(s)
		if err != nil {
			s.loose = true
			var looseErr error
			if row, counts, looseErr = r.readRow(s); looseErr != nil {
				return grid.Row{}, &grid.LineError{Line: r.lines.Number, Err: err}
			}
		}
		if counts {
			return row, nil
		}
		r.weightless++
	}
}

// readRow reads a line of data. A row of weight 0 does not count.
func (r *reader) readRow(s scanner) (row grid.Row, counts bool, err error) {
	row, r.text = grid.Row{Cells: r.cells, Line: r.lines.Number}, r.text[:0]
	if s.take('{') {
		err = r.readSparse(&s)
		row.Given = r.given
	} else {
		err = r.readDense(&s)
	}
	s.loose = false
	weighted := err == nil && s.take('{')
	if weighted {
		row.Weight, err = readWeight(&s)
	}
	if err == nil && s.more() {
		err = fmt.Errorf("the row has more than %s; quote the values that hold commas or spaces", words.Count(len(r.cells), "value"))
	}
	return row, !weighted || row.Weight > 0, err
}

func (r *reader) readDense(s *scanner) error {
	r.dense = true
	for i := range r.cells {
		present := s.more() && s.rest[0] != '{' && s.rest[0] != '}'
		if s.loose {
			present = i == 0 || s.comma()
		}
		if !present {
			return fmt.Errorf("the row has %s, and needs %d; mend it, or copy the file again", words.Count(i, "value"), len(r.cells))
		}
		if err := r.readCell(s, i); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readCell(s *scanner, i int) error {
	value, err := s.word()
	if err == nil {
		r.cells[i], err = r.attributes[i].cell(value, &r.text)
	}
	return err
}

// resetCells gives each cell its default. After a sparse row, that costs only
// as much as the row gave.
func (r *reader) resetCells() {
	if r.dense {
		for i := range r.cells {
			r.cells[i] = r.attributes[i].omitted
		}
	}
	for _, i := range r.given {
		r.cells[i], r.seen[i] = r.attributes[i].omitted, false
	}
	r.given, r.dense = r.given[:0], false
}

func (r *reader) readSparse(s *scanner) error {
	for r.resetCells(); !s.take('}'); s.comma() {
		strict := scanner{rest: s.rest} // A space ends the number, even in a loose row.
		if !strict.more() {
			return errors.New("the sparse row has no closing brace; mend it, or copy the file again")
		}
		index := strict.bare()
		i, err := strconv.Atoi(string(index))
		switch s.rest = strict.rest; {
		case err != nil || i < 0 || i >= len(r.cells):
			return fmt.Errorf("%s is no attribute number; they run from 0 to %d", words.Quote(string(index)), len(r.cells)-1)
		case r.seen[i]:
			return fmt.Errorf("attribute %d comes twice in the row; remove one", i)
		case !strict.more() || strict.take('}'):
			return fmt.Errorf("attribute %d has no value; add it, or write ? for none", i)
		}
		r.given, r.seen[i] = append(r.given, i), true
		if err := r.readCell(s, i); err != nil {
			return err
		}
	}
	return nil
}

// readWeight reads a row's weight, from after its opening brace.
func readWeight(s *scanner) (uint32, error) {
	text, err := s.word()
	weight, notNumber := strconv.ParseFloat(string(text), 64)
	if cmp.Or(err, notNumber) != nil || !s.take('}') || weight != math.Trunc(weight) || weight < 0 || weight > math.MaxUint32 {
		return 0, fmt.Errorf("the row's weight is %s; it says how many times the row occurred, so make it a whole number in braces, up to %d", words.Quote(string(text)), uint32(math.MaxUint32))
	}
	return uint32(weight), nil
}

func (r *reader) warnings() []string {
	if r.weightless == 0 {
		return nil
	}
	return []string{"dropped " + words.Count(r.weightless, "row") + " of weight 0"}
}
