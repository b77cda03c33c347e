package lattice

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/trace"
)

// This file finds the covers, with no pairwise comparison and no transactions.
//
// An extension of u is a step by any item i, to cl(u ∪ {i}). v covers u exactly
// when all |v∖u| of its new items lead to it (Lindig, 2000). The miner gives the
// extensions by items after the core. Those by earlier items come down the
// search tree: if c = cl(p ∪ {e}) is a child of p and i ranks before e, then
//
//	cl(c ∪ {i}) = cl(w ∪ {e}), where w = cl(p ∪ {i}),
//
// and e is after the core of w, so this is one of the steps of w, or w itself.
// Going through those steps, rather than through all pairs (i, e), meets only
// frequent results.

// A subtree is a vertex with its extensions by items before its core.
type subtree struct {
	root    Vertex
	earlier []extension
}

// An extension is a closed set, and how many items lead to it.
type extension struct {
	to    Vertex
	items uint32
}

// A linker is one worker's state.
type linker struct {
	*Lattice
	ctx   context.Context
	stage *job.Stage
	err   error

	childOf  []uint32 // by rank: 1 + the child that the item leads to, or 0
	stack    mem.Stack[extension]
	bounds   mem.Stack[uint32]
	parcels  []parcel
	keys     []uint64
	slots    []uint32
	pending  []extension
	pieces   []piece
	open     piece
	expected Vertex // the vertex that would continue the open piece
	chunk    int
	linked   int
}

// A parcel is an extension on its way to a child.
type parcel struct {
	child uint32
	extension
}

// A piece is the successors of consecutive vertices.
type piece struct {
	first      Vertex
	successors []Vertex
}

// link fills in the successors and parents. Until it is done, steps to children
// are marked with trace.Child, and vertex.successors holds a length.
func (l *Lattice) link(ctx context.Context, opts Options) (err error) {
	if l.Len() == 0 {
		return nil
	}
	stage := job.Begin(ctx, "linking", "closed sets", int64(l.Len()))
	linkers := par.PerWorker[linker](opts.Threads)
	for _, k := range linkers {
		*k = linker{Lattice: l, ctx: ctx, stage: stage, childOf: make([]uint32, len(l.order))}
	}
	// Subtrees are very uneven, so the large ones are opened first, in rounds.
	large := Vertex(l.Len()/(16*len(linkers))) + 1024
	type task struct {
		subtree
		end Vertex
	}
	for tasks := []task{{subtree{}, Vertex(l.Len())}}; len(tasks) > 0; {
		next := make([][]task, len(linkers))
		err := par.Blocks(ctx, opts.Threads, len(tasks), 1+len(tasks)/1024, func(w, lo, hi int) error {
			k := linkers[w]
			for _, t := range tasks[lo:hi] {
				if t.end-t.root <= large {
					k.descend(t.subtree)
					continue
				}
				from := len(next[w])
				k.visit(t.subtree, func(c subtree) {
					if n := len(next[w]); n > from {
						next[w][n-1].end = c.root
					}
					next[w] = append(next[w], task{subtree{c.root, slices.Clone(c.earlier)}, t.end})
				})
			}
			return k.err
		})
		if err != nil {
			return err
		}
		tasks = slices.Concat(next...)
	}

	total := uint64(0)
	for v := range l.vertices {
		at := &l.vertices[v].successors
		*at, total = uint32(total), total+uint64(*at)
	}
	if total >= math.MaxUint32 {
		return errTooLarge
	}
	if l.successors, err = mem.Make[Vertex](ctx, int(total)); err != nil {
		return err
	}
	par.Do(len(linkers), func(w int) {
		for _, p := range append(linkers[w].pieces, linkers[w].open) {
			copy(l.successors[l.vertices[p.first].successors:], p.successors)
		}
		for i := w * len(l.steps) / len(linkers); i < (w+1)*len(l.steps)/len(linkers); i++ {
			l.steps[i].to &^= trace.Child
		}
	})
	return nil
}

func (k *linker) descend(t subtree) {
	if k.err == nil {
		k.visit(t, k.descend)
	}
}

// visit links the root of t, and passes its children to f in rising order.
func (k *linker) visit(t subtree, f func(subtree)) {
	own := k.stepsOf(t.root)
	t.earlier = k.cover(t.root, t.earlier, own)
	var children, last uint32
	for _, s := range own {
		if s.to&trace.Child != 0 {
			children++
			k.childOf[s.rank], last = children, s.rank
		}
	}
	if children == 0 {
		return
	}
	k.parcels = k.parcels[:0]
	next, size := k.vertices[t.root].next, k.size(t.root)
	for _, s := range t.earlier {
		k.send(s, next, size)
	}
	for _, s := range own {
		if s.rank == last {
			break
		}
		k.send(extension{s.to &^ trace.Child, 1}, s.rank+1, size)
	}

	stackMark, boundsMark := k.stack.Mark(), k.bounds.Mark()
	sorted, starts := k.stack.Take(len(k.parcels)), k.bounds.Take(int(children)+2)
	clear(starts)
	for _, p := range k.parcels {
		starts[p.child]++
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	for _, p := range k.parcels {
		starts[p.child]--
		sorted[starts[p.child]] = p.extension
	}
	for _, s := range own {
		k.childOf[s.rank] = 0
	}
	for i := len(own) - 1; i >= 0; i-- {
		if own[i].to&trace.Child != 0 {
			c := own[i].to &^ trace.Child
			k.vertices[c].parent = t.root
			f(subtree{c, sorted[starts[children]:starts[children+1]]})
			children--
		}
	}
	k.stack.Release(stackMark)
	k.bounds.Release(boundsMark)
}

// send passes the extension s of a set of that size on to those of its children
// that add an item of rank from or later.
func (k *linker) send(s extension, from uint32, size int) {
	steps, items, childOf, n := k.stepsOf(s.to), k.Items(s.to), k.childOf, len(k.parcels)
	// Every candidate is written and only some are counted, since a branch would be a coin toss.
	parcels := slices.Grow(k.parcels, len(steps)+len(items))
	parcels = parcels[:cap(parcels)]
	for i := len(steps) - 1; i >= 0 && steps[i].rank >= from; i-- {
		child := childOf[steps[i].rank]
		parcels[n] = parcel{child, extension{steps[i].to &^ trace.Child, s.items}}
		n += int(-child >> 31)
	}
	if len(items) > size+int(s.items) {
		ranks := k.rank
		for _, item := range items {
			rank := ranks[item]
			child := childOf[rank]
			parcels[n] = parcel{child, s}
			n += int(-child &^ (rank - from) >> 31)
		}
	}
	k.parcels = parcels[:n]
}

// cover picks the successors of u from its extensions. It returns the earlier
// ones with each closed set once, in their own memory.
func (k *linker) cover(u Vertex, earlier []extension, own []step) []extension {
	keys, pending, size := k.keys[:0], k.pending[:0], k.size(u)
	var slots []uint32 // open addressing: 1 + a place in pending
	// add reports whether x is settled; if not, it is counted in pending.
	add := func(x extension) bool {
		gain := uint32(k.size(x.to) - size)
		settled := x.items == gain
		if !settled {
			if slots == nil {
				n := 2 << bits.Len(uint(len(earlier)+len(own)))
				k.slots = slices.Grow(k.slots[:0], n)
				slots = k.slots[:n]
				clear(slots)
			}
			at := int(x.to*0x9e3779b1>>8) & (len(slots) - 1)
			for slots[at] != 0 && pending[slots[at]-1].to != x.to {
				at = (at + 1) & (len(slots) - 1)
			}
			if slots[at] == 0 {
				pending, slots[at] = append(pending, x), uint32(len(pending)+1)
			} else {
				pending[slots[at]-1].items += x.items
				x.items = pending[slots[at]-1].items
			}
		}
		if x.items == gain {
			keys = append(keys, uint64(^k.vertices[x.to].count)<<32|uint64(x.to))
		}
		return settled
	}
	merged := earlier[:0]
	for _, x := range earlier {
		if add(x) {
			merged = append(merged, x)
		}
	}
	merged = append(merged, pending...)
	for _, s := range own {
		add(extension{s.to &^ trace.Child, 1})
	}
	sortKeys(keys)
	k.keys, k.pending = keys, pending
	k.store(u, keys)
	return merged
}

// sortKeys sorts the short lists, which are nearly all of them, without a branch.
func sortKeys(keys []uint64) {
	if len(keys) > 24 {
		slices.Sort(keys)
		return
	}
	for n, x := range keys {
		for i, y := range keys[:n] {
			keys[i], x = min(x, y), max(x, y)
		}
		keys[n] = x
	}
}

func (k *linker) store(u Vertex, keys []uint64) {
	room := k.open.successors
	if u != k.expected || len(room)+len(keys) > cap(room) {
		k.pieces, room = append(k.pieces, k.open), room[len(room):]
		if len(keys) > cap(room) {
			k.chunk = min(2*k.chunk+1024, 1<<21)
			chunk, err := mem.Make[Vertex](k.ctx, max(k.chunk, len(keys)))
			if err != nil {
				k.err = err
				return
			}
			room = chunk[:0]
		}
		k.open.first = u
	}
	for _, key := range keys {
		room = append(room, Vertex(key))
	}
	k.open.successors, k.expected = room, u+1
	k.vertices[u].successors = uint32(len(keys))
	if k.linked++; k.linked%4096 == 0 && k.err == nil {
		k.stage.Add(4096)
		k.err = job.Err(k.ctx)
	}
}
