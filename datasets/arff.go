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
	"github.com/taut/taut/internal/words"
)

// An attribute is a column of an ARFF file.
type attribute struct {
	name    string
	values  []string // of a nominal attribute
	numeric bool
}

// isFlag reports whether the attribute says only that something is present.
func (a *attribute) isFlag() bool {
	if len(a.values) == 1 {
		return true
	}
	if len(a.values) != 2 {
		return false
	}
	x, okX := parseFlag(a.values[0])
	y, okY := parseFlag(a.values[1])
	return okX && okY && x != y && (!isInteger(a.values[0]) || slices.Contains(a.values, "1"))
}

type arffReader struct {
	lines      *grid.Lines
	attributes []attribute
	omitted    [][]byte // what each column holds when a sparse row leaves it out
	cells      [][]byte
	given      []int // the columns that the last sparse row gave; nil after a dense row
	sparse     bool
}

// readARFF reads Weka's format, dense or sparse, as a table unless told otherwise.
func (l *loader) readARFF(lines *grid.Lines) error {
	a := &arffReader{lines: lines}
	if err := a.readHeader(); err != nil {
		return err
	}
	header := make([]string, len(a.attributes))
	for i, attr := range a.attributes {
		header[i] = l.names.clean(attr.name)
	}
	s := &sheet{loader: l, Grid: &grid.Grid{Next: a.next, Format: "ARFF"}, header: header, width: len(header)}
	if err := s.peek(); err != nil {
		return err
	}
	s.body = s.sample
	if l.opts.Layout != "" && l.opts.Layout != Table || len(l.opts.Item)+len(l.opts.Rank) > 0 {
		return s.read()
	}
	// Beside other attributes, "no" is a value like any other, but a zero is not.
	allFlags := !slices.ContainsFunc(a.attributes, func(a attribute) bool { return !a.isFlag() })
	kinds := make([]columnKind, len(header))
	var always []int
	for i, attr := range a.attributes {
		switch {
		case len(attr.values) == 1:
			kinds[i] = presence
		case attr.isFlag() && (allFlags || isInteger(attr.values[0])), attr.numeric && a.sparse:
			kinds[i] = flag
		case attr.numeric:
			kinds[i] = flagOrNumber
		case attr.values != nil:
			kinds[i] = nominal
		}
		if on, _ := parseFlag(string(a.omitted[i])); on || kinds[i] != flag && len(a.omitted[i]) > 0 {
			always = append(always, i)
		}
	}
	l.note("ARFF")
	var columns []int
	return s.readTable(kinds, func() []int {
		if !s.live || a.given == nil {
			return nil
		}
		columns = append(append(columns[:0], always...), a.given...)
		return append(columns, 0)[:len(columns)] // Not nil, even when empty.
	})
}

func (a *arffReader) line() ([]byte, error) {
	for {
		line, err := a.lines.Next()
		if line = bytes.TrimSpace(line); err != nil || len(line) > 0 && line[0] != '%' {
			return line, err
		}
	}
}

func (a *arffReader) readHeader() error {
	for {
		line, err := a.line()
		if errors.Is(err, io.EOF) {
			return grid.Errorf(a.lines.Number, "the file ends before its @data line, so it has no transactions; copy it again")
		} else if err != nil {
			return err
		}
		keyword, rest, _ := arffValue(line, " \t")
		switch strings.ToLower(string(keyword)) {
		case "@relation":
		case "@attribute":
			err = a.readAttribute(rest)
		case "@data":
			if a.cells = slices.Clone(a.omitted); len(a.cells) > 0 {
				return nil
			}
			fallthrough
		default:
			err = errors.New("expected an @attribute line; mend the header")
		}
		if err != nil {
			return &grid.LineError{Line: a.lines.Number, Err: err}
		}
	}
}

func (a *arffReader) readAttribute(text []byte) error {
	name, rest, err := arffValue(text, " \t{")
	if err != nil {
		return err
	}
	attr, omitted := attribute{name: string(name)}, ""
	kind, _, _ := arffValue(rest, " \t[(")
	switch kind := strings.ToLower(string(kind)); {
	case strings.HasPrefix(kind, "{"):
		for rest = bytes.TrimSpace(rest); len(rest) > 0 && rest[0] != '}'; {
			var value []byte
			if value, rest, err = arffValue(rest[1:], ",}"); err != nil {
				return err
			}
			attr.values = append(attr.values, string(value))
		}
		if len(attr.values) > 1 {
			omitted = attr.values[0]
		}
	case kind == "numeric" || kind == "real" || kind == "integer":
		attr.numeric, omitted = true, "0"
	case kind != "string" && kind != "date":
		return fmt.Errorf("attribute type %s cannot be read; use a nominal, numeric, string or date attribute", words.Quote(kind))
	}
	a.attributes, a.omitted = append(a.attributes, attr), append(a.omitted, []byte(omitted))
	return nil
}

// arffValue returns the value that text starts with, and the rest from the next
// of the stop characters. A % outside quotes starts a comment.
func arffValue(text []byte, stop string) (value, rest []byte, err error) {
	text = bytes.TrimLeft(text, " \t")
	if len(text) == 0 || text[0] != '\'' && text[0] != '"' {
		for i, c := range text {
			if c == '%' {
				return bytes.TrimSpace(text[:i]), nil, nil
			}
			if strings.IndexByte(stop, c) >= 0 {
				return bytes.TrimSpace(text[:i]), text[i:], nil
			}
		}
		return text, nil, nil
	}
	for i := 1; i < len(text); i++ {
		c := text[i]
		if c == text[0] {
			if rest = bytes.TrimLeft(text[i+1:], " "); len(rest) > 0 && rest[0] == '%' {
				rest = nil
			}
			return value, rest, nil
		}
		if c == '\\' && i+1 < len(text) {
			i++
			if c = text[i]; strings.IndexByte("nrt", c) >= 0 {
				c = "\n\r\t"[strings.IndexByte("nrt", c)]
			}
		}
		value = append(value, c)
	}
	return nil, nil, errors.New("a quote opens here and never closes; close it or remove it")
}

func (a *arffReader) next() (grid.Row, error) {
	line, err := a.line()
	if err != nil {
		return grid.Row{}, err
	}
	if line[0] == '{' {
		err = a.sparseRow(line)
	} else {
		err = a.denseRow(line)
	}
	if err != nil {
		return grid.Row{}, &grid.LineError{Line: a.lines.Number, Err: err}
	}
	return grid.Row{Cells: a.cells, Line: a.lines.Number}, nil
}

var errWeight = errors.New("the row has a weight, and transactions have none; remove it, or repeat the row")

func (a *arffReader) denseRow(rest []byte) (err error) {
	a.given = nil
	for i := range a.cells {
		if i > 0 && (len(rest) == 0 || rest[0] != ',' && rest[0] != '\t') {
			return fmt.Errorf("the row has %s, and needs %d; mend it, or copy the file again", words.Count(i, "value"), len(a.cells))
		}
		if a.cells[i], rest, err = arffValue(rest[min(i, 1):], ",\t"); err != nil {
			return err
		}
	}
	if rest = bytes.Trim(rest, ", \t"); bytes.HasPrefix(rest, []byte("{")) {
		return errWeight
	} else if len(rest) > 0 {
		return fmt.Errorf("the row has more than %d values; quote the values that hold commas", len(a.cells))
	}
	return nil
}

func (a *arffReader) sparseRow(rest []byte) error {
	if a.given == nil {
		copy(a.cells, a.omitted)
		a.given = []int{}
	}
	for _, i := range a.given {
		a.cells[i] = a.omitted[i]
	}
	a.given, a.sparse = a.given[:0], true
	for len(rest) > 0 && rest[0] != '}' {
		index, after, _ := arffValue(rest[1:], " \t}")
		if rest = after; len(index) == 0 {
			break
		}
		i, err := strconv.Atoi(string(index))
		if err != nil || i < 0 || i >= len(a.cells) {
			return fmt.Errorf("%s is no attribute number; they run from 0 to %d", words.Quote(string(index)), len(a.cells)-1)
		}
		if a.cells[i], rest, err = arffValue(rest, ",}"); err != nil {
			return err
		}
		a.given = append(a.given, i)
	}
	if len(rest) == 0 || rest[0] != '}' {
		return errors.New("the sparse row has no closing brace; mend it, or copy the file again")
	}
	if after, _, _ := arffValue(rest[1:], ""); len(after) > 0 {
		return errWeight
	}
	return nil
}
