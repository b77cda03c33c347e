package miner

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/trace"
)

// A search is what the workers of one run share.
//
// Items are tried rarest first, and go by their rank in that order. In the
// subproblem under a closed set, the items after the one last added are live,
// and may be added. Those before it are passed: if one turns up in a closure,
// that closed set belongs to another branch, and is a duplicate here.
type search struct {
	ctx     context.Context
	least   uint32
	order   []datasets.Item // by rank
	keys    []uint64        // by rank; nil unless the search is recorded
	limit   int             // of the trace
	visit   func(int, Itemset) error
	stage   *job.Stage
	workers []*worker
	pool    *pool
	failure atomic.Pointer[error]
}

// A worker is one goroutine's scratch space.
type worker struct {
	*search
	id      int
	u32     mem.Stack[uint32]
	u64     mem.Stack[uint64]
	tally   []uint32 // by item; all zero between uses
	bits    []uint64 // by item; all zero between uses
	few     []uint8  // by item, and some more; all zero between uses
	columns []uint64 // by item
	slots   []uint32 // hash table for merging rows
	steps   []trace.Step
	record  trace.Writer
	found   int
	_       [64]byte // keeps workers off each other's cache lines
}

// A node is a closed set whose subtree is being searched.
type node struct {
	items []datasets.Item
	key   uint64
	count uint32
	next  uint32 // the first live rank
}

func newSearch(ctx context.Context, d *datasets.Dataset, minCount int, opts Options) (*search, error) {
	if minCount < 1 {
		return nil, fmt.Errorf("the least count is %d, and must be 1 or more", minCount)
	}
	if uint64(d.Occurrences()+2*d.Len()) >= math.MaxUint32 {
		return nil, fmt.Errorf("size %w: item occurrences plus twice the transactions must stay under 2^32; split the data", job.ErrLimit)
	}
	return startSearch(ctx, trace.Order(len(d.Dictionary()), minCount, d.Count), min(minCount, d.Total()+1), opts.Threads), nil
}

func startSearch(ctx context.Context, order []datasets.Item, least, threads int) *search {
	threads = par.Threads(threads)
	s := &search{ctx: ctx, least: uint32(least), order: order, pool: newPool(threads)}
	for id := range threads {
		s.workers = append(s.workers, &worker{search: s, id: id})
	}
	return s
}

// collect adds what the workers have recorded to t.
func (s *search) collect(t *trace.Trace) {
	for _, w := range s.workers {
		w.record.Cut()
		t.Runs = append(t.Runs, w.record.Runs...)
	}
}

func (s *search) run(d *datasets.Dataset) error {
	if err := job.Err(s.ctx); err != nil || d.Total() < int(s.least) {
		return err
	}
	s.stage = job.Begin(s.ctx, "mining", "closed sets", 0)
	defer context.AfterFunc(s.ctx, func() { s.fail(job.Err(s.ctx)) })()
	if err := s.searchRoot(d); err != nil {
		return err
	}
	if err := s.failure.Load(); err != nil {
		return *err
	}
	return nil
}

func (s *search) fail(err error) { s.failure.CompareAndSwap(nil, &err) }
func (s *search) stopped() bool  { return s.failure.Load() != nil }

// step notes, if the search is recorded, that adding the item of that rank to
// parent brings in the others too. It returns the key of the result.
func (w *worker) step(parent *node, rank uint32, others []uint32, child uint32) uint64 {
	if w.keys == nil {
		return 0
	}
	key := parent.key + w.keys[rank]
	for _, r := range others {
		key += w.keys[r]
	}
	w.steps = append(w.steps, trace.Step{Rank: rank | child, KeyLo: uint32(key), KeyHi: uint32(key >> 32)})
	return key
}

// child returns parent plus the item of that rank and the others that its
// closure brings. It overwrites others, and takes the items from w.u32.
func (w *worker) child(parent *node, rank uint32, others []uint32, count uint32) node {
	n := node{key: w.step(parent, rank, others, trace.Child), count: count, next: rank + 1}
	old := parent.items
	n.items = w.u32.Take(len(old) + 1 + len(others))
	insert(n.items, old, w.order[rank])
	if len(others) <= 4 {
		for i, r := range others {
			insert(n.items, n.items[:len(old)+1+i], w.order[r])
		}
		return n
	}
	for i, r := range others {
		others[i] = w.order[r]
	}
	slices.Sort(others)
	for i, j := len(old), len(others)-1; j >= 0; {
		if i >= 0 && n.items[i] > others[j] {
			n.items[i+j+1] = n.items[i]
			i--
		} else {
			n.items[i+j+1] = others[j]
			j--
		}
	}
	return n
}

// insert writes the sorted set src plus x to dst, which may start where src
// does. It carries the larger value along, so that it needs no branch.
func insert(dst, src []uint32, x uint32) {
	dst = dst[:len(src)+1]
	for i, y := range src {
		dst[i], x = min(x, y), max(x, y)
	}
	dst[len(src)] = x
}

// progressBatch is how many closed sets a worker finds before it tells the stage.
const progressBatch = 1024

// finish reports n, once its subtree is done. Its steps are w.steps[from:].
func (w *worker) finish(n *node, from int) {
	if w.stopped() {
		return
	}
	var err error
	if w.keys == nil {
		err = w.visit(w.id, Itemset{n.items, int(n.count)})
	} else {
		err = w.record.Add(w.ctx, trace.Node{Key: n.key, Count: n.count, Next: n.next}, n.items, w.steps[from:])
		w.steps = w.steps[:from]
	}
	if err != nil {
		w.fail(err)
	}
	if w.found++; w.found%progressBatch == 0 && w.stage.Add(progressBatch) > int64(w.limit) && w.limit > 0 {
		w.fail(trace.ErrEnough)
	}
}

// leaf reports a closed set that no live item can extend.
func (w *worker) leaf(n *node) { w.finish(n, len(w.steps)) }

// table returns a cleared hash table for up to n rows, and the shift that turns
// a 64-bit hash into a position in it.
func (w *worker) table(n int) ([]uint32, uint) {
	size, shift := 16, uint(60)
	for size < 3*n {
		size, shift = 2*size, shift-1
	}
	if size > len(w.slots) {
		w.slots = make([]uint32, size)
	}
	clear(w.slots[:size])
	return w.slots[:size], shift
}

// golden spreads keys over the high bits of a product.
const golden = 0x9e3779b97f4a7c15
