package count

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/bits"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
)

// This file fills a Table from a walk.

// An entry is a set on its way into a table.
type entry struct {
	parent ID
	last   datasets.Item
	tally  Tally
}

// A batch is sets of one length, which one worker found.
type batch struct {
	entries []entry
	before  []datasets.Item // of each, all but the last
}

// A finder gathers one worker's sets.
type finder struct {
	batches [][]*batch // by the length of the prefix
	set     []datasets.Item
}

func (g *finder) add(f *Family) {
	n := len(f.Prefix)
	for len(g.batches) <= n {
		g.batches = append(g.batches, nil)
	}
	own := g.batches[n]
	if len(own) == 0 || cap(own[len(own)-1].entries)-len(own[len(own)-1].entries) < len(f.Items) {
		size := max(len(f.Items), 64<<min(len(own), 8))
		own = append(own, &batch{make([]entry, 0, size), make([]datasets.Item, 0, n*size)})
		g.batches[n] = own
	}
	b := own[len(own)-1]
	for i, tally := range f.Tallies {
		g.set = f.Set(g.set, i)
		b.entries, b.before = append(b.entries, entry{0, g.set[n], tally}), append(b.before, g.set[:n]...)
	}
}

// Table stores the sets of a walk to that length, and the empty set.
func (r *Root) Table(ctx context.Context, maxLength int) (*Table, error) {
	finders := par.PerWorker[finder](r.Threads)
	err := r.Walk(ctx, maxLength, func(w int, f *Family) error {
		finders[w].add(f)
		return nil
	})
	if err != nil {
		return nil, err
	}
	var levels [][]*batch
	size, cells := 1, 0
	for _, g := range finders {
		for n, batches := range g.batches {
			if n == len(levels) {
				levels = append(levels, nil)
			}
			levels[n] = append(levels[n], batches...)
			for _, b := range batches {
				size, cells = size+len(b.entries), cells+len(b.entries)+len(b.before)
			}
		}
		g.batches = nil
	}
	t, err := r.emptyTable(ctx, size, cells)
	for n := 0; n < len(levels) && err == nil; n++ {
		err = r.addLevel(ctx, t, n, levels[n])
		levels[n] = nil
	}
	return t, err
}

// emptyTable returns a table of the empty set, with room for that many sets and items.
func (r *Root) emptyTable(ctx context.Context, size, cells int) (*Table, error) {
	if uint64(cells) >= math.MaxUint32 {
		return nil, fmt.Errorf("size %w: the frequent sets hold over 2^32 items in all; raise the support, or limit their length", job.ErrLimit)
	}
	width := bits.Len(uint(2 * size))
	if err := job.Reserve(ctx, 24*int64(size)+8*int64(cells)+4<<width); err != nil {
		return nil, err
	}
	t := &Table{singles: make([]ID, len(r.dictionary)), shift: uint(64 - width)}
	var errs [5]error
	t.nodes, errs[0] = mem.Make[node](ctx, size)
	t.tallies, errs[1] = mem.Make[Tally](ctx, size)
	t.items, errs[2] = mem.Make[datasets.Item](ctx, cells)
	t.subsets, errs[3] = mem.Make[ID](ctx, cells)
	t.slots, errs[4] = mem.Make[ID](ctx, 1<<width)
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	t.nodes, t.tallies = append(t.nodes[:0], node{count: uint32(r.tally)}), append(t.tallies[:0], r.tally)
	return t, nil
}

// addLevel numbers the sets of n+1 items, once the shorter ones are in the table.
func (r *Root) addLevel(ctx context.Context, t *Table, n int, batches []*batch) error {
	err := par.Blocks(ctx, r.Threads, len(batches), 1, func(_, at, _ int) error {
		b, subsets := batches[at], make([]ID, n+1)
		kept := b.entries[:0]
		for i, e := range b.entries {
			parent, ok := t.Find(b.before[i*n:][:n])
			if !r.Generators || ok && t.subsetsBelow(parent, e.last, subsets) && t.IsGenerator(e.tally.Count(), subsets) {
				kept = append(kept, entry{parent, e.last, e.tally})
			}
		}
		b.entries, b.before = kept, nil
		return nil
	})
	if err != nil {
		return err
	}
	first := len(t.nodes)
	if err := t.appendSorted(ctx, batches); err != nil {
		return err
	}
	end := t.nodes[first-1].end
	for id := first; id < len(t.nodes); id++ {
		end += uint32(n + 1)
		t.nodes[id].end = end
		t.enter(ID(id))
	}
	return par.Blocks(ctx, r.Threads, len(t.nodes)-first, 4096, func(_, lo, hi int) error {
		for id := ID(first + lo); id < ID(first+hi); id++ {
			own, items := t.nodes[id], t.Items(id)
			items[copy(items, t.Items(own.parent))] = own.last
			t.subsetsBelow(own.parent, own.last, t.Subsets(id))
		}
		return nil
	})
}

// appendSorted appends the entries in the order of their parents and last
// items, by a counting sort on each.
func (t *Table) appendSorted(ctx context.Context, batches []*batch) error {
	first := len(t.nodes)
	byLast, byParent := make([]uint32, len(t.singles)), make([]uint32, first)
	for _, b := range batches {
		for _, e := range b.entries {
			byLast[e.last]++
			byParent[e.parent]++
		}
	}
	toStarts(byLast)
	sorted, err := mem.Make[entry](ctx, int(toStarts(byParent)))
	if err != nil {
		return err
	}
	for _, b := range batches {
		for _, e := range b.entries {
			sorted[byLast[e.last]] = e
			byLast[e.last]++
		}
	}
	t.nodes, t.tallies = t.nodes[:first+len(sorted)], t.tallies[:first+len(sorted)]
	for _, e := range sorted {
		id := first + int(byParent[e.parent])
		t.nodes[id], t.tallies[id] = node{parent: e.parent, last: e.last, count: uint32(e.tally)}, e.tally
		byParent[e.parent]++
	}
	return nil
}

// enter lets Child find a set.
func (t *Table) enter(id ID) {
	n := t.nodes[id]
	if n.parent == 0 {
		t.singles[n.last] = id
		return
	}
	at := t.slot(n.parent, n.last)
	for t.slots[at] != 0 {
		at = (at + 1) & (len(t.slots) - 1)
	}
	t.slots[at] = id
}
