package lattice

import (
	"math/bits"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/kernel"
	"github.com/taut/taut/internal/mem"
)

// A subset is part of one closed set, with a bit for each of its items.
type subset []uint64

func (a subset) set(i int) { a[i/64] |= 1 << (i % 64) }

func (a subset) within(b subset) bool {
	for i, x := range a {
		if x&^b[i] != 0 {
			return false
		}
	}
	return true
}

func (a subset) add(b subset) {
	for i := range a {
		a[i] |= b[i]
	}
}

func (a subset) each(f func(i int)) {
	for w, x := range a {
		for ; x != 0; x &= x - 1 {
			f(64*w + bits.TrailingZeros64(x))
		}
	}
}

// A local is a view of the subsets of one closed set. Its bits are in rank order.
type local struct {
	*Lattice
	ranks  []uint32
	bit    []uint32 // by item
	words  int
	arena  mem.Stack[uint64]
	below  []subset // the predecessors
	places []uint32
}

// focus turns the view to v, and frees the subsets of the view before.
func (c *local) focus(v Vertex) {
	if c.bit == nil {
		c.bit = make([]uint32, len(c.dict))
	}
	c.ranks, c.places = c.ranks[:0], c.places[:0]
	for _, u := range c.Predecessors(v) {
		c.places = append(c.places, c.vertices[u].items)
	}
	kernel.Prefetch(c.items, c.places, 13)
	for _, item := range c.Items(v) {
		c.ranks = append(c.ranks, c.rank[item])
	}
	slices.Sort(c.ranks)
	for i, rank := range c.ranks {
		c.bit[c.order[rank]] = uint32(i)
	}
	c.words, c.below = len(c.ranks)/64+1, c.below[:0]
	c.arena.Release(0)
	for _, u := range c.Predecessors(v) {
		c.below = append(c.below, c.subsetOf(u))
	}
}

func (c *local) empty() subset {
	x := c.arena.Take(c.words)
	clear(x)
	return x
}

func (c *local) clone(x subset) subset {
	y := c.arena.Take(c.words)
	copy(y, x)
	return y
}

// subsetOf returns a closed set that lies within the one in view.
func (c *local) subsetOf(u Vertex) subset {
	if c.words == 1 {
		word, x := uint64(0), c.arena.Take(1)
		for _, item := range c.Items(u) {
			word |= 1 << (c.bit[item] & 63)
		}
		x[0] = word
		return x
	}
	x := c.empty()
	for _, item := range c.Items(u) {
		x.set(int(c.bit[item]))
	}
	return x
}

// appendItems appends the items of x, rising.
func (c *local) appendItems(dst []datasets.Item, x subset) []datasets.Item {
	from := len(dst)
	x.each(func(i int) { dst = append(dst, c.order[c.ranks[i]]) })
	slices.Sort(dst[from:])
	return dst
}
