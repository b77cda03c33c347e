package grid

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"math/bits"
	"slices"

	"github.com/taut/taut/internal/unpack"
)

// Lines reads text a line at a time, whether lines end in LF, CRLF or CR.
type Lines struct {
	scanner *bufio.Scanner
	// Number is that of the line read last.
	Number int
	// Stray is the first line from which a lone NUL byte was dropped, or 0.
	Stray int
	// Budget is asked for the memory that a very long line will take.
	Budget Budget
	// Trim, if set, returns what is wanted of a line.
	Trim func(line []byte) ([]byte, error)
}

// NewLines returns the lines of r.
func NewLines(r io.Reader) *Lines {
	l := &Lines{scanner: bufio.NewScanner(r)}
	l.scanner.Buffer(make([]byte, longRow), MaxRow)
	l.scanner.Split(func(data []byte, atEOF bool) (advance int, line []byte, err error) {
		// The buffer doubles when half a line fills it.
		if advance, line, err = unpack.SplitLines(data, atEOF); advance == 0 && len(data) < MaxRow && bits.OnesCount(uint(len(data))) == 1 {
			err = l.Budget.Copies(data, 2)
		}
		return advance, line, err
	})
	return l
}

// LinesOf returns the lines of a text that is in memory.
func LinesOf(text []byte) *Lines {
	return NewLines(bytes.NewReader(text))
}

// Next returns the next line, valid until the next call, or io.EOF.
func (l *Lines) Next() ([]byte, error) {
	more := l.scanner.Scan()
	switch err := l.scanner.Err(); { // First, since a failed read leaves half a line.
	case errors.Is(err, bufio.ErrTooLong):
		return nil, Errorf(l.Number+1, "the line is over the limit of %d MB; check that this is a text file of rows", MaxRow>>20)
	case err != nil:
		return nil, err
	case !more:
		return nil, io.EOF
	}
	l.Number++
	line := l.scanner.Bytes()
	if at := bytes.IndexByte(line, 0); at >= 0 {
		// Tills do leave a NUL now and then. Several are damage, or not text.
		if line = slices.Delete(line, at, at+1); bytes.IndexByte(line, 0) >= 0 {
			return nil, Errorf(l.Number, "%w", ErrBinary)
		}
		l.Stray = cmp.Or(l.Stray, l.Number)
	}
	if l.Trim == nil {
		return line, nil
	}
	line, err := l.Trim(line)
	if err != nil {
		return nil, &LineError{l.Number, err}
	}
	return line, nil
}

// ErrBinary reports bytes that no text has.
var ErrBinary = errors.New("binary data where text was expected; export the data as CSV, or name its encoding with --encoding")

type delimited struct {
	lines     *Lines
	delimiter []byte
	cells     [][]byte
	text      []byte // the cells of a row with quotes, end to end
	ends      []int
}

// Delimited returns the rows of RFC 4180 text. A quote inside an unquoted cell
// is an ordinary character. The delimiter " " stands for any run of white space.
func Delimited(lines *Lines, delimiter string) func() (Row, error) {
	return (&delimited{lines: lines, delimiter: []byte(delimiter)}).next
}

func (d *delimited) next() (Row, error) {
	line, err := d.lines.Next()
	if err != nil {
		return Row{}, err
	}
	first := d.lines.Number
	if d.cells = d.cells[:0]; len(line) > longRow {
		if err := d.lines.Budget.Cells(line, string(d.delimiter)); err != nil {
			return Row{}, &LineError{first, err}
		}
	}
	switch {
	case bytes.IndexByte(line, '"') >= 0:
		if err := d.quoted(line); err != nil {
			return Row{}, err
		}
	case len(d.delimiter) > 1:
		d.cells = slices.AppendSeq(d.cells, bytes.SplitSeq(line, d.delimiter))
	case d.delimiter[0] == ' ':
		d.cells = append(d.cells, bytes.Fields(line)...)
	default:
		start, delimiter := 0, d.delimiter[0]
		for i, c := range line {
			if c == delimiter {
				d.cells = append(d.cells, line[start:i])
				start = i + 1
			}
		}
		d.cells = append(d.cells, line[start:])
	}
	if len(line) > MaxField {
		for _, cell := range d.cells {
			if len(cell) > MaxField {
				return Row{}, Errorf(first, "a cell is over the limit of %d MB; check the separator, or give --delimiter", MaxField>>20)
			}
		}
	}
	return Row{Cells: d.cells, Line: first}, nil
}

func (d *delimited) quoted(line []byte) (err error) {
	d.text, d.ends = d.text[:0], d.ends[:0]
	for more := true; more; {
		if line = bytes.TrimLeft(line, " "); len(line) == 0 || line[0] != '"' {
			var cell []byte
			cell, line, more = bytes.Cut(line, d.delimiter)
			d.text = append(d.text, cell...)
		} else {
			opened := d.lines.Number
			if line, err = d.unquote(line[1:]); err != nil {
				return err
			}
			var junk []byte
			if junk, line, more = bytes.Cut(line, d.delimiter); len(bytes.TrimSpace(junk)) > 0 {
				return Errorf(opened, `text follows the closing quote of a cell; quote the whole cell, and write a quote inside it as ""`)
			}
		}
		d.ends = append(d.ends, len(d.text))
	}
	start := 0
	for _, end := range d.ends {
		d.cells = append(d.cells, d.text[start:end])
		start = end
	}
	return nil
}

// unquote appends a quoted cell to d.text, and returns what follows it.
func (d *delimited) unquote(line []byte) (rest []byte, err error) {
	opened, start := d.lines.Number, len(d.text)
	for len(d.text)-start <= MaxField && len(d.text) <= MaxRow {
		part, rest, found := bytes.Cut(line, []byte{'"'})
		d.text = append(d.text, part...)
		switch {
		case found && (len(rest) == 0 || rest[0] != '"'):
			return rest, nil
		case found:
			d.text, line = append(d.text, '"'), rest[1:]
		default:
			d.text = append(d.text, '\n')
			if line, err = d.lines.Next(); errors.Is(err, io.EOF) {
				return nil, Errorf(opened, "a quote opens here and never closes; close it or remove it")
			} else if err != nil {
				return nil, err
			} else if err := d.lines.Budget.Cells(line, string(d.delimiter)); err != nil {
				return nil, &LineError{opened, err}
			}
		}
	}
	return nil, Errorf(opened, "a quote opens here and runs past the limit of %d MB for a cell; close it or remove it", MaxField>>20)
}

// IsComment reports whether text starts with #, % or // as a word of its own. Joined
// to a word, as in a hashtag or an order's number, they are part of a name.
func IsComment(text []byte) bool {
	n := 0
	for n < len(text) && text[n] == text[0] && (text[0] == '#' || text[0] == '%' || text[0] == '/') {
		n++
	}
	return n > 0 && (n > 1 || text[0] != '/') && (n == len(text) || text[n] == ' ' || text[n] == '\r' || text[n] == '\n')
}
