package grid

import (
	"bytes"
	"fmt"
)

// A Budget returns an error if that many more bytes of memory cannot be had. One huge
// row takes them in a few steps, which a watchdog would see too late. Nil allows any.
type Budget func(bytes int64) error

// longRow is the size in bytes above which a row is worth asking about.
const longRow = 64 << 10

// CellCost is about what a column takes, in bytes, in the rows and profiles of a sample.
const CellCost = 400

// Take asks for that many bytes, unless they are few.
func (b Budget) Take(bytes int) error {
	if b == nil || bytes <= 16*longRow {
		return nil
	}
	return b(int64(bytes))
}

// Copies asks for room to hold a row n more times.
func (b Budget) Copies(row []byte, n int) error { return b.Take(n * len(row)) }

// Cells asks for room to cut a row at a separator. " " stands for any white space.
func (b Budget) Cells(row []byte, separator string) error {
	if b == nil || len(row) <= longRow {
		return nil
	}
	cells := bytes.Count(row, []byte(separator))
	if separator == " " {
		cells = 0
		for range bytes.FieldsSeq(row) {
			cells++
		}
	}
	if err := b(CellCost*int64(cells) + 3*int64(len(row))); err != nil {
		return fmt.Errorf("the row is too large: %w", err)
	}
	return nil
}
