package findings

import "slices"

// lists hold many short lists of numbers.
type lists struct {
	starts []int
	cells  []uint32
}

func (l *lists) at(i int) []uint32 { return l.cells[l.starts[i]:l.starts[i+1]] }

// sized returns a slice of that length, which holds anything, in the space of s if it fits.
func sized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// shape makes room for lists of those lengths, and turns each length into the place of its first number.
func (l *lists) shape(lengths []int) {
	l.starts = append(l.starts[:0], 0)
	for i, n := range lengths {
		lengths[i] = l.starts[i]
		l.starts = append(l.starts, l.starts[i]+n)
	}
	l.cells = sized(l.cells, l.starts[len(lengths)])
}

// gather makes l a copy of those lists of another.
func (l *lists) gather(from *lists, which []uint32) {
	l.starts = sized(l.starts, len(which)+1)
	l.starts[0] = 0
	for i, at := range which {
		l.starts[i+1] = l.starts[i] + from.starts[at+1] - from.starts[at]
	}
	// A copy of fixed length has no branch to guess, so the cache misses of many overlap.
	const short = 24
	l.cells = sized(l.cells, l.starts[len(which)]+short)
	for i, at := range which {
		if source := from.cells[from.starts[at]:]; l.starts[i+1]-l.starts[i] <= short && len(source) >= short {
			block := [short]uint32(source)
			*(*[short]uint32)(l.cells[l.starts[i]:]) = block
		} else {
			copy(l.cells[l.starts[i]:l.starts[i+1]], source)
		}
	}
	l.cells = l.cells[:l.starts[len(which)]]
}

// renumber replaces each number by one less than its entry in the table, and drops it if that is 0.
func (l *lists) renumber(table []uint32) {
	cells, from, at := l.cells, 0, 0
	for i, end := range l.starts[1:] {
		for _, old := range cells[from:end] {
			cells[at] = table[old] - 1
			at += int(-table[old] >> 31)
		}
		from, l.starts[i+1] = end, at
	}
	l.cells = cells[:at]
}

// closeGaps cuts each list at the given end.
func (l *lists) closeGaps(ends []int) {
	at := 0
	for i, end := range ends {
		from := l.starts[i]
		l.starts[i] = at
		at += copy(l.cells[at:], l.cells[from:end])
	}
	l.starts[len(ends)], l.cells = at, l.cells[:at]
}

// transpose makes l the lists of those in from that have each of n numbers.
func (l *lists) transpose(from *lists, n int) {
	next := make([]int, n)
	for _, number := range from.cells {
		next[number]++
	}
	l.shape(next)
	for i := range len(from.starts) - 1 {
		for _, number := range from.at(i) {
			l.cells[next[number]] = uint32(i)
			next[number]++
		}
	}
}
