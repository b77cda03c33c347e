package miner

import (
	"slices"

	"github.com/taut/taut/internal/kernel"
)

// lists is a subproblem too wide for row masks and too tall for column masks.
// Its items are numbered from 0 in rank order.
type lists struct {
	cells  []uint32    // each row is its length, its weight and its rising items
	starts []uint32    // where the rows begin in cells
	ranks  []uint32    // by item
	counts []uint32    // by item
	first  uint32      // the first live item
	pairs  *pairCounts // at the root of large data; else nil
}

func (p *lists) row(start uint32) (items []uint32, weight uint32) {
	row := p.cells[start:]
	return row[2 : 2+row[0]], row[1]
}

// ahead, called at each step i of a pass over scattered rows, keeps the next
// ones on their way from memory. Lists that fit in the cache need none of that.
func (p *lists) ahead(rows []uint32, i int) {
	if i%8 == 0 && len(p.cells) > 1<<15 {
		p.prefetch(rows, i)
	}
}

func (p *lists) prefetch(rows []uint32, i int) {
	const distance = 24 // A row of a dozen items usually lies across two cache lines.
	kernel.Prefetch(p.cells, rows[min(i+min(i, 1)*distance, len(rows)):min(i+distance+8, len(rows))], 13)
}

// volume estimates how many items those rows hold.
func (p *lists) volume(rows []uint32) int { return len(rows) * (len(p.cells) / len(p.starts)) }

// searchLists searches the subtree of n.
func (w *worker) searchLists(n *node, p *lists) {
	if w.pool.wants(len(p.ranks) - int(p.first)) {
		q := lists{slices.Clone(p.cells), slices.Clone(p.starts), slices.Clone(p.ranks), slices.Clone(p.counts), p.first, nil}
		w.share(*n, func(w *worker, n *node) { w.solveLists(n, &q) })
		return
	}
	w.solveLists(n, p)
}

func (w *worker) solveLists(n *node, p *lists) {
	from, base := len(w.steps), w.u32.Mark()
	// An item's count bounds its rows, which spares a pass unless weights make the bound loose.
	starts, ends, room := w.u32.Take(len(p.ranks)), w.u32.Take(len(p.ranks)), 0
	for e := int(p.first); e < len(ends); e++ {
		ends[e] = min(p.counts[e], uint32(len(p.starts)))
		room += int(ends[e])
	}
	if room > len(p.cells) {
		clear(ends)
		p.countLive(p.starts, ends)
	}
	total := uint32(0)
	for e := int(p.first); e < len(ends); e++ {
		starts[e], ends[e], total = total, total, total+ends[e]
	}
	occurrences := w.u32.Take(int(total))
	p.deliver(p.starts, ends, occurrences)
	for e := p.first; int(e) < len(ends) && !w.stopped(); e++ {
		w.extendLists(n, p, e, occurrences[starts[e]:ends[e]])
	}
	w.finish(n, from)
	w.u32.Release(base)
}

// countLive adds to sizes the number of those rows that hold each live item.
func (p *lists) countLive(rows, sizes []uint32) {
	for _, row := range rows {
		items, _ := p.row(row)
		for i := len(items) - 1; i >= 0 && items[i] >= p.first; i-- {
			sizes[items[i]]++
		}
	}
}

// deliver files each row under its live items, at the positions in next.
func (p *lists) deliver(rows, next, occurrences []uint32) {
	for _, row := range rows {
		items, _ := p.row(row)
		for i := len(items) - 1; i >= 0 && items[i] >= p.first; i-- {
			occurrences[next[items[i]]] = row
			next[items[i]]++
		}
	}
}

// extendLists adds item e to n, and searches on if that is no duplicate.
func (w *worker) extendLists(n *node, p *lists, e uint32, occurrences []uint32) {
	if len(w.tally) < len(p.ranks) {
		w.tally, w.bits = make([]uint32, len(w.order)), make([]uint64, len(w.order))
		w.few, w.columns = make([]uint8, len(w.order)+kernel.SiftBlock), make([]uint64, len(w.order))
	}
	defer w.u32.Release(w.u32.Mark())
	defer w.u64.Release(w.u64.Mark())
	count := p.counts[e]
	if count <= 64 {
		w.listsToColumns(n, p, e, occurrences)
		return
	}

	var items []uint32
	if p.pairs != nil {
		items = w.lookUp(p, e)
	} else {
		items = w.count(p, occurrences)
	}
	kept, others := items[:0], w.u32.Take(len(items))[:0]
	q := lists{ranks: w.u32.Take(len(items))[:0], counts: w.u32.Take(len(items))[:0]}
	for _, item := range items {
		switch c := w.tally[item]; {
		case item == e:
			q.first = uint32(len(kept))
		case c == count:
			others = append(others, p.ranks[item])
		default:
			kept, q.ranks, q.counts = append(kept, item), append(q.ranks, p.ranks[item]), append(q.counts, c)
		}
		w.tally[item] = 0
	}
	if len(others) > 0 && others[0] < p.ranks[e] {
		w.step(n, p.ranks[e], others, 0)
		return
	}
	switch child := w.child(n, p.ranks[e], others, count); {
	case int(q.first) == len(kept):
		w.leaf(&child)
	case len(kept) <= 64:
		w.listsToRows(&child, p, occurrences, kept, &q)
	default:
		w.project(p, occurrences, kept, &q, len(occurrences) > 2*(len(kept)-int(q.first))) // Among many items, few rows agree.
		w.searchLists(&child, &q)
	}
}

// count returns the items that are frequent in those rows, rising. It leaves
// their counts in w.tally, which the caller must zero.
func (w *worker) count(p *lists, rows []uint32) []uint32 {
	tally, items, n := w.tally[:len(p.ranks)], w.u32.Take(len(p.ranks)+1), 0
	if len(tally) <= 2*p.volume(rows) { // Scanning every item is the lesser cost.
		for i, row := range rows {
			p.ahead(rows, i)
			items, weight := p.row(row)
			for _, item := range items {
				tally[item] += weight
			}
		}
		for item, c := range tally {
			keep := atLeast(c, w.least)
			items[n], tally[item] = uint32(item), c*keep
			n += int(keep)
		}
		return items[:n]
	}
	for i, row := range rows {
		p.ahead(rows, i)
		list, weight := p.row(row)
		for _, item := range list {
			items[n] = item
			n += int(1 - atLeast(tally[item], 1))
			tally[item] += weight
		}
	}
	touched := items[:n]
	n = 0
	for _, item := range touched {
		keep := atLeast(tally[item], w.least)
		items[n] = item
		tally[item] *= keep
		n += int(keep)
	}
	slices.Sort(items[:n])
	return items[:n]
}

// atLeast is 1 if a ≥ b and 0 otherwise, for loops where a branch would be a coin toss.
func atLeast(a, b uint32) uint32 { return uint32((uint64(b) - uint64(a) - 1) >> 63) }

// listsToRows searches under n with the kept items of those rows as row masks.
func (w *worker) listsToRows(n *node, p *lists, rows, kept []uint32, q *lists) {
	bit := w.bits
	for i, item := range kept {
		bit[item] = 1 << i
	}
	r := rowMasks{rows: w.u64.Take(len(rows)), weights: w.u32.Take(len(rows)), counts: q.counts, ranks: q.ranks}
	r.live = uint64(1)<<len(kept) - uint64(1)<<q.first
	for i, row := range rows {
		p.ahead(rows, i)
		items, weight := p.row(row)
		mask := uint64(0)
		for _, item := range items {
			mask |= bit[item]
		}
		r.rows[i], r.weights[i] = mask, weight
	}
	for _, item := range kept {
		bit[item] = 0
	}
	if worthMerging(len(rows), len(kept)-int(q.first)) {
		size := w.mergeRows(r.rows, r.weights, r.live)
		r.rows, r.weights = r.rows[:size], r.weights[:size]
	}
	w.searchRows(n, &r)
}

// project fills q with the kept items of those rows. With merge, rows that agree
// on the live items become one: their weights add up, and their passed items intersect.
func (w *worker) project(p *lists, rows, kept []uint32, q *lists, merge bool) {
	number, room := w.tally, 2*len(rows)+3
	for i, item := range kept {
		number[item] = uint32(i) + 1
		room += min(int(q.counts[i]), len(rows))
	}
	starts, passed := w.u32.Take(len(rows))[:0], w.u32.Take(len(rows))
	var table []uint32
	var shift uint
	if merge {
		table, shift = w.table(len(rows))
	}
	base := w.u32.Mark()
	cells, top := w.u32.Take(room), uint32(0)
	for i, row := range rows {
		p.ahead(rows, i)
		items, weight := p.row(row)
		out := cells[top+2:]
		size := renumber(out, items, number)
		if !merge {
			cells[top], cells[top+1] = size, weight
			if size > 0 && out[size-1] >= q.first {
				starts = append(starts, top)
				top += 2 + size
			}
			continue
		}
		split, hash := size, uint64(0)
		for ; split > 0 && out[split-1] >= q.first; split-- {
			hash = (hash + uint64(out[split-1]) + 1) * golden
			hash ^= hash >> 29
		}
		if split == size {
			continue
		}
		for at := hash >> (shift & 63); ; at = (at + 1) & uint64(len(table)-1) {
			j := table[at]
			if j == 0 {
				cells[top], cells[top+1], passed[len(starts)] = size, weight, split
				starts = append(starts, top)
				table[at] = uint32(len(starts))
				top += 2 + size
				break
			}
			start, had := starts[j-1], passed[j-1]
			old := cells[start+2 : start+2+cells[start]]
			if slices.Equal(old[had:], out[split:size]) {
				// The row shrinks from its front, so its header moves up.
				lost := intersect(old[:had], out[:split])
				cells[start+lost], cells[start+lost+1] = cells[start]-lost, cells[start+1]+weight
				starts[j-1], passed[j-1] = start+lost, had-lost
				break
			}
		}
	}
	for _, item := range kept {
		number[item] = 0
	}
	w.u32.Release(base + int(top))
	q.cells, q.starts = cells[:top], starts
}

// renumber writes the items that have a number to out, as that number less 1, and returns how many.
//
//go:noinline
func renumber(out, items, number []uint32) (size uint32) {
	for _, item := range items {
		n := number[item]
		out[size] = n - 1
		size += -n >> 31
	}
	return size
}

// intersect moves the items of a that b has too to the end of a, and returns
// how many others there were.
func intersect(a, b []uint32) uint32 {
	k := len(a)
	for i, j := len(a)-1, len(b)-1; i >= 0 && j >= 0; {
		x, y := a[i], b[j]
		if x == y {
			k--
			a[k] = x
		}
		i -= int(atLeast(x, y))
		j -= int(atLeast(y, x))
	}
	return uint32(k)
}
