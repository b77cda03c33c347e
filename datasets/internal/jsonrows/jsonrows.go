// Package jsonrows reads JSON into a grid. The rows are the values of JSON Lines,
// the elements of one array, or what one object wraps. An array of names is a row
// of cells, and an object is a row with a column for each field.
package jsonrows

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/lazy"
)

const remedy = `write each row as an array of names, as in ["tea","jam"], or each as an object`

// Comments and code fences are no JSON, but text that has them before JSON is
// better refused as that than read as something else.
var start = lazy.Regexp(`^(\s|(#|//|\x60{3})[^\r\n]*)*(\[\s*(["\[\]]|\{\s*["}]|(null|true|false)\s*[,\]]|-?[\d.]+\s*(\]|,\s*-?[\d.]+\s*(,|\]\s*(\[|$))|,\s*("|null)))|(\{\s*\}\s*)*\{\s*")`)

// Starts reports whether text that begins with head is JSON.
func Starts(head []byte) bool {
	head = bytes.TrimSpace(head[:min(len(head), 32<<10)])
	return len(head) > 0 && bytes.ContainsAny(head[:1], "#/`[{") && start().Match(head)
}

// Open reads the first rows, which decide the columns.
func Open(text io.Reader, budget grid.Budget) (*grid.Grid, error) {
	const headSize = 256 << 10
	buffered := bufio.NewReaderSize(text, headSize)
	head, err := buffered.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	wholeArray := isWholeArray(head)
	s, err := newStream(buffered, wholeArray, budget)
	if err != nil {
		return nil, err
	}
	sample, err := takeSample(s.next)
	if err != nil {
		return nil, err
	}
	if len(sample) == 1 && !wholeArray && sample[0].isObject() {
		if sample, err = unwrap(sample[0], budget); err != nil {
			return nil, err
		}
	}
	g := &grid.Grid{Format: "JSON", Records: true}
	if slices.ContainsFunc(sample, holdsObject) {
		return g, openTable(g, sample, s.next, budget)
	}
	g.Next, g.Listed = (&lists{source: replay(sample, s.next), budget: budget}).next, true
	return g, nil
}

// isWholeArray reports whether the text is one array of rows, and not an array on each line.
func isWholeArray(head []byte) bool {
	head = bytes.TrimSpace(head)
	inside, isArray := bytes.CutPrefix(head, []byte("["))
	if inside = bytes.TrimSpace(inside); !isArray || len(inside) == 0 || !value(inside).isNested() {
		return false
	}
	line, rest, _ := bytes.Cut(head, []byte("\n"))
	return len(rest) == 0 || !json.Valid(line)
}

// holdsObject reports whether a record is an object, or an array of them.
func holdsObject(r record) bool {
	return r.isObject() || r.isArray() && r.first() != nil && r.first().isObject()
}

// lists reads rows that are arrays of names.
type lists struct {
	source source
	budget grid.Budget
	cells  [][]byte
	text   []byte
}

func (l *lists) next() (grid.Row, error) {
	r, err := l.source()
	if err != nil {
		return grid.Row{}, err
	}
	if !r.isArray() {
		return grid.Row{}, grid.Errorf(r.line, "this is no JSON array; %s", remedy)
	}
	if err := l.budget.Cells(r.value, ","); err != nil {
		return grid.Row{}, &grid.LineError{Line: r.line, Err: err}
	}
	l.cells, l.text = l.cells[:0], l.text[:0]
	for e := range r.elements() {
		start := len(l.text)
		switch {
		case e.isNested():
			return grid.Row{}, grid.Errorf(r.line, "an item is itself an array or object; %s", remedy)
		case e.kind() == grid.Number: // Here it is a name, and keeps its spelling.
			l.text = append(l.text, e...)
		default:
			l.text = e.appendTo(l.text)
		}
		if len(l.text)-start > grid.MaxField {
			return grid.Row{}, &grid.LineError{Line: r.line, Err: grid.ErrLongField}
		}
		l.cells = append(l.cells, l.text[start:])
	}
	return grid.Row{Cells: l.cells, Line: r.line}, nil
}

// Valid reports whether each of the first lines of head is JSON.
func Valid(head []byte) bool {
	lines := bytes.SplitN(head, []byte("\n"), 51)
	return !slices.ContainsFunc(lines[:min(len(lines), 50)], func(line []byte) bool { return len(bytes.TrimSpace(line)) > 0 && !json.Valid(line) })
}
