package jsonrows

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/taut/taut/datasets/internal/grid"
)

// A record is the value that makes one row.
type record struct {
	value
	line int
}

// recordSize is what a record takes beside its text, in bytes.
const recordSize = 32

// A source returns records, each valid until the next, and then io.EOF.
type source func() (record, error)

// A stream cuts text into records without holding more than one: the values that
// follow each other, or the elements of the one array that the text is.
type stream struct {
	text    io.Reader
	budget  grid.Budget
	decoder *json.Decoder
	inArray bool
	raw     json.RawMessage

	held    []byte // what the decoder has read, from offset on
	room    []byte // in which it lies
	asked   int    // its length when the budget was asked last
	offset  int64
	line    int // at offset
	afterCR bool
}

func newStream(text io.Reader, wholeArray bool, budget grid.Budget) (*stream, error) {
	s := &stream{text: text, budget: budget, inArray: wholeArray, line: 1}
	if s.decoder = json.NewDecoder(s); wholeArray {
		if _, err := s.decoder.Token(); err != nil {
			return nil, s.explain(err)
		}
	}
	return s, nil
}

// Read feeds the decoder, which knows no lines and would hold a value of any size.
func (s *stream) Read(p []byte) (int, error) {
	if len(s.held) > grid.MaxRow {
		return 0, errLongValue
	}
	if len(s.held) > s.asked+s.asked/4 { // The decoder's buffer doubles, and the value is copied twice.
		if err := s.budget.Copies(s.held, 6); err != nil {
			return 0, &grid.LineError{Line: s.line, Err: err}
		}
		s.asked = len(s.held)
	}
	n, err := s.text.Read(p[:min(len(p), 64<<10)])
	if len(s.held)+n > cap(s.held) { // Garbage would make the heap twice the size of the transactions.
		if cap(s.room) < len(s.held)+n {
			s.room = make([]byte, 0, len(s.held)+len(s.held)/4+2*n)
		}
		s.held = append(s.room, s.held...)
	}
	s.held = append(s.held, p[:n]...)
	return n, err
}

var errLongValue = fmt.Errorf("a JSON value is over the limit of %d MB for a row; write the rows as one array, or one on each line", grid.MaxRow>>20)

// advance counts the lines up to an offset in the text.
func (s *stream) advance(to int64) {
	n := to - s.offset
	for _, c := range s.held[:n] {
		if c == '\r' || c == '\n' && !s.afterCR {
			s.line++
		}
		s.afterCR = c == '\r'
	}
	s.held, s.offset = s.held[n:], to
}

func (s *stream) next() (record, error) {
	if s.inArray && !s.decoder.More() {
		return record{}, s.endArray()
	}
	if err := s.decoder.Decode(&s.raw); errors.Is(err, io.EOF) && !s.inArray {
		return record{}, io.EOF
	} else if err != nil {
		return record{}, s.explain(err)
	}
	s.advance(s.decoder.InputOffset() - int64(len(s.raw)))
	return record{value(s.raw), s.line}, nil
}

// endArray checks that the array closes, and that nothing follows.
func (s *stream) endArray() error {
	if _, err := s.decoder.Token(); err != nil {
		return s.explain(err)
	}
	s.inArray = false
	r, err := s.next()
	if err == nil {
		return grid.Errorf(r.line, "more follows the array that holds the rows; join the arrays, or give each its own file")
	}
	return err
}

// explain adds a remedy, and the line on which the value at fault begins.
func (s *stream) explain(err error) error {
	s.advance(s.decoder.InputOffset())
	s.advance(s.offset + int64(len(s.held)-len(bytes.TrimLeft(s.held, ", \t\r\n"))))
	var syntax *json.SyntaxError
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return grid.Errorf(s.line, "the JSON ends before its brackets close; copy the file again")
	case errors.As(err, &syntax):
		return grid.Errorf(s.line, "the JSON that begins here is not valid: %w; %s", err, remedy)
	case errors.Is(err, errLongValue):
		return &grid.LineError{Line: s.line, Err: err}
	}
	return err
}

// replay returns the records, and then those of rest, if it is not nil.
func replay(records []record, rest source) source {
	return func() (record, error) {
		switch {
		case len(records) > 0:
			r := records[0]
			records = records[1:]
			return r, nil
		case rest == nil:
			return record{}, io.EOF
		}
		return rest()
	}
}

// sampleSize is how much JSON is looked at to find the columns.
const sampleSize = 4 << 20

// takeSample returns copies of the first records: all, or at least two.
func takeSample(next source) ([]record, error) {
	var sample []record
	for size := 0; size < sampleSize || len(sample) < 2; {
		r, err := next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		sample, size = append(sample, record{bytes.Clone(r.value), r.line}), size+len(r.value)+recordSize
	}
	return sample, nil
}
