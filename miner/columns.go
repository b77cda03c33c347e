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
		w.extendColumns(n, p, e)
	}
	w.finish(n, from)
}

// extendColumns adds column e to n, and searches on if that is no duplicate.
func (w *worker) extendColumns(n *node, p *columnMasks, e int) {
	mask, rank := p.masks[e], p.ranks[e]
	holder := kernel.Holder(p.masks[:e], mask)
	if holder < e && w.keys == nil {
		return
	}
	base32, base64 := w.u32.Mark(), w.u64.Mark()
	room := len(p.masks) + 2*kernel.Slack
	masks, scratch := w.u64.Take(room), w.u32.Take(2*room)
	ranks, others := scratch[:room], scratch[room:]
	// The live columns go first, out of the way, since only a subtree needs the passed ones.
	away := e + kernel.Slack
	live, added := kernel.Narrow(p.masks[e+1:], p.ranks[e+1:], mask, int(w.least), masks[away:], ranks[away:], others)
	if holder < e {
		for ; holder < e; holder += 1 + kernel.Holder(p.masks[holder+1:e], mask) {
			others[added] = p.ranks[holder]
			added++
		}
		w.step(n, rank, others[:added], 0)
	} else if child := w.child(n, rank, others[:added], uint32(bits.OnesCount64(mask))); live == 0 {
		w.leaf(&child)
	} else {
		passed, _ := kernel.Narrow(p.masks[:e], p.ranks, mask, int(w.least), masks, ranks, others)
		copy(masks[passed:], masks[away:away+live])
		copy(ranks[passed:], ranks[away:away+live])
		w.searchColumns(&child, &columnMasks{masks[:passed+live], ranks[:passed+live], passed})
	}
	w.u32.Release(base32)
	w.u64.Release(base64)
}

// listsToColumns extends n by item e of p, which is in at most 64 transactions.
// A row of weight k becomes k bits.
func (w *worker) listsToColumns(n *node, p *lists, e uint32, occurrences []uint32) {
	// A column is valid only where its count is not 0, so the columns are never cleared.
	counts, at := w.few[:len(p.ranks)], uint32(0)
	columns := w.columns[:len(counts)]
	for i, row := range occurrences {
		p.ahead(occurrences, i)
		items, weight := p.row(row)
		enter(columns, counts, items, (uint64(1)<<weight-1)<<at, uint8(weight))
		at += weight
	}
	volume := p.volume(occurrences)
	items := w.u32.Take(len(counts) + kernel.Slack)[:0]
	// The kernel scans hundreds of counts in the time it takes to list, test and
	// sort one, so untouched items matter only when they abound.
	if len(counts) <= 256*volume {
		items = items[:kernel.Sift(w.few, len(counts), uint8(w.least), items[:cap(items)])]
	} else {
		for _, row := range occurrences {
			list, _ := p.row(row)
			for _, item := range list {
				if uint32(counts[item]) >= w.least {
					items = append(items, item)
				}
				counts[item] = 0
			}
		}
		slices.Sort(items)
	}
	masks, first := w.u64.Take(len(items)), uint32(0)
	for i, item := range items {
		masks[i], items[i] = columns[item], p.ranks[item]
		first += 1 - atLeast(item, e)
	}
	w.extendColumns(n, &columnMasks{masks, items, 0}, int(first))
}

// enter adds a row to the columns and counts of its items. Apart from its caller,
// the loop has all the registers that it needs.
//
//go:noinline
func enter(columns []uint64, counts []uint8, items []uint32, mask uint64, weight uint8) {
	columns = columns[:len(counts)]
	for _, item := range items {
		count := counts[item]
		columns[item] = columns[item]&uint64(-int64(count)>>63) | mask
		counts[item] = count + weight
	}
}
