package count

import (
	"context"
	"slices"

	"github.com/taut/taut/datasets"
)

// An ID numbers a set of a Table. IDs compare as their sets do under
// sets.Compare, so 0 is the empty set.
type ID = uint32

// A Table holds the sets of a walk, and with each set all its subsets. It does
// not change once made, and is safe for concurrent use. Callers must not change
// the slices that it returns.
type Table struct {
	nodes   []node
	tallies []Tally
	items   []datasets.Item // of each set, rising
	subsets []ID            // beside items: the set without that item
	singles []ID            // by item; 0 if there is none
	slots   []ID            // a hash table of the longer sets, by parent and last item
	shift   uint
}

// A node is a set, as its last item and the set before that.
type node struct {
	parent ID
	last   datasets.Item
	count  uint32
	end    uint32 // of its items
}

// NewTable stores the sets of a walk, and the empty set.
func NewTable(ctx context.Context, d *datasets.Dataset, opts Options) (*Table, error) {
	root, err := NewRoot(ctx, d, opts)
	if err != nil {
		return nil, err
	}
	return root.Table(ctx, opts.MaxLength)
}

// Len returns the number of sets.
func (t *Table) Len() int { return len(t.nodes) }

// Count returns the count of a set.
func (t *Table) Count(id ID) int { return int(t.nodes[id].count) }

// Tally returns both counts of a set.
func (t *Table) Tally(id ID) Tally { return t.tallies[id] }

// Items returns the items of a set, rising.
func (t *Table) Items(id ID) []datasets.Item { return t.beside(t.items, id) }

// Subsets returns, for each of a set's Items, the set without it.
func (t *Table) Subsets(id ID) []ID { return t.beside(t.subsets, id) }

func (t *Table) beside(cells []uint32, id ID) []uint32 {
	if id == 0 {
		return nil
	}
	end := t.nodes[id].end
	return cells[t.nodes[id-1].end:end:end]
}

func (t *Table) slot(parent ID, last datasets.Item) int {
	return int((uint64(parent)<<32 | uint64(last)) * 0x9e3779b97f4a7c15 >> (t.shift & 63))
}

// Child returns a set with one more item, above all of its own, or 0 if the
// table lacks that.
func (t *Table) Child(parent ID, last datasets.Item) ID {
	if parent == 0 {
		return t.singles[last]
	}
	for at := t.slot(parent, last); ; at = (at + 1) & (len(t.slots) - 1) {
		id := t.slots[at]
		if n := &t.nodes[id]; n.parent == parent && n.last == last || id == 0 {
			return id
		}
	}
}

// Find returns the set of those rising items.
func (t *Table) Find(items []datasets.Item) (id ID, ok bool) {
	for _, item := range items {
		if id = t.Child(id, item); id == 0 {
			return 0, false
		}
	}
	return id, true
}

// FindSubsets is Subsets for rising items, at least one, that need not be in
// the table themselves. It fills subsets, and reports whether it found them all.
func (t *Table) FindSubsets(items []datasets.Item, subsets []ID) bool {
	last := len(items) - 1
	parent, ok := t.Find(items[:last])
	return ok && t.subsetsBelow(parent, items[last], subsets)
}

func (t *Table) subsetsBelow(parent ID, last datasets.Item, subsets []ID) bool {
	above := t.Subsets(parent)
	for i, id := range above {
		if subsets[i] = t.Child(id, last); subsets[i] == 0 {
			return false
		}
	}
	subsets[len(above)] = parent
	return true
}

// IsGenerator reports whether a set of that count is rarer than all its subsets.
func (t *Table) IsGenerator(count int, subsets []ID) bool {
	return !slices.ContainsFunc(subsets, func(id ID) bool { return t.Count(id) == count })
}
