package lattice

import (
	"context"
	"math"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/kernel"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/trace"
)

// This file finds the covers, with no pairwise comparison and no transactions.
//
// An extension of u is a step by any item i, to cl(u ∪ {i}), and the covers of u
// are its least extensions. The miner gives the extensions by items after the
// core. Those by earlier items come down the search tree: if c = cl(p ∪ {e}) is
// a child of p and i ranks before e, then
//
//	cl(c ∪ {i}) = cl(w ∪ {e}), where w = cl(p ∪ {i}),
//
// and e is after the core of w, so this is one of the steps of w, or w itself.
// Going through those steps, rather than through all pairs (i, e), meets only
// frequent results.
//
// No set under u gains an earlier item. So if the extension by i brings in
// another earlier item j, it holds that by j all the way down, and is dropped:
// it can give no cover that j does not. A step that is no child is such a case.

// A subtree is a vertex with its extensions by items before its core.
type subtree struct {
	root    Vertex
	earlier []extension
}

// An extension is a closed set, and an item that leads to it.
type extension struct {
	to   Vertex
	item datasets.Item
	// alike is how many items are known to lead to it, each bringing the others.
	// If it adds no more than those, it is a cover.
	alike uint32
}

// The marks of the items that stand for the extensions in hand. Their sum over a
// set tells how many of each kind it holds.
const (
	markEarlier = 1 << 32
	markChild   = 1
)

// A linker is one worker's state.
type linker struct {
	*Lattice
	ctx   context.Context
	stage *job.Stage
	err   error

	childOf  []uint32 // by rank: 1 + the child that the item leads to, or 0
	marks    []uint64 // by item
	children []extension
	stack    mem.Stack[extension]
	bounds   mem.Stack[uint32]
	parcels  []parcel
	keys     []uint64
	doubtful []uint32
	places   []uint32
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
		*k = linker{Lattice: l, ctx: ctx, stage: stage, childOf: make([]uint32, len(l.order)), marks: make([]uint64, len(l.dict))}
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
	children := slices.Grow(k.children[:0], len(own))[:len(own)]
	n := 0
	for _, s := range own {
		children[n] = extension{s.to &^ trace.Child, k.order[s.rank], 1}
		n += int(s.to / trace.Child)
	}
	children = children[:n]
	k.children = children
	earlier := k.cover(t.root, t.earlier, children)
	if n == 0 {
		return
	}
	for i, c := range children {
		k.childOf[k.rank[c.item]] = uint32(i + 1)
	}
	k.parcels = k.parcels[:0]
	stackMark, boundsMark := k.stack.Mark(), k.bounds.Mark()
	first, size := k.rank[children[0].item], k.size(t.root)
	ends := k.bounds.Take(len(earlier))
	for i, x := range earlier {
		ends[i] = k.vertices[x.to+1].steps - 1
	}
	kernel.Prefetch(k.steps, ends, 0)
	for _, x := range earlier {
		k.send(x, first, size)
	}
	for i, x := range children[:n-1] {
		k.send(x, k.rank[children[i+1].item], size)
	}

	sorted, starts, roots := k.stack.Take(len(k.parcels)), k.bounds.Take(n+2), k.bounds.Take(n)
	clear(starts)
	for _, p := range k.parcels {
		starts[p.child]++
	}
	for i, c := range children {
		starts[i+1] += starts[i]
		k.childOf[k.rank[c.item]], roots[i] = 0, c.to
	}
	starts[n+1] = starts[n]
	places := k.bounds.Take(len(k.parcels))
	for i, p := range k.parcels {
		starts[p.child]--
		sorted[starts[p.child]], places[i] = p.extension, p.to
	}
	kernel.Prefetch(k.vertices, places, 1)
	for i := n - 1; i >= 0; i-- {
		k.vertices[roots[i]].parent = t.root
		f(subtree{roots[i], sorted[starts[i+1]:starts[i+2]]})
	}
	k.stack.Release(stackMark)
	k.bounds.Release(boundsMark)
}

// send passes the extension x of a set of that size on to those of its children
// that add an item of rank from or later.
func (k *linker) send(x extension, from uint32, size int) {
	steps, items, childOf, n := k.stepsOf(x.to), k.Items(x.to), k.childOf, len(k.parcels)
	// Every candidate is written and only some are counted, since a branch would be a coin toss.
	parcels := slices.Grow(k.parcels, len(steps)+len(items))
	parcels = parcels[:cap(parcels)]
	for i := len(steps) - 1; i >= 0 && steps[i].rank >= from; i-- {
		child := childOf[steps[i].rank]
		parcels[n] = parcel{child, extension{steps[i].to &^ trace.Child, x.item, x.alike}}
		n += int(-child >> 31)
	}
	if len(items) > size+int(x.alike) {
		ranks := k.rank
		for _, item := range items {
			rank := ranks[item]
			child := childOf[rank]
			parcels[n] = parcel{child, x}
			n += int(-child &^ (rank - from) >> 31)
		}
	}
	k.parcels = parcels[:n]
}

// cover picks the successors of u from its extensions. It returns the earlier
// ones that are not dropped, in their own memory.
func (k *linker) cover(u Vertex, earlier, children []extension) []extension {
	all, size := len(earlier)+len(children), uint32(k.size(u))
	if all > len(k.keys) {
		k.keys, k.doubtful, k.places = make([]uint64, 2*all), make([]uint32, 2*all), make([]uint32, 2*all)
	}
	keys, doubtful, places := k.keys, k.doubtful, k.places
	// With no branch here, the cache misses overlap.
	i, covers := 0, 0
	for _, list := range [...][]extension{earlier, children} {
		for _, x := range list {
			ends := k.vertices[x.to : x.to+2]
			keys[covers], doubtful[i-covers], places[i-covers] = successorKey(x.to, ends[0].count), uint32(i), ends[0].items
			covers += int((uint64(ends[1].items-ends[0].items-size-x.alike) - 1) >> 63)
			i++
		}
	}
	if keys = keys[:covers]; covers < all {
		kernel.Prefetch(k.items, places[:all-covers], 13)
		keys, earlier = k.settle(keys, doubtful[:all-covers], size, earlier, children)
	}
	sortKeys(keys)
	k.store(u, keys)
	return earlier
}

// settle looks into the doubtful extensions, which are numbered through both lists.
// One that holds no other is a cover. It adds those to keys, and drops earlier ones.
func (k *linker) settle(keys []uint64, doubtful []uint32, size uint32, earlier, children []extension) ([]uint64, []extension) {
	marks := k.marks
	for _, x := range earlier {
		marks[x.item] = markEarlier
	}
	for _, x := range children {
		marks[x.item] = markChild
	}
	for _, i := range doubtful {
		list := earlier
		if int(i) >= len(earlier) {
			list, i = children, i-uint32(len(earlier))
		}
		x := &list[i]
		items, others := k.Items(x.to), -marks[x.item]
		for _, item := range items {
			others += marks[item]
		}
		if others == 0 {
			x.alike, keys = uint32(len(items))-size, append(keys, successorKey(x.to, k.vertices[x.to].count))
		} else if others >= markEarlier {
			marks[x.item] = 0 // Of equal extensions, the last is then kept.
		}
	}
	kept := 0
	for _, x := range earlier {
		earlier[kept] = x
		kept += int(marks[x.item] / markEarlier)
		marks[x.item] = 0
	}
	for _, x := range children {
		marks[x.item] = 0
	}
	return keys, earlier[:kept]
}

// successorKey sorts by falling count, and then by vertex, which is its low half.
func successorKey(v Vertex, count uint32) uint64 { return uint64(^count)<<32 | uint64(v) }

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
