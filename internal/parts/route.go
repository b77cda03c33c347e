package parts

import (
	"context"
	"math/bits"
	"slices"

	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
)

// A junction tells where the rows of a branch go.
type junction struct {
	lo, hi uint32
	// exits is by item, from lo on: a branch as a negative number, 1 + a target, or 0.
	exits []int32
	// keeps holds which of the parent's items the branch has.
	keeps []word
}

// A word is 32 items of a set, and how many come before them.
type word struct{ bits, before uint32 }

// junctions returns the ways to the targets, each of which has some edges.
func (p *Plan) junctions(targets int, edges func(target int) (branch int, lo, hi uint32)) []junction {
	js, needed := make([]junction, len(p.Branches)), make([]bool, len(p.Branches))
	for i, b := range p.Branches {
		js[i] = junction{lo: b.Lo, hi: b.Hi, exits: make([]int32, b.Hi-b.Lo)}
	}
	for target := range targets {
		branch, lo, hi := edges(target)
		for item := lo; item < hi; item++ {
			js[branch].exits[item-js[branch].lo] = int32(target + 1)
		}
		needed[branch] = true
	}
	for i := len(js) - 1; i > 0; i-- {
		if !needed[i] {
			continue
		}
		b := p.Branches[i]
		parent := p.Branches[b.Parent]
		needed[b.Parent], js[b.Parent].exits[b.Item-parent.Lo] = true, int32(-i)
		keeps := make([]word, len(parent.Ranks)/32+1)
		for _, rank := range b.Ranks {
			item, _ := slices.BinarySearch(parent.Ranks, rank)
			keeps[item/32].bits |= 1 << (item % 32)
		}
		for k := 1; k < len(keeps); k++ {
			keeps[k].before = keeps[k-1].before + uint32(bits.OnesCount32(keeps[k-1].bits))
		}
		js[i].keeps = keeps
	}
	return js
}

// A walker takes rows through the junctions.
type walker struct {
	junctions []junction
	stack     mem.Stack[uint32]
	// reach is called once for each target of a row.
	reach func(target int, items []uint32, weight uint32)
}

func (w *walker) walkAll(rows Rows) {
	for len(rows) > 0 {
		items, weight, rest := rows.Next()
		w.walk(&w.junctions[0], items, weight)
		rows = rest
	}
}

func (w *walker) walk(j *junction, items []uint32, weight uint32) {
	mark, last := w.stack.Mark(), int32(0)
	kept := w.stack.Take(len(items))
	for at, item := range items {
		if item-j.lo >= j.hi-j.lo {
			continue
		}
		exit := j.exits[item-j.lo]
		if exit > 0 && exit != last {
			w.reach(int(exit-1), items, weight)
			last = exit
		}
		if exit >= 0 {
			continue
		}
		next := &w.junctions[-exit]
		// Most rows have no later item that the branch can add.
		found := uint32(0)
		for _, x := range items[at+1:] {
			found |= next.keeps[x/32].bits >> (x % 32)
		}
		if found&1 == 0 {
			continue
		}
		n := uint32(0)
		for _, x := range items {
			k := next.keeps[x/32]
			kept[n] = k.before + uint32(bits.OnesCount32(k.bits&(1<<(x%32)-1)))
			n += k.bits >> (x % 32) & 1
		}
		w.walk(next, kept[:n], weight)
	}
	w.stack.Release(mark)
}

// Count makes the pass that the plan needs over some of its rows. The counts of
// several sets of rows add up.
func (p *Plan) Count(ctx context.Context, rows Source, threads int) ([]uint32, error) {
	starts := []int{0}
	for i, e := range p.pending {
		starts = append(starts, starts[i]+len(p.Branches[e.Parent].Ranks))
	}
	js := p.junctions(len(p.pending), func(i int) (int, uint32, uint32) {
		return int(p.pending[i].Parent), p.pending[i].Item, p.pending[i].Item + 1
	})
	width := len(p.Branches[0].Ranks)
	square := p.survey && len(p.pending) == width // Half of the table then mirrors the other.
	tables := make([][]uint32, par.Threads(threads))
	err := rows(ctx, threads, func(worker int, rows Rows) (err error) {
		if tables[worker] == nil {
			if tables[worker], err = mem.Make[uint32](ctx, p.Pending()); err != nil {
				return err
			}
		}
		table := tables[worker]
		if square {
			countPairs(rows, table, width)
			return nil
		}
		w := walker{junctions: js, reach: func(target int, items []uint32, weight uint32) {
			counts := table[starts[target]:]
			for _, item := range items {
				counts[item] += weight
			}
		}}
		w.walkAll(rows)
		return nil
	})
	if err != nil {
		return nil, err
	}
	tables = slices.DeleteFunc(tables, func(t []uint32) bool { return t == nil })
	if len(tables) == 0 {
		return make([]uint32, p.Pending()), nil
	}
	total := tables[0]
	for _, table := range tables[1:] {
		for i, n := range table {
			total[i] += n
		}
	}
	for a := 0; square && a < width; a++ {
		for b := range a {
			total[a*width+b] = total[b*width+a]
		}
	}
	return total, nil
}

func countPairs(rows Rows, table []uint32, width int) {
	for len(rows) > 0 {
		items, weight, rest := rows.Next()
		for i, a := range items {
			counts := table[int(a)*width:]
			for _, b := range items[i:] {
				counts[b] += weight
			}
		}
		rows = rest
	}
}

// Route sends each share of a settled plan the rows that it needs, in blocks
// that are valid during the call only. Each goroutine holds about that many cells.
func (p *Plan) Route(ctx context.Context, rows Source, threads, cells int, send func(worker, share int, rows Rows) error) error {
	js := p.junctions(len(p.Shares), func(i int) (int, uint32, uint32) { return p.Shares[i].Branch, p.Shares[i].Lo, p.Shares[i].Hi })
	routers := par.PerWorker[router](threads)
	for worker, r := range routers {
		*r = router{shares: p.Shares, trays: make([]tray, len(p.Shares)), most: cells}
		r.walker = walker{junctions: js, reach: r.add}
		r.send = func(share int, rows Rows) error { return send(worker, share, rows) }
	}
	err := rows(ctx, threads, func(worker int, rows Rows) error {
		routers[worker].walkAll(rows)
		return routers[worker].err
	})
	if err != nil {
		return err
	}
	return par.Blocks(ctx, threads, len(routers), 1, func(_, i, _ int) error {
		routers[i].flush()
		return routers[i].err
	})
}

// A router is one goroutine's rows on their way to the shares.
type router struct {
	walker
	shares     []Share
	trays      []tray
	merger     Merger
	held, most int // in cells
	send       func(share int, rows Rows) error
	err        error
}

type tray struct {
	rows     Rows
	distinct bool // whether merging was of little use
}

// fullTray is the size in cells from which rows that do not merge are sent on.
const fullTray = 1 << 14

func (r *router) add(share int, items []uint32, weight uint32) {
	t := &r.trays[share]
	if need := 2 + len(items); len(t.rows)+need > cap(t.rows) {
		r.makeRoom(share, need)
	}
	t.rows = t.rows.Add(items, weight)
}

// makeRoom merges a tray when it is full, and so in the cache, and doubles it if that frees too little.
func (r *router) makeRoom(share, need int) {
	t := &r.trays[share]
	if before := len(t.rows); !t.distinct {
		t.rows = r.merger.Merge(t.rows, r.shares[share].Lo)
		t.distinct = before >= fullTray && len(t.rows) > before/8*7
	}
	if t.distinct {
		r.empty(share)
	}
	if len(t.rows)+need <= cap(t.rows)/3 {
		return
	}
	size := max(2*cap(t.rows), len(t.rows)+need, 64)
	if r.held+size-cap(t.rows) > r.most {
		r.flush()
		size = max(need, 64)
	}
	r.held += size - cap(t.rows)
	t.rows = append(make(Rows, 0, size), t.rows...)
}

func (r *router) empty(share int) {
	t := &r.trays[share]
	if len(t.rows) > 0 && r.err == nil {
		r.err = r.send(share, t.rows)
	}
	t.rows = t.rows[:0]
}

func (r *router) flush() {
	for share := range r.trays {
		t := &r.trays[share]
		if !t.distinct {
			t.rows = r.merger.Merge(t.rows, r.shares[share].Lo)
		}
		r.empty(share)
		t.rows = nil
	}
	r.held = 0
}
