package datasets

import (
	"slices"
)

// An Item is the position of a name in its Dictionary.
type Item = uint32

// A Dictionary lists distinct item names in byte order, so that items compare
// as their names do, whatever file they came from.
type Dictionary []string

// Item returns the item with exactly that name.
func (d Dictionary) Item(name string) (Item, bool) {
	i, ok := slices.BinarySearch(d, name)
	return Item(i), ok
}

// Names returns the names of the items in a new slice.
func (d Dictionary) Names(items []Item) []string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = d[item]
	}
	return names
}

// A Dataset is a sequence of transactions, each a set of items. It does not
// change once made, and is safe for concurrent use.
type Dataset struct {
	dict        Dictionary
	counts      []int // transactions per item
	blocks      []block
	near        []uint32 // near[i/stride] is the block of transaction i, or one before it
	size        int      // transactions
	occurrences int
	source      Source

	// These are nil unless they were asked for.
	weights []uint32 // by transaction; each is 1 or more
	repeats int      // the sum of the weights, less the number of transactions
	columns []Column
	origins []origin // by item
	recipe  Recipe
}

// New returns the dataset of the given transactions. Names are taken as they
// are, and an item repeated within a transaction counts once.
func New(transactions [][]string) *Dataset {
	d, b := &Dataset{}, block{}
	for _, t := range transactions {
		d.dict = append(d.dict, t...)
	}
	slices.Sort(d.dict)
	d.dict = slices.Clone(slices.Compact(d.dict))
	d.counts = make([]int, len(d.dict))
	for _, t := range transactions {
		var row []Item
		for _, name := range t {
			item, _ := d.dict.Item(name)
			row = append(row, item)
		}
		slices.Sort(row)
		for _, item := range slices.Compact(row) {
			d.counts[item]++
			b.items = append(b.items, item)
		}
		b.end()
	}
	d.setBlocks(b)
	return d
}

// Len returns the number of transactions, empty ones included. One that has a
// Weight is held once, and counts once here.
func (d *Dataset) Len() int { return d.size }

// Weight returns how many times transaction i occurred: 1, unless the dataset
// was given weights.
func (d *Dataset) Weight(i int) int {
	if d.weights == nil {
		return 1
	}
	return int(d.weights[i])
}

// Total returns the sum of the weights. Every count is a share of it.
func (d *Dataset) Total() int { return d.Len() + d.repeats }

// Dictionary returns the names of the items, each of which occurs in some
// transaction. The caller must not change it.
func (d *Dataset) Dictionary() Dictionary { return d.dict }

// Transaction returns the distinct items of transaction i, in no particular
// order. The caller must not change them.
func (d *Dataset) Transaction(i int) []Item {
	b, from, to := d.locate(i)
	return b.items[from:to]
}

// Values returns what each item of Transaction(i) is worth in one occurrence of
// it, or nil if the dataset has no values. The caller must not change them.
func (d *Dataset) Values(i int) []float64 {
	if b, from, to := d.locate(i); b.values != nil {
		return b.values[from:to]
	}
	return nil
}

// Count returns the summed Weight of the transactions that contain the item.
func (d *Dataset) Count(item Item) int { return d.counts[item] }

// Occurrences returns the sum of the transactions' lengths, each taken once.
func (d *Dataset) Occurrences() int { return d.occurrences }

// Source tells how the dataset was read. The caller must not change it.
func (d *Dataset) Source() Source { return d.source }
