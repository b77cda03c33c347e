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

// ErrLongField reports a cell, or an element of a list, over MaxField.
var ErrLongField = fmt.Errorf("a cell is over the limit of %d MB; shorten it, or leave its column out of the export", MaxField>>20)

// ErrLongRow reports a row over MaxRow.
var ErrLongRow = fmt.Errorf("the row is over the limit of %d MB; check that the file holds transactions", MaxRow>>20)

// ListSeparator joins the elements of a list that a container holds in one cell.
// The elements are valid UTF-8, which never has this byte, so any name can be one.
// A cell must therefore be split before it is cleaned or shown.
const ListSeparator = "\xff"

// A Row is valid until the next one is read, and must not be changed. An empty
// cell has no value: it is a null, an empty text or list, or an error cell.
type Row struct {
	Cells [][]byte
	Line  int
	// Given, if not nil, lists the columns that a sparse row spells out. Cells is
	// whole all the same: each other cell holds its Column's Default.
	Given []int
	// Weight, if not 0, is how many times the file says that the row occurred.
	Weight uint32
}

// A Kind is what a file declares a column to hold, or each element of its lists.
type Kind uint8

// The kinds of column, and how their cells are written.
const (
	Unknown Kind = iota // nothing is declared
	Text                // any text, which may yet spell a number or a date
	Nominal             // one of Column.Values: a name, even if it reads 7, NA or ?
	Number              // digits, with a decimal point and no grouping
	Boolean             // true or false
	Moment              // a date, a time of day or both, in ISO order
)

// A Column is what a file declares about one of its columns.
type Column struct {
	Kind Kind
	// Values are those that a Nominal column may hold, in the order declared.
	Values []string
	// Default is the cell of a sparse row that leaves the column out.
	Default string
	// Index is set when the column labels the rows of a data frame. It may be
	// an id, but holds no items.
	Index bool
	// Partition is set when the value is that of a folder above the file.
	Partition bool
}

// A Grid is a sequence of rows.
type Grid struct {
	// Next returns io.EOF after the last row.
	Next func() (Row, error)
	// Close, if set, frees what Next holds.
	Close func()
	// Warnings, if set, returns what was doubtful in the rows read.
	Warnings func() []string
	// Skip, if set, tells the container which columns will not be looked at again.
	// It saves the work of decoding them, and their cells may then be empty.
	Skip func(columns []bool)
	// Format names the container for the user: "comma-separated".
	Format string
	// Delimiter is what separates the cells of delimited text.
	Delimiter string
	// Header is set when the first row is known to name the columns.
	Header bool
	// Padded is set when rows omit their trailing empty cells.
	Padded bool
	// Records is set when every row, but for a Header, is data: one with no value
	// is no blank line, and none is a title, a total or the header again.
	Records bool
	// Listed is set when each row was written as a list, of any length.
	Listed bool
	// Columns is nil, or describes each column that the Header names.
	Columns []Column
	// Lists is nil, or marks the columns whose cells are joined by ListSeparator.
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
