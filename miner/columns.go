package miner

import (
	"math/bits"
	"slices"

	"github.com/taut/taut/internal/kernel"
)

// columnMasks is a subproblem of at most 64 transactions: each item is one word
// with a bit per transaction, and its support is a popcount. The deep levels of
// sparse data, where most closed sets lie, have this shape.
type columnMasks struct {
	masks []uint64 // in rank order
	ranks []uint32
	first int // the first live column
}

// searchColumns searches the subtree of n.
func (w *worker) searchColumns(n *node, p *columnMasks) {
	// A few dozen transactions allow far smaller subtrees than row masks do.
	if w.pool.wants((len(p.masks) - p.first) / 3) {
		q := columnMasks{slices.Clone(p.masks), slices.Clone(p.ranks), p.first}
		w.share(*n, func(w *worker, n *node) { w.solveColumns(n, &q) })
		return
	}
	w.solveColumns(n, p)
}

func (w *worker) solveColumns(n *node, p *columnMasks) {
	from := len(w.steps)
	for e := p.first; e < len(p.masks) && !w.stopped(); e++ {
		w.extendColumns(n, p, e, nil)
	}
	w.finish(n, from)
}

// extendColumns adds column e to n, and searches on if that is no duplicate.
// It zeroes spent, if given, as soon as it has read p.
func (w *worker) extendColumns(n *node, p *columnMasks, e int, spent []uint64) {
	base32, base64 := w.u32.Mark(), w.u64.Mark()
	room := len(p.masks) + kernel.Slack
	masks, scratch := w.u64.Take(room), w.u32.Take(2*room)
	ranks, others := scratch[:room], scratch[room:]
	mask, rank := p.masks[e], p.ranks[e]
	passed, before := kernel.Narrow(p.masks[:e], p.ranks, mask, int(w.least), masks, ranks, others)
	live, after := 0, 0
	if before == 0 || w.keys != nil {
		live, after = kernel.Narrow(p.masks[e+1:], p.ranks[e+1:], mask, int(w.least), masks[passed:], ranks[passed:], others[before:])
	}
	if spent != nil {
		clear(spent)
	}
	if before > 0 {
		w.step(n, rank, others[:before+after], 0)
	} else if child := w.child(n, rank, others[:after], uint32(bits.OnesCount64(mask))); live == 0 {
		w.leaf(&child)
	} else {
		w.searchColumns(&child, &columnMasks{masks[:passed+live], ranks[:passed+live], passed})
	}
	w.u32.Release(base32)
	w.u64.Release(base64)
}

// listsToColumns extends n by item e of p, which is in at most 64 transactions.
// A row of weight k becomes k bits.
func (w *worker) listsToColumns(n *node, p *lists, e uint32, occurrences []uint32) {
	masks, at := w.bits[:len(p.ranks)], uint32(0)
	for i, row := range occurrences {
		p.ahead(occurrences, i)
		items, weight := p.row(row)
		mask := (uint64(1)<<weight - 1) << at
		at += weight
		for _, item := range items {
			masks[item] |= mask
		}
	}
	// The vector kernel scans about 16 items in the time it takes to list,
	// test and sort one, so untouched items matter only when they abound.
	if len(p.ranks) <= 16*p.volume(occurrences) {
		w.extendColumns(n, &columnMasks{masks, p.ranks, 0}, int(e), masks)
		return
	}
	items := w.count(p, occurrences)
	for _, item := range items {
		w.tally[item] = 0
	}
	q := columnMasks{w.u64.Take(len(items)), w.u32.Take(len(items)), 0}
	for i, item := range items {
		q.masks[i], q.ranks[i] = masks[item], p.ranks[item]
	}
	for _, row := range occurrences {
		items, _ := p.row(row)
		for _, item := range items {
			masks[item] = 0
		}
	}
	i, _ := slices.BinarySearch(items, e)
	w.extendColumns(n, &q, i, nil)
}
