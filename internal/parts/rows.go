package parts

import (
	"context"
	"math/bits"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/par"
)

// None is the number of an item that is left out.
const None = ^uint32(0)

// Rows are transactions laid end to end: each is its length, its weight and its items.
type Rows []uint32

// Next returns the first row, and the others.
func (r Rows) Next() (items []uint32, weight uint32, rest Rows) {
	end := 2 + r[0]
	return r[2:end], r[1], r[end:]
}

// Add appends a row.
func (r Rows) Add(items []uint32, weight uint32) Rows {
	return append(append(r, uint32(len(items)), weight), items...)
}

// AddAs appends a row of the numbers of those items, rising and without repeats.
func (r Rows) AddAs(items, number []uint32, weight uint32) Rows {
	top := len(r)
	r = slices.Grow(r, 2+len(items))[:top+2+len(items)]
	row := r[top+2:]
	if len(items) > 32 {
		for i, item := range items {
			row[i] = number[item]
		}
		slices.Sort(row)
	} else {
		for i, item := range items { // Carrying the larger value along needs no branch.
			x := number[item]
			for j, y := range row[:i] {
				row[j], x = min(x, y), max(x, y)
			}
			row[i] = x
		}
	}
	n, last := 0, None
	for _, x := range row {
		if x != last && x != None {
			row[n], last = x, x
			n++
		}
	}
	r[top], r[top+1] = uint32(n), weight
	return r[:top+2+n]
}

// A Source makes a pass over some rows, a block at a time, from up to that many
// goroutines. Their items are rising. A block is valid during the call only.
type Source func(ctx context.Context, threads int, visit func(worker int, rows Rows) error) error

// Source returns the rows of the whole search, from the dataset of the census.
func (s *Scope) Source(d *datasets.Dataset) Source {
	number := s.Numbers()
	return func(ctx context.Context, threads int, visit func(int, Rows) error) error {
		blocks := par.PerWorker[Rows](threads)
		return par.Blocks(ctx, threads, d.Len(), 4096, func(w, lo, hi int) error {
			rows := (*blocks[w])[:0]
			for i := lo; i < hi; i++ {
				rows = rows.AddAs(d.Transaction(i), number, uint32(d.Weight(i)))
			}
			*blocks[w] = rows
			return visit(w, rows)
		})
	}
}

// A Merger joins rows. It keeps its scratch space between uses.
type Merger struct {
	slots  []uint32 // 1 + where a row starts
	shrunk bool
}

// Merge joins, in place, the rows that agree on the items from first on: their
// weights add up, and their earlier items intersect. The search adds none of
// those, and only asks whether all the rows of a set hold one.
func (m *Merger) Merge(rows Rows, first uint32) Rows {
	n := 0
	for at := 0; at < len(rows); at += 2 + int(rows[at]) {
		n++
	}
	width := bits.Len(uint(2 * n))
	m.slots = slices.Grow(m.slots[:0], 1<<width)[:1<<width]
	clear(m.slots)
	top, mask := uint32(0), uint64(1)<<width-1
	m.shrunk = false
	for rest := rows; len(rest) > 0; {
		var items []uint32
		var weight uint32
		items, weight, rest = rest.Next()
		split, hash := len(items), uint64(0)
		for ; split > 0 && items[split-1] >= first; split-- {
			hash = (hash + uint64(items[split-1]) + 1) * 0x9e3779b97f4a7c15
			hash ^= hash >> 29
		}
		for at := hash >> (64 - width); ; at = (at + 1) & mask {
			if m.slots[at] == 0 {
				m.slots[at] = top + 1
				rows[top], rows[top+1] = uint32(len(items)), weight
				top += 2 + uint32(copy(rows[top+2:], items))
				break
			}
			if m.join(rows[m.slots[at]-1:], items, split, first) {
				rows[m.slots[at]] += weight
				break
			}
		}
	}
	if rows = rows[:top]; m.shrunk {
		return closeGaps(rows)
	}
	return rows
}

// join intersects the first of rows with items, if the two agree from split on.
// An item that is lost leaves a None behind the row.
func (m *Merger) join(rows Rows, items []uint32, split int, first uint32) bool {
	old, _, _ := rows.Next()
	had := len(old) - (len(items) - split)
	if had < 0 || had > 0 && old[had-1] >= first || !slices.Equal(old[had:], items[split:]) {
		return false
	}
	n := 0
	for i, j := 0, 0; i < had && j < split; {
		switch x, y := old[i], items[j]; {
		case x < y:
			i++
		case x > y:
			j++
		default:
			old[n] = x
			i, j, n = i+1, j+1, n+1
		}
	}
	if n < had {
		n += copy(old[n:], old[had:])
		rows[0], m.shrunk = uint32(n), true
		for ; n < len(old); n++ {
			old[n] = None
		}
	}
	return true
}

func closeGaps(rows Rows) Rows {
	top := 0
	for at := 0; at < len(rows); {
		if rows[at] == None {
			at++
			continue
		}
		n := copy(rows[top:], rows[at:at+2+int(rows[at])])
		top, at = top+n, at+n
	}
	return rows[:top]
}
