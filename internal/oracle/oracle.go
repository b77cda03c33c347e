// Package oracle states the definitions as plainly as it can, for tests to hold
// the fast code to. It also draws the random datasets that they use.
package oracle

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/sets"
)

// A Set is rising items.
type Set = []datasets.Item

// Data answers questions by scanning its transactions.
type Data struct {
	*datasets.Dataset
	rows []Set
}

// New wraps a dataset.
func New(d *datasets.Dataset) *Data {
	o := &Data{Dataset: d}
	for i := range d.Len() {
		o.rows = append(o.rows, sets.Union(d.Transaction(i), nil))
	}
	return o
}

// Random draws rows over that many items, about length to a row. Some items are
// far more common than others, some bring another along, some rows repeat, and
// now and then an item is in every row.
func Random(r *rand.Rand, rows, items int, length float64) *Data {
	universal := r.IntN(4) == 0
	var transactions [][]string
	for i := range rows {
		var row []string
		for item := range items {
			if r.Float64() < length/float64(items)*(0.4+0.6*float64(item%3)) || item == 0 && universal || item == i {
				row = append(row, fmt.Sprint("i", item))
				if item%5 == 1 {
					row = append(row, fmt.Sprint("i", (item*7+3)%items))
				}
			}
		}
		if i > 0 && r.IntN(6) == 0 {
			row = append(row[:min(len(row), 1)], transactions[r.IntN(i)]...)
		}
		transactions = append(transactions, row)
	}
	return New(datasets.New(transactions))
}

// Weighted returns the same rows with random weights: mostly small, and a few
// up to most.
func (d *Data) Weighted(r *rand.Rand, most int) *Data {
	weights := make([]int, d.Len())
	for i := range weights {
		if weights[i] = 1 + r.IntN(min(most, 3)); r.IntN(8) == 0 {
			weights[i] = 1 + r.IntN(most)
		}
	}
	weighted, err := d.WithWeights(weights)
	if err != nil {
		panic(err)
	}
	return New(weighted)
}

// Repeated returns the dataset in which each row stands as many times as it weighs.
func (d *Data) Repeated() *datasets.Dataset {
	var transactions [][]string
	for i, row := range d.rows {
		transactions = append(transactions, slices.Repeat([][]string{d.Dictionary().Names(row)}, d.Weight(i))...)
	}
	return datasets.New(transactions)
}

// Support sums the weights of the transactions that contain x.
func (d *Data) Support(x Set) (n int) {
	for i, row := range d.rows {
		if sets.Subset(x, row) {
			n += d.Weight(i)
		}
	}
	return n
}

// Closure intersects the transactions that contain x, of which there must be one.
func (d *Data) Closure(x Set) Set {
	var common Set
	for _, row := range d.rows {
		if sets.Subset(x, row) {
			if common == nil {
				common = row
			}
			common = intersect(common, row)
		}
	}
	return common
}

func intersect(a, b Set) Set { return sets.AppendDiff(Set{}, a, sets.AppendDiff(nil, a, b)) }

// Closed returns the frequent intersections of transactions, smallest first.
func (d *Data) Closed(minCount int) []Set {
	var all []Set
	for _, row := range d.rows {
		for _, x := range all {
			all = append(all, intersect(x, row))
		}
		all = append(all, row)
		slices.SortFunc(all, sets.Compare)
		all = slices.CompactFunc(all, slices.Equal)
	}
	return slices.DeleteFunc(all, func(x Set) bool { return d.Support(x) < minCount })
}

// Frequent returns all frequent sets, the empty one too, smallest first.
func (d *Data) Frequent(minCount int) []Set {
	var everything Set
	for item := range d.Dictionary() {
		everything = append(everything, datasets.Item(item))
	}
	return slices.DeleteFunc(Subsets(everything), func(x Set) bool { return d.Support(x) < minCount })
}

// IsGenerator reports whether every proper subset of x has more support.
func (d *Data) IsGenerator(x Set) bool {
	return !slices.ContainsFunc(Subsets(x), func(y Set) bool { return len(y) < len(x) && d.Support(y) == d.Support(x) })
}

// PseudoClosed returns the frequent sets that are not closed, and hold the
// closure of each pseudo-closed proper subset.
func (d *Data) PseudoClosed(minCount int) (found []Set) {
	for _, x := range d.Frequent(minCount) {
		if len(d.Closure(x)) > len(x) && !slices.ContainsFunc(found, func(p Set) bool { return Below(p, x) && !sets.Subset(d.Closure(p), x) }) {
			found = append(found, x)
		}
	}
	return found
}

// Subsets returns all subsets of x, smallest first.
func Subsets(x Set) []Set {
	all := []Set{{}}
	for _, item := range x {
		for _, y := range all {
			all = append(all, append(slices.Clone(y), item))
		}
	}
	slices.SortFunc(all, sets.Compare)
	return all
}

// Below reports whether a is a proper subset of b.
func Below(a, b Set) bool { return len(a) < len(b) && sets.Subset(a, b) }

// A Digest sums up rows in any order, as the expected answers do. It is safe
// for concurrent use.
type Digest struct{ rows, sum atomic.Uint64 }

// Itemset adds an itemset.
func (g *Digest) Itemset(names []string, count int) {
	g.add(fmt.Sprintf("%s\t%d", strings.Join(names, " "), count))
}

// Rule adds a rule, or an edge.
func (g *Digest) Rule(left, right []string, leftCount, count int) {
	g.add(fmt.Sprintf("%s\t%s\t%d\t%d", strings.Join(left, " "), strings.Join(right, " "), leftCount, count))
}

func (g *Digest) add(line string) {
	hash := sha256.Sum256([]byte(line))
	g.rows.Add(1)
	g.sum.Add(binary.BigEndian.Uint64(hash[:]))
}

// String returns the number of rows and their digest.
func (g *Digest) String() string { return fmt.Sprintf("%d %016x", g.rows.Load(), g.sum.Load()) }
