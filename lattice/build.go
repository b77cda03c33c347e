package lattice

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/kernel"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/parts"
	"github.com/taut/taut/internal/trace"
	"github.com/taut/taut/miner"
)

// Build mines the closed sets that at least minCount transactions contain, and
// links them. Its time and memory follow the number of edges.
func Build(ctx context.Context, d *datasets.Dataset, minCount int, opts Options) (*Lattice, error) {
	return FromSearch(ctx, parts.CensusOf(d), minCount, opts, func(t *trace.Trace) error {
		return miner.Record(ctx, d, minCount, miner.Options(opts), t)
	})
}

// Join returns the lattice that Build would, vertex for vertex, from the results
// of all the parts of a plan, in any order.
func Join(ctx context.Context, plan *miner.Plan, results []*miner.Result, opts Options) (*Lattice, error) {
	return FromSearch(ctx, plan.Scope().Census, plan.Scope().MinCount, opts, func(t *trace.Trace) error {
		return plan.Record(ctx, results, miner.Options(opts), t)
	})
}

// FromSearch links the closed sets that record writes to a trace. It serves data
// that is not in memory, and cannot be called from outside this module.
func FromSearch(ctx context.Context, c *parts.Census, minCount int, opts Options, record func(*trace.Trace) error) (*Lattice, error) {
	l := &Lattice{dict: c.Dictionary, itemCounts: c.Counts, transactions: c.Total, minCount: minCount}
	l.rankItems()
	for seed := uint64(0); ; seed++ {
		t := &trace.Trace{Seed: seed}
		err := record(t)
		if err == nil {
			err = l.assemble(ctx, t, opts)
		}
		if err == nil {
			job.Dropped(ctx, 36*int64(l.Len())+4*int64(len(l.items))+12*int64(len(l.steps))) // The trace and its index.
			return l, l.link(ctx, opts)
		}
		if !errors.Is(err, errCollision) || seed == 8 {
			return nil, err
		}
	}
}

var errCollision = errors.New("two closed sets drew the same key")

var errTooLarge = fmt.Errorf("size %w: a lattice holds under 2^31 sets, and under 2^32 items, steps and edges; raise the support", job.ErrLimit)

// assemble lays out the vertices, items and steps of a trace.
func (l *Lattice) assemble(ctx context.Context, t *trace.Trace, opts Options) (err error) {
	runs := t.Runs
	first := func(r trace.Run) []datasets.Item { return r.Items[:r.Nodes[0].Items] }
	slices.SortFunc(runs, func(a, b trace.Run) int { return l.comparePreorder(first(a), first(b)) })
	type offsets struct{ vertices, items, steps int }
	at := make([]offsets, len(runs)+1)
	for i, r := range runs {
		at[i+1] = offsets{at[i].vertices + len(r.Nodes), at[i].items + len(r.Items), at[i].steps + len(r.Steps)}
	}
	total := at[len(runs)]
	if err := l.allocate(ctx, total.vertices, total.items, total.steps); err != nil {
		return err
	}
	job.Begin(ctx, "indexing", "closed sets", 0).Add(total.vertices)
	index, err := newKeyIndex(ctx, total.vertices)
	if err != nil {
		return err
	}
	// A run is in post-order, so it is laid out from its end.
	for i, r := range runs {
		for j := range r.Nodes {
			if j%lookAhead == 0 {
				var keys [lookAhead]uint64
				for n, node := range r.Nodes[j:min(j+lookAhead, len(r.Nodes))] {
					keys[n] = node.Key
				}
				index.prefetch(&keys)
			}
			if !index.add(r.Nodes[j].Key, Vertex(at[i+1].vertices-1-j)) {
				return errCollision
			}
		}
		if err := job.Err(ctx); err != nil {
			return err
		}
	}
	return par.Blocks(ctx, opts.Threads, len(runs), 1, func(_, i, _ int) error {
		r, end := runs[i], at[i+1]
		runs[i] = trace.Run{}
		warm := 0 // how many of the next steps have been prefetched
		for _, n := range r.Nodes {
			for ; warm < int(n.Steps)+lookAhead && warm < len(r.Steps); warm += lookAhead {
				var keys [lookAhead]uint64
				for j, s := range r.Steps[warm:min(warm+lookAhead, len(r.Steps))] {
					keys[j] = s.Key()
				}
				index.prefetch(&keys)
			}
			warm -= int(n.Steps)
			end = offsets{end.vertices - 1, end.items - int(n.Items), end.steps - int(n.Steps)}
			l.vertices[end.vertices] = vertex{items: uint32(end.items), steps: uint32(end.steps), count: n.Count, next: n.Next}
			copy(l.items[end.items:], r.Items[:n.Items])
			for j, s := range r.Steps[:n.Steps] {
				l.steps[end.steps+j] = step{s.Rank &^ trace.Child, index.find(s.Key()) | s.Rank&trace.Child}
			}
			r.Items, r.Steps = r.Items[n.Items:], r.Steps[n.Steps:]
		}
		return nil
	})
}

func (l *Lattice) allocate(ctx context.Context, vertices, items, steps int) (err error) {
	if vertices >= math.MaxInt32 || uint64(max(items, steps)) >= math.MaxUint32 {
		return errTooLarge
	}
	if l.vertices, err = mem.Make[vertex](ctx, vertices+1); err != nil {
		return err
	}
	l.vertices[vertices] = vertex{items: uint32(items), steps: uint32(steps)}
	if l.items, err = mem.Make[datasets.Item](ctx, items); err != nil {
		return err
	}
	l.steps, err = mem.Make[step](ctx, steps)
	return err
}

// comparePreorder puts last the set that has the rarest item on which a and b differ.
func (l *Lattice) comparePreorder(a, b []datasets.Item) int {
	rarest, order := uint32(infrequent), 0
	for len(a) > 0 || len(b) > 0 {
		switch {
		case len(b) == 0 || len(a) > 0 && a[0] < b[0]:
			if l.rank[a[0]] < rarest {
				rarest, order = l.rank[a[0]], 1
			}
			a = a[1:]
		case len(a) == 0 || b[0] < a[0]:
			if l.rank[b[0]] < rarest {
				rarest, order = l.rank[b[0]], -1
			}
			b = b[1:]
		default:
			a, b = a[1:], b[1:]
		}
	}
	return order
}

// A keyIndex finds a closed set by its key. A slot holds the top of the key and
// the vertex. No result rests on luck: only keys that were added are looked up,
// and add fails if a look-up would stop at the wrong slot.
type keyIndex struct {
	slots []uint64
	low   uint64 // masks the vertex in a slot, and the position in a key
}

func newKeyIndex(ctx context.Context, n int) (*keyIndex, error) {
	size := 1 << bits.Len(uint(n+n/2))
	slots, err := mem.Make[uint64](ctx, size)
	return &keyIndex{slots, uint64(size - 1)}, err
}

// lookAhead is how many keys have their slots fetched from memory together.
const lookAhead = 32

func (x *keyIndex) prefetch(keys *[lookAhead]uint64) {
	var at [lookAhead]uint32
	for i, key := range keys {
		at[i] = uint32(key & x.low)
	}
	kernel.Prefetch(x.slots, at[:], 0)
}

func (x *keyIndex) add(key uint64, v Vertex) bool {
	at := key & x.low
	for ; x.slots[at] != 0; at = (at + 1) & x.low {
		if x.slots[at]^key <= x.low {
			return false
		}
	}
	x.slots[at] = key&^x.low | uint64(v+1)
	return true
}

func (x *keyIndex) find(key uint64) Vertex {
	at := key & x.low
	for x.slots[at]^key > x.low {
		at = (at + 1) & x.low
	}
	return Vertex(x.slots[at]&x.low) - 1
}
