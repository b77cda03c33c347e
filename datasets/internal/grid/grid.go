// Package grid is what the containers have in common: rows of text cells.
package grid

import (
	"fmt"
	"io"
)

// Limits that keep a damaged or hostile file from exhausting memory.
const (
	MaxField = 1 << 20  // bytes in a cell or a name
	MaxRow   = 64 << 20 // bytes in a row of cells
)

// ListSeparator joins the elements of a list that a container holds in one cell.
const ListSeparator = "\x1f"

// A Row is valid until the next one is read.
type Row struct {
	Cells [][]byte
	Line  int
}

// A Grid is a sequence of rows.
type Grid struct {
	// Next returns io.EOF after the last row.
	Next func() (Row, error)
	// Close, if set, frees what Next holds.
	Close func()
	// Warnings, if set, returns what was doubtful in the rows read.
	Warnings func() []string
	// Format names the container for the user: "comma-separated".
	Format string
	// Header is set when the first row is known to name the columns.
	Header bool
	// Padded is set when rows omit their trailing empty cells.
	Padded bool
	// Lists marks the columns whose cells are joined by ListSeparator.
	Lists []bool
}

// A Container opens one binary file format.
type Container struct {
	format string
	open   Opener
}

// An Opener returns the grid in a file, or in one of its sheets.
type Opener func(r io.ReaderAt, size int64, sheet string) (*Grid, error)

// NewContainer returns the container for "xlsx" or "Parquet".
func NewContainer(format string, open Opener) Container { return Container{format, open} }

// Find returns the opener of that format, or nil.
func Find(containers []Container, format string) Opener {
	for _, c := range containers {
		if c.format == format {
			return c.open
		}
	}
	return nil
}

// A LineError is a fault at a known line.
type LineError struct {
	Line int
	Err  error
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }
func (e *LineError) Unwrap() error { return e.Err }

// Errorf returns a LineError.
func Errorf(line int, format string, args ...any) error {
	return &LineError{line, fmt.Errorf(format, args...)}
}

// Recover, deferred, turns the panic of another project's decoder on a damaged
// file into an error.
func Recover(what string, err *error) {
	if p := recover(); p != nil {
		*err = fmt.Errorf("the %s is damaged (%v); copy or export it again", what, p)
	}
}
