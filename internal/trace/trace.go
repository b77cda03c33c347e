// Package trace holds the record of a search for closed sets, which the miner
// writes and the lattice is built from.
package trace

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/taut/taut/internal/mem"
)

// A Trace is the search tree in post-order, cut into runs.
//
// Frequent items have ranks, rarest first. The core of a closed set is the
// least rank r such that its items of rank up to r have it as their closure. A
// step adds to a set one item of a rank above its core, and closes the result.
type Trace struct {
	Seed uint64 // set by the caller: picks the keys
	// Limit, unless 0, is set by the caller too: some way beyond that many nodes, the search ends with ErrEnough.
	Limit int
	Runs  []Run // in no order, but none overlaps another in the post-order
}

// ErrEnough ends a search that has passed its Limit.
var ErrEnough = errors.New("enough closed sets")

// Keys returns the keys of that many ranks. It is never nil.
func (t *Trace) Keys(ranks int) []uint64 {
	r, keys := rand.NewPCG(t.Seed, 0x74617574), make([]uint64, ranks+1)
	for i := range keys {
		keys[i] = r.Uint64()
	}
	return keys
}

// Order returns the frequent ones of that many items, by rank.
func Order(items, minCount int, count func(item uint32) int) (order []uint32) {
	for item := range uint32(items) {
		if count(item) >= minCount {
			order = append(order, item)
		}
	}
	slices.SortFunc(order, func(a, b uint32) int { return cmp.Or(count(a)-count(b), cmp.Compare(a, b)) })
	return order
}

// A Run is consecutive nodes, with their items and steps laid end to end.
type Run struct {
	Nodes []Node
	Items []uint32 // rising within a node
	Steps []Step   // by rising rank within a node
}

// A Node is a closed set.
type Node struct {
	Key          uint64 // the sum of its items' keys
	Count        uint32
	Next         uint32 // the rank after its core; 0 at the root
	Items, Steps uint32 // how many it has
}

// A Step names its frequent result by key.
type Step struct {
	Rank         uint32 // with Child set if the result is a child in the search tree
	KeyLo, KeyHi uint32 // in halves, so that a step takes 12 bytes
}

// Child marks the steps that are edges of the search tree.
const Child = 1 << 31

// Key returns the key of the step's result.
func (s Step) Key() uint64 { return uint64(s.KeyHi)<<32 | uint64(s.KeyLo) }

// A Writer collects one worker's runs.
type Writer struct {
	Runs []Run
	open Run // its spare capacity is the room left
	size int
}

// Add appends a node to the open run.
func (w *Writer) Add(ctx context.Context, n Node, items []uint32, steps []Step) error {
	r := &w.open
	if !fits(r.Nodes, 1) || !fits(r.Items, len(items)) || !fits(r.Steps, len(steps)) {
		if err := w.grow(ctx, len(items), len(steps)); err != nil {
			return err
		}
	}
	n.Items, n.Steps = uint32(len(items)), uint32(len(steps))
	r.Nodes = append(r.Nodes, n)
	r.Items = append(r.Items, items...)
	r.Steps = append(r.Steps, steps...)
	return nil
}

// Cut ends the open run: the next node does not follow it in the post-order.
func (w *Writer) Cut() {
	if r := w.open; len(r.Nodes) > 0 {
		w.Runs = append(w.Runs, r)
		w.open = Run{r.Nodes[len(r.Nodes):], r.Items[len(r.Items):], r.Steps[len(r.Steps):]}
	}
}

func fits[T any](s []T, n int) bool { return len(s)+n <= cap(s) }

func (w *Writer) grow(ctx context.Context, items, steps int) (err error) {
	w.Cut()
	w.size = min(2*w.size+512, 1<<19)
	r := &w.open
	if r.Nodes, err = room(ctx, r.Nodes, 1, w.size); err != nil {
		return err
	}
	if r.Items, err = room(ctx, r.Items, items, 6*w.size); err != nil {
		return err
	}
	r.Steps, err = room(ctx, r.Steps, steps, 2*w.size)
	return err
}

func room[T any](ctx context.Context, s []T, need, size int) ([]T, error) {
	if fits(s, need) {
		return s, nil
	}
	s, err := mem.Make[T](ctx, max(need, size))
	return s[:0], err
}
