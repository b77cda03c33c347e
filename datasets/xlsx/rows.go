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

// A rowReader streams the rows of a sheet.
type rowReader struct {
	*book
	doubts
	sheet   sheet
	part    *part
	merges  merges
	row     grid.Row
	waiting bool   // row is read, and follows the gap that was returned last
	text    []byte // the row's cells, end to end
	value   []byte // the current cell, as the file has it

	sawResult  bool  // of a formula, other than 0
	hasResults *bool // anywhere in the sheet; nil until that matters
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
	return &rowReader{book: b, sheet: s, part: p}, nil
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
	if err := r.merges.fill(&r.row); err != nil {
		return grid.Row{}, &grid.LineError{Line: r.row.Line, Err: err}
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
		switch r.text, err = r.appendCell(r.text); {
		case err != nil:
			return fmt.Errorf("column %d: %w", column, err)
		case len(r.text) == start:
			continue
		case len(r.text)-start > grid.MaxField:
			return fmt.Errorf("column %d: %w", column, grid.ErrLongField)
		case len(r.text) > grid.MaxRow:
			return grid.ErrLongRow
		case column <= len(r.row.Cells) && r.row.Cells[column-1] != nil:
			return damaged(fmt.Errorf("column %d comes twice", column))
		}
		put(&r.row, column, r.text[start:len(r.text):len(r.text)])
	}
	return nil
}

// put sets the cell of a column, counted from 1.
func put(row *grid.Row, column int, cell []byte) {
	for len(row.Cells) < column {
		row.Cells = append(row.Cells, nil)
	}
	row.Cells[column-1] = cell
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
	if formula && string(value) == "0" && r.stale && kind != "b" {
		if r.calculated() {
			r.zeros.add(r.row.Line)
		} else {
			value, saved = nil, false
		}
	} else if formula && len(value) > 0 {
		r.sawResult = true
	}
	switch {
	case len(r.value) > grid.MaxField:
		return nil, grid.ErrLongField
	case kind == "inlineStr":
		return append(dst, r.value...), nil
	case kind == "str" && saved:
		return append(dst, unescape(r.value)...), nil
	case len(value) == 0:
		if formula {
			r.unsaved.add(r.row.Line)
		}
		return dst, nil
	case kind == "e":
		r.addError(r.row.Line, value)
		return dst, nil
	case kind == "s":
		i, err := strconv.Atoi(string(value))
		if err != nil || i < 0 || i >= len(r.ends) {
			return nil, damaged(fmt.Errorf("there is no shared string %s", words.Quote(string(value))))
		}
		return append(dst, r.sharedString(i)...), nil
	case kind == "b" && (string(value) == "0" || string(value) == "false"):
		return append(dst, "FALSE"...), nil
	case kind == "b":
		return append(dst, "TRUE"...), nil
	}
	f := r.formatOf(style)
	if f.name != "" {
		r.named.add(r.row.Line)
	}
	if kind == "d" {
		return f.appendISO(dst, value), nil
	}
	return f.appendNumber(dst, value, r.from1904), nil
}
