package count

import (
	"context"
	"math/bits"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/kernel"
	"github.com/taut/taut/internal/mem"
)

// An Index finds the transactions that have any given items, in a time that
// follows the count of the rarest. It is safe for concurrent use. Items may come
// in any order, but must be distinct, and in the dataset's dictionary.
type Index struct {
	d       *datasets.Dataset
	rows    [][]uint32 // by item, rising
	columns [][]uint64 // by item; nil for the rarest, if there are very many
}

// NewIndex returns the index of a dataset.
func NewIndex(ctx context.Context, d *datasets.Dataset) (*Index, error) {
	n := len(d.Dictionary())
	x := &Index{d, make([][]uint32, n), make([][]uint64, n)}
	sizes := make([]int, n)
	for i := range d.Len() {
		for _, item := range d.Transaction(i) {
			sizes[item]++
		}
	}
	cells, err := mem.Make[uint32](ctx, d.Occurrences())
	if err != nil {
		return nil, err
	}
	for item, size := range sizes {
		x.rows[item], cells = cells[:0:size], cells[size:]
	}
	for i := range d.Len() {
		for _, item := range d.Transaction(i) {
			x.rows[item] = append(x.rows[item], uint32(i))
		}
	}
	return x, x.addColumns(ctx)
}

// addColumns gives bits to the commonest items, in up to twice the memory of the lists.
func (x *Index) addColumns(ctx context.Context) error {
	order := make([]datasets.Item, len(x.rows))
	for item := range order {
		order[item] = datasets.Item(item)
	}
	slices.SortFunc(order, func(a, b datasets.Item) int { return len(x.rows[b]) - len(x.rows[a]) })
	words := x.d.Len()/64 + 1
	order = order[:min(len(order), x.d.Occurrences()/words)]
	free, err := mem.Make[uint64](ctx, len(order)*words)
	if err != nil {
		return err
	}
	for _, item := range order {
		x.columns[item], free = free[:words], free[words:]
		for _, row := range x.rows[item] {
			x.columns[item][row/64] |= 1 << (row % 64)
		}
	}
	return job.Err(ctx)
}

// Count returns the summed weight of the transactions that have all the items.
func (x *Index) Count(items []datasets.Item) (n int) {
	switch {
	case len(items) == 0:
		return x.d.Total()
	case len(items) == 1:
		return x.d.Count(items[0])
	case x.d.Total() == x.d.Len() && x.dense(items):
		return x.countBits(items)
	}
	x.each(items, func(row uint32) bool {
		n += x.d.Weight(int(row))
		return true
	})
	return n
}

// Worth returns the sum of the items' values in the transactions that have them
// all, each taken as often as its weight says. It is 0 if there are no values.
// An item that comes with its category adds nothing, since that holds its value.
// The sum has no trace of binary rounding: 0.1 and 0.2 make 0.3.
func (x *Index) Worth(items []datasets.Item) float64 {
	var sum decimalSum
	valued := slices.DeleteFunc(slices.Clone(items), func(item datasets.Item) bool {
		return !x.d.Added(item) && slices.ContainsFunc(items, func(other datasets.Item) bool { return x.d.Added(other) && x.d.Related(item, other) })
	})
	x.each(items, func(row uint32) bool {
		values, weight := x.d.Values(int(row)), float64(x.d.Weight(int(row)))
		for i, item := range x.d.Transaction(int(row))[:len(values)] {
			if slices.Contains(valued, item) {
				sum.add(float64(values[i] * weight)) // Rounded, so that no machine fuses the two steps.
			}
		}
		return values != nil
	})
	return sum.total()
}

// AppendRows appends the numbers of the transactions that have all the items, rising.
func (x *Index) AppendRows(dst []uint32, items []datasets.Item) []uint32 {
	x.each(items, func(row uint32) bool {
		dst = append(dst, row)
		return true
	})
	return dst
}

// Extends reports whether the items are frequent with some further item. sums
// is scratch space: a zero for each item of the dictionary, before and after.
func (x *Index) Extends(items []datasets.Item, minCount int, sums []int) (found bool) {
	var buffer [256]uint32
	seen := buffer[:0]
	x.each(items, func(row uint32) bool {
		seen = append(seen, row)
		for _, item := range x.d.Transaction(int(row)) {
			if sums[item] += x.d.Weight(int(row)); sums[item] >= minCount && !slices.Contains(items, item) {
				found = true
			}
		}
		return !found
	})
	for _, row := range seen {
		for _, item := range x.d.Transaction(int(row)) {
			sums[item] = 0
		}
	}
	return found
}

// dense reports whether it is faster to intersect the items' columns than to
// look up the rows of the rarest.
func (x *Index) dense(items []datasets.Item) bool {
	return !slices.ContainsFunc(items, func(item datasets.Item) bool {
		return x.columns[item] == nil || 4*len(x.rows[item]) < len(x.columns[item])
	})
}

// blockSize is how many words or rows are worked on at a time, on the stack.
const blockSize = 128

// intersect returns a block of the intersection of the items' columns, from that word on.
func (x *Index) intersect(buffer *[blockSize]uint64, items []datasets.Item, from int) []uint64 {
	block := buffer[:copy(buffer[:], x.columns[items[0]][from:])]
	for _, item := range items[1:] {
		for i, word := range x.columns[item][from:][:len(block)] {
			block[i] &= word
		}
	}
	return block
}

func (x *Index) countBits(items []datasets.Item) (n int) {
	var buffer [blockSize]uint64
	var overlap [1]uint32
	first := x.columns[items[0]]
	for from := 0; from < len(first); from += blockSize {
		kernel.Overlaps(x.intersect(&buffer, items[1:], from), first[from:], 0, overlap[:])
		n += int(overlap[0])
	}
	return n
}

// each calls f with the rows that have all the items, rising, until it returns false.
func (x *Index) each(items []datasets.Item, f func(row uint32) bool) {
	switch {
	case len(items) == 0:
		for row := uint32(0); int(row) < x.d.Len() && f(row); {
			row++
		}
	case x.dense(items):
		x.eachByColumns(items, f)
	default:
		x.eachByLists(items, f)
	}
}

func (x *Index) eachByColumns(items []datasets.Item, f func(row uint32) bool) {
	var buffer [blockSize]uint64
	for from := 0; from < len(x.columns[items[0]]); from += blockSize {
		for i, word := range x.intersect(&buffer, items, from) {
			for ; word != 0; word &= word - 1 {
				if !f(uint32(64*(from+i) + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

func (x *Index) eachByLists(items []datasets.Item, f func(row uint32) bool) {
	var buffer [blockSize]uint32
	rarest := slices.MinFunc(items, func(a, b datasets.Item) int { return len(x.rows[a]) - len(x.rows[b]) })
	for from := 0; from < len(x.rows[rarest]); from += blockSize {
		block := buffer[:copy(buffer[:], x.rows[rarest][from:])]
		for _, item := range items {
			if item != rarest && len(block) > 0 {
				block = x.Having(block, item)
			}
		}
		for _, row := range block {
			if !f(row) {
				return
			}
		}
	}
}

// Having cuts the rising rows down to those that have the item.
func (x *Index) Having(rows []uint32, item datasets.Item) []uint32 {
	n := 0
	if column := x.columns[item]; column != nil {
		for _, row := range rows {
			rows[n] = row
			n += int(column[row/64] >> (row % 64) & 1)
		}
		return rows[:n]
	}
	if len(rows) == 0 {
		return rows
	}
	own := x.rows[item]
	at, _ := slices.BinarySearch(own, rows[0])
	for _, row := range rows {
		for at < len(own) && own[at] < row {
			at++
		}
		if at < len(own) && own[at] == row {
			rows[n] = row
			n++
		}
	}
	return rows[:n]
}
