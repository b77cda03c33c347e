// Package parts splits the search for closed sets into tasks that can be mined
// alone, and sends each the transactions that it needs (after Li et al., PFP,
// RecSys 2008). It touches no file, and mines nothing itself.
//
// Every closed set but the bottom lies under one edge of the search tree, which
// adds one item to a node. A task is a range of a node's edges, and needs only
// the rows that hold the node and one of those items. At first the only node is
// the bottom. A pass that counts the items beside an item makes that edge a node
// of its own, whose tasks go by the second item, and have far shorter rows.
package parts

import (
	"fmt"
	"math"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/trace"
)

// A Census is what one pass over some transactions tells.
type Census struct {
	Dictionary datasets.Dictionary
	Counts     []int // by item
	Total      int   // the sum of the weights
	Rows       int   // the transactions, each taken once
}

// CensusOf returns the census of a dataset.
func CensusOf(d *datasets.Dataset) *Census {
	c := &Census{Dictionary: d.Dictionary(), Counts: make([]int, len(d.Dictionary())), Total: d.Total(), Rows: d.Len()}
	for item := range c.Counts {
		c.Counts[item] = d.Count(uint32(item))
	}
	return c
}

// Count returns the number of transactions that hold the item.
func (c *Census) Count(item datasets.Item) int { return c.Counts[item] }

// Occurrences estimates the sum of the transactions' lengths, each taken once.
func (c *Census) Occurrences() int {
	all := 0.0
	for _, n := range c.Counts {
		all += float64(n)
	}
	return int(all * float64(c.Rows) / float64(max(c.Total, 1)))
}

// A Tally counts rows whose items may repeat.
type Tally struct {
	Total, Rows int
	entries     []struct{ count, seenIn int }
}

// NewTally returns a tally of that many items.
func NewTally(items int) *Tally {
	return &Tally{entries: make([]struct{ count, seenIn int }, items)}
}

// Add counts a row. Unless number is nil, its items stand for those numbers.
func (t *Tally) Add(items, number []uint32, weight uint32) {
	t.Total += int(weight)
	t.Rows++
	for _, item := range items {
		if number != nil {
			item = number[item]
		}
		if item != None && t.entries[item].seenIn != t.Rows {
			t.entries[item].count += int(weight)
			t.entries[item].seenIn = t.Rows
		}
	}
}

// Count returns the summed weight of the rows that hold the item.
func (t *Tally) Count(item int) int { return t.entries[item].count }

// ErrTooMany reports more transactions than a count can hold.
var ErrTooMany = fmt.Errorf("size %w: counts have 32 bits, so there must be under 4,294,967,295 transactions; mine a shorter period, or each region alone", job.ErrLimit)

// A Scope is what all the tasks of one search share.
type Scope struct {
	*Census
	MinCount int
	Order    []datasets.Item // the frequent items by rank, rarest first
	// Width is how many of them are not in every transaction. The others rank last.
	Width int
}

// NewScope ranks the items that at least minCount transactions hold.
func NewScope(c *Census, minCount int) (*Scope, error) {
	if minCount < 1 {
		return nil, fmt.Errorf("the least count is %d, and must be 1 or more", minCount)
	}
	if uint64(c.Total) >= math.MaxUint32 {
		return nil, ErrTooMany
	}
	s := &Scope{Census: c, MinCount: minCount, Order: trace.Order(len(c.Counts), minCount, c.Count)}
	for s.Width < len(s.Order) && c.Counts[s.Order[s.Width]] < c.Total {
		s.Width++
	}
	return s, nil
}

// Numbers returns the number of each item in the rows of the whole search, or None.
func (s *Scope) Numbers() []uint32 {
	number := make([]uint32, len(s.Counts))
	for item := range number {
		number[item] = None
	}
	for rank, item := range s.Order[:s.Width] {
		number[item] = uint32(rank)
	}
	return number
}

// Whole returns the task that is the whole search above the bottom.
func (s *Scope) Whole() Task {
	n := &Node{Count: uint32(s.Total)}
	for rank, item := range s.Order[:s.Width] {
		n.Ranks, n.Counts = append(n.Ranks, uint32(rank)), append(n.Counts, uint32(s.Counts[item]))
	}
	return Task{Node: n, Hi: uint32(s.Width)}
}
