// Package output writes rows in every tabular format, keeping users' text as text.
package output

import (
	"cmp"
	"context"
	"io"
	"sync"
	"sync/atomic"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/par"
)

// Formats are those that any table can take. The first is the default.
var Formats = []string{"table", "csv", "tsv", "jsonl", "json", "markdown", "xlsx", "parquet"}

// A Kind says which field of a Cell a column uses, and how people read it.
type Kind int

// The kinds of column.
const (
	Text  Kind = iota
	Items      // a set of names
	Path       // a sequence of names, in Items
	Int
	Float
	Share  // a Float that people read as a percentage
	Bool   // true unless Int is 0
	Figure // Text that is set like a number; for the table format alone
)

// A Column has the name that programs see.
type Column struct {
	Name    string
	Kind    Kind
	Meaning string // in plain words, for the sheet that tells about a workbook
	Pattern string // the number format in a workbook, if not the usual one
	Empty   string // what people read for no items
	Extra   bool   // left out of the table format, for room
}

// A Cell is one value.
type Cell struct {
	Items []uint32
	Text  string
	Int   int
	Float float64
}

// A Fact is a line of the sheet that tells where a workbook came from.
type Fact struct{ Name, Value string }

// A Table describes rows.
type Table struct {
	Title   string // "rules"
	Columns []Column
	Names   []string // of the numbers in Items
	About   []Fact
	Notes   []string // above the header in a workbook: a heading, then paragraphs
}

// A Target is where rows go.
type Target struct {
	io.Writer
	Format   string
	Terminal bool // control characters must not reach it
	Width    int  // for the table format
}

// A backend takes rows one at a time, for the formats that are not lines of text.
type backend interface {
	add(cells []Cell) error
	finish() error
}

// A Sink takes rows from any number of workers.
type Sink struct {
	mu      sync.Mutex
	w       io.Writer
	lines   *lineFormat // or else
	backend backend
	started bool
	workers []*buffer
}

type buffer struct {
	text    []byte
	cells   []Cell
	numbers floats
}

const flushSize = 64 << 10

// New starts a table, which Close ends.
func New(to Target, t Table, threads int) *Sink {
	s := newSink(to.Writer, t, threads, nil)
	switch to.Format {
	case "table":
		s.backend = newScreen(to, t)
	case "xlsx":
		s.backend = (&workbook{to: to}).begin(t)
	case Arrays:
		s.backend = newArrays(to, t)
	case "parquet":
		s.backend = newParquet(to, t)
	default:
		s.lines = newLineFormat(to, t)
	}
	return s
}

func newSink(w io.Writer, t Table, threads int, rows backend) *Sink {
	s := &Sink{w: w, backend: rows, workers: par.PerWorker[buffer](threads)}
	for _, b := range s.workers {
		b.cells = make([]Cell, len(t.Columns), len(t.Columns)+2) // Padded, like the buffer.
	}
	return s
}

// Cells returns the row that a worker fills in before it calls Write.
func (s *Sink) Cells(worker int) []Cell { return s.workers[worker].cells }

// Write adds the worker's row. One worker's rows keep their order.
func (s *Sink) Write(worker int) error {
	b := s.workers[worker]
	if s.lines == nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		return s.backend.add(b.cells)
	}
	if b.text = s.lines.appendRow(b.text, b.cells, &b.numbers); len(b.text) < flushSize {
		return nil
	}
	return s.flush(b)
}

func (s *Sink) flush(b *buffer) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	text := b.text
	if b.text = b.text[:0]; len(text) == 0 {
		return nil
	}
	if !s.started {
		s.started, text = true, append([]byte(s.lines.head), text[len(s.lines.between):]...)
	}
	_, err := s.w.Write(text)
	return err
}

// WriteAll adds n rows in order, formatting them on every core. fill sets the
// cells of row i.
func (s *Sink) WriteAll(ctx context.Context, n int, fill func(worker, i int, cells []Cell)) error {
	const block = 512 // Its text stays in cache until it is written.
	stage := job.Begin(ctx, "writing", "rows", int64(n))
	workers := len(s.workers)
	if s.lines == nil {
		workers = 1
	}
	var failed error
	written, turn := 0, sync.NewCond(new(sync.Mutex))
	var taken atomic.Int64
	par.Do(min(workers, (n+block-1)/block), func(w int) {
		for b, err := s.workers[w], error(nil); err == nil; {
			lo := int(taken.Add(block)) - block
			if lo >= n {
				return
			}
			hi := min(lo+block, n)
			for i := lo; i < hi && err == nil; i++ {
				if fill(w, i, b.cells); i%16 == 0 && ctx.Err() != nil {
					err = job.Err(ctx)
				} else if s.lines == nil {
					err = s.backend.add(b.cells)
				} else {
					b.text = s.lines.appendRow(b.text, b.cells, &b.numbers)
				}
			}
			// One worker writes while the others format.
			for turn.L.Lock(); err == nil && failed == nil && written < lo; {
				turn.Wait()
			}
			if err = cmp.Or(failed, err); err == nil {
				err = s.flush(b)
			}
			failed, written = err, hi
			turn.L.Unlock()
			turn.Broadcast()
			stage.Add(hi - lo)
		}
	})
	return failed
}

// Close writes what is left.
func (s *Sink) Close() error {
	if s.lines == nil {
		return s.backend.finish()
	}
	for _, b := range s.workers {
		if err := s.flush(b); err != nil {
			return err
		}
	}
	end := s.lines.foot
	if !s.started {
		end = s.lines.head + end
	}
	_, err := io.WriteString(s.w, end)
	return err
}

// Write writes a whole table of n rows.
func Write(ctx context.Context, to Target, t Table, threads, n int, fill func(worker, i int, cells []Cell)) error {
	if to.Format == "xlsx" {
		return WriteWorkbook(ctx, to, Sheet{t, n, fill})
	}
	s := New(to, t, threads)
	if err := s.WriteAll(ctx, n, fill); err != nil {
		return err
	}
	return s.Close()
}
