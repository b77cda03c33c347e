package miner

import (
	"math/bits"
	"slices"

	"github.com/taut/taut/internal/kernel"
)

// rowMasks is a subproblem of at most 64 items: each row is one word, with a
// bit per item in rank order, and a weight. One AND over the rows gives a
// closure, so passed items cost nothing.
type rowMasks struct {
	rows    []uint64
	weights []uint32
	counts  []uint32 // by bit; valid for live items
	ranks   []uint32 // by bit
	live    uint64   // live and frequent
	have    uint64   // in the closed set
}

// searchRows searches the subtree of n.
func (w *worker) searchRows(n *node, p *rowMasks) {
	if w.pool.wants(bits.OnesCount64(p.live)) {
		q := rowMasks{slices.Clone(p.rows), slices.Clone(p.weights), slices.Clone(p.counts), slices.Clone(p.ranks), p.live, p.have}
		w.share(*n, func(w *worker, n *node) { w.solveRows(n, &q) })
		return
	}
	w.solveRows(n, p)
}

func (w *worker) solveRows(n *node, p *rowMasks) {
	from, base32, base64 := len(w.steps), w.u32.Mark(), w.u64.Mark()
	room := len(p.rows) + kernel.Slack
	rows, scratch := w.u64.Take(room), w.u32.Take(room+128)
	top := w.u32.Mark()
	for rest := p.live; rest != 0 && !w.stopped(); rest &= rest - 1 {
		w.extendRows(n, p, rest, rows, scratch)
		w.u32.Release(top)
	}
	w.finish(n, from)
	w.u32.Release(base32)
	w.u64.Release(base64)
}

// extendRows adds the first item of live to n, and searches on if that is no duplicate.
func (w *worker) extendRows(n *node, p *rowMasks, live uint64, rows []uint64, scratch []uint32) {
	others, counts, weights := scratch[:64], scratch[64:128], scratch[128:]
	e, bit := bits.TrailingZeros64(live), live&-live
	size, all := kernel.Select(p.rows, p.weights, bit, rows, weights)
	added := all &^ (p.have | bit)
	duplicate := added&(bit-1) != 0
	if duplicate && w.keys == nil {
		return
	}
	k := 0
	for ; added != 0; added &= added - 1 {
		others[k] = p.ranks[bits.TrailingZeros64(added)]
		k++
	}
	if duplicate {
		w.step(n, p.ranks[e], others[:k], 0)
		return
	}
	child := w.child(n, p.ranks[e], others[:k], p.counts[e])
	if live &^= all; live != 0 && child.count > w.least {
		if live = w.frequent(rows[:size], weights[:size], live, counts); live != 0 {
			if worthMerging(size, bits.OnesCount64(live)) {
				size = w.mergeRows(rows[:size], weights[:size], live)
			}
			w.searchRows(&child, &rowMasks{rows[:size], weights[:size], counts, p.ranks, live, all})
			return
		}
	}
	w.leaf(&child)
}

// frequent counts the items in live, and returns those that are frequent.
func (w *worker) frequent(rows []uint64, weights []uint32, live uint64, counts []uint32) (frequent uint64) {
	for rest := live; rest != 0; {
		offset := min(bits.TrailingZeros64(rest)/8, 6)
		frequent |= kernel.Count(rows, weights, offset, w.least, (*[16]uint32)(counts[8*offset:])) << (8 * offset)
		rest &^= 0xffff << (8 * offset)
	}
	return frequent & live
}

// worthMerging weighs a pass through a hash table, which costs about as much per
// row as ten vector passes, against the passes that the subtree will make.
func worthMerging(rows, live int) bool { return live >= 4 && rows >= 48 }

// mergeRows joins, in place, the rows that agree on the live items: it adds
// their weights and intersects the rest. It returns the new number of rows.
func (w *worker) mergeRows(rows []uint64, weights []uint32, live uint64) int {
	table, shift := w.table(min(len(rows), 1<<min(bits.OnesCount64(live), 30)))
	n := 0
	for i, row := range rows {
		key := row & live
		if key == 0 {
			continue
		}
		for at := key * golden >> (shift & 63); ; at = (at + 1) & uint64(len(table)-1) {
			j := table[at]
			if j == 0 {
				rows[n], weights[n] = row, weights[i]
				n++
				table[at] = uint32(n)
				break
			}
			if rows[j-1]&live == key {
				rows[j-1] &= row
				weights[j-1] += weights[i]
				break
			}
		}
	}
	return n
}
