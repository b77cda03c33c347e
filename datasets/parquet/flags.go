package parquet

import (
	"math/bits"
	"slices"

	"github.com/taut/taut/datasets/internal/grid"
)

const (
	manyFlags = 16   // columns of truth values, from which rows are sparse
	blockRows = 1024 // read at a time from each of them
)

// flags are the columns of a one-hot frame. They are read a block of rows at a
// time, at a cost for each cell that is not false.
type flags struct {
	columns []*column
	marks   [blockRows][]int // of each row: the columns that are true, and the complements of those that are null
	at, end int
}

// fill sets the flags of the next row, and what it has Given. left counts the
// rows of the group, with this one.
func (f *flags) fill(row *grid.Row, dense []*column, left int64) error {
	if f.at > 0 {
		for _, mark := range f.marks[f.at-1] {
			row.Cells[max(mark, ^mark)] = falseCell
		}
	}
	if f.at == f.end {
		f.at, f.end = 0, int(min(left, blockRows))
		for i := range f.marks {
			f.marks[i] = f.marks[i][:0]
		}
		for _, c := range f.columns {
			if err := c.mark(f.marks[:f.end]); err != nil {
				return c.blame(row.Line, err)
			}
		}
	}
	if row.Given == nil {
		row.Given = []int{}
	}
	row.Given = row.Given[:0]
	for _, c := range dense {
		row.Given = append(row.Given, c.number)
	}
	for _, mark := range f.marks[f.at] {
		if row.Given = append(row.Given, max(mark, ^mark)); mark < 0 {
			row.Cells[^mark] = nil
		} else {
			row.Cells[mark] = trueCell
		}
	}
	slices.Sort(row.Given)
	f.at++
	return nil
}

// mark adds the column to the marks of the next rows.
func (c *column) mark(rows [][]int) error {
	for i := 0; i < len(rows); {
		if c.definitions == nil && c.indexes == nil && c.at%8 == 0 && min(c.count-c.at, len(rows)-i) >= 8 {
			for set := c.values.data[c.at/8]; set != 0; set &= set - 1 {
				row := &rows[i+bits.TrailingZeros8(set)]
				*row = append(*row, c.number)
			}
			i, c.at, c.taken = i+8, c.at+8, c.taken+8
			continue
		}
		switch text, err := c.entry(); {
		case err != nil:
			return err
		case text == nil:
			rows[i] = append(rows[i], ^c.number)
		case len(text) == len(trueCell):
			rows[i] = append(rows[i], c.number)
		}
		i++
	}
	return nil
}
