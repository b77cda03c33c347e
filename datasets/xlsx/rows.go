package xlsx

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/words"
)

const maxColumns = 16384

var errLongCell = fmt.Errorf("a cell is over the limit of %d MB", grid.MaxField>>20)

// A rowReader streams the rows of a sheet.
type rowReader struct {
	*book
	part    *part
	row     grid.Row
	waiting bool   // row is read, and follows the gap that was returned last
	text    []byte // the row's cells, end to end
	value   []byte // the current cell, as the file has it
	unsaved int    // the first row with a formula whose result is not in the file
}

func (b *book) rows(s sheet) (*rowReader, error) {
	p, err := b.open(s.file)
	if err != nil {
		return nil, err
	}
	for name := range p.children {
		if name == "sheetData" {
			break
		}
	}
	return &rowReader{book: b, part: p}, nil
}

// next returns a row without its trailing empty cells. The rows that the file
// skips come as one empty row.
func (r *rowReader) next() (grid.Row, error) {
	if r.waiting {
		r.waiting = false
		return r.row, nil
	}
	p, after := r.part, r.row.Line+1
	for name := ""; name != "row"; {
		if name = p.child(2); name == "" {
			return grid.Row{}, cmp.Or(p.finish(), io.EOF)
		}
	}
	r.row.Line = after
	if n, err := strconv.Atoi(p.attr("r")); err == nil {
		r.row.Line = n
	}
	if r.row.Line < after {
		return grid.Row{}, &grid.LineError{Line: after, Err: damaged(fmt.Errorf("row %d comes twice, or out of order", r.row.Line))}
	}
	if err := r.readCells(); err != nil || p.err != nil {
		return grid.Row{}, &grid.LineError{Line: r.row.Line, Err: cmp.Or(p.err, err)}
	}
	if r.waiting = r.row.Line > after; r.waiting {
		return grid.Row{Line: after}, nil
	}
	return r.row, nil
}

func (r *rowReader) readCells() (err error) {
	r.row.Cells, r.text = r.row.Cells[:0], r.text[:0]
	column := 0 // from 1
	for name := range r.part.children {
		if name != "c" {
			continue
		}
		column++
		if place := r.part.attr("r"); place != "" {
			column = columnOf(place)
		}
		if column < 1 || column > maxColumns {
			return damaged(errors.New("a cell is in no column from A to XFD"))
		}
		start := len(r.text)
		if r.text, err = r.appendCell(r.text); err != nil {
			return damaged(fmt.Errorf("column %d: %w", column, err))
		}
		switch {
		case len(r.text) == start:
			continue
		case len(r.text) > grid.MaxRow:
			return fmt.Errorf("the row is over the limit of %d MB; check that the sheet holds transactions", grid.MaxRow>>20)
		case column <= len(r.row.Cells) && r.row.Cells[column-1] != nil:
			return damaged(fmt.Errorf("column %d comes twice", column))
		}
		for len(r.row.Cells) < column {
			r.row.Cells = append(r.row.Cells, nil)
		}
		r.row.Cells[column-1] = r.text[start:len(r.text):len(r.text)]
	}
	return nil
}

// columnOf returns 28 for AB7.
func columnOf(place string) (column int) {
	for _, c := range []byte(place) {
		if c |= 'a' - 'A'; c < 'a' || c > 'z' || column > maxColumns {
			break
		}
		column = 26*column + int(c-'a') + 1
	}
	return column
}

// appendCell appends the current cell as text.
func (r *rowReader) appendCell(dst []byte) ([]byte, error) {
	p, formula, saved := r.part, false, false
	kind, style := p.attr("t"), p.attr("s")
	r.value = r.value[:0]
	for name := range p.children {
		switch name {
		case "v":
			r.value, saved = p.appendText(r.value[:0]), true
		case "is":
			kind, r.value = "inlineStr", p.appendString(r.value[:0])
		case "f":
			formula = true
		}
	}
	value := bytes.TrimSpace(r.value)
	switch {
	case len(r.value) > grid.MaxField:
		return nil, errLongCell
	case kind == "str" && saved || kind == "inlineStr":
		return append(dst, unescape(r.value)...), nil
	case len(value) == 0:
		if formula {
			r.unsaved = cmp.Or(r.unsaved, r.row.Line)
		}
		return dst, nil
	case kind == "s":
		i, err := strconv.Atoi(string(value))
		if err != nil || i < 0 || i >= len(r.ends) {
			return nil, fmt.Errorf("there is no shared string %s", words.Quote(string(value)))
		}
		return append(dst, r.sharedString(i)...), nil
	case kind == "b" && (string(value) == "0" || string(value) == "false"):
		return append(dst, "FALSE"...), nil
	case kind == "b":
		return append(dst, "TRUE"...), nil
	case kind == "d":
		return r.formatOf(style).appendISO(dst, value), nil
	}
	return r.formatOf(style).appendNumber(dst, value, r.from1904), nil
}

func (r *rowReader) warnings() []string {
	if r.unsaved == 0 {
		return nil
	}
	return []string{fmt.Sprintf("formulas with no saved result were read as empty, the first on line %d; open the workbook and save it to work them out", r.unsaved)}
}
