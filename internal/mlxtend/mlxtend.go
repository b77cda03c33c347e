// Package mlxtend makes rules from a table of itemsets and their supports, as
// mlxtend's association_rules does, for the Python module that stands in for it.
//
// Such a table has shares and no counts, and its owner may have cut or rounded
// it, so neither a lattice nor the integer measures of package antecedents apply.
package mlxtend

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/words"
)

// An Itemset is a row of the table. Its items are rising.
type Itemset struct {
	Items   []uint32
	Support float64
}

// A Metric is a function of the supports of the antecedent, the consequent and both.
type Metric func(a, b, c float64) float64

// The conversions keep a product from being fused with a subtraction, so that
// every platform rounds alike.
func leverage(a, b, c float64) float64 { return c - float64(a*b) }

// ratio is x/y, or otherwise if y is 0.
func ratio(x, y, otherwise float64) float64 {
	if y == 0 {
		return otherwise
	}
	return x / y
}

var metrics = map[string]Metric{
	"antecedent support": func(a, _, _ float64) float64 { return a },
	"consequent support": func(_, b, _ float64) float64 { return b },
	"support":            func(_, _, c float64) float64 { return c },
	"confidence":         func(a, _, c float64) float64 { return c / a },
	"lift":               func(a, b, c float64) float64 { return c / a / b },
	"representativity":   func(_, _, _ float64) float64 { return 1 }, // No value is unknown.
	"leverage":           leverage,
	"conviction":         func(a, b, c float64) float64 { return ratio(1-b, max(1-c/a, 0), math.Inf(1)) },
	"zhangs_metric":      func(a, b, c float64) float64 { return ratio(leverage(a, b, c), max(c*(1-a), a*(b-c)), 0) },
	"jaccard":            func(a, b, c float64) float64 { return c / (a + b - c) },
	"certainty":          func(a, b, c float64) float64 { return ratio(c/a-b, 1-b, 0) },
	"kulczynski":         func(a, b, c float64) float64 { return (c/a + c/b) / 2 },
}

// ParseMetric returns the metric that mlxtend calls by that name.
func ParseMetric(name string) (Metric, error) {
	if m, ok := metrics[name]; ok {
		return m, nil
	}
	var names []string
	for known := range metrics {
		names = append(names, known)
	}
	slices.Sort(names)
	return nil, words.Unknown("metric", name, names)
}

// Reaches reports whether a value is at least the threshold, or short of it only
// by the rounding of the shares: 3/70 ÷ 10/70 is a confidence of 0.3.
func Reaches(value, threshold float64) bool {
	return value >= threshold || value >= threshold-2e-15*max(1, math.Abs(threshold))
}

// A Split is a way to cut an itemset into two sides that are not empty.
type Split struct {
	Whole       int // the row of the itemset
	Left, Right int // the rows of its sides, or Absent
	mask        uint32
}

// Absent stands for a side that has no row.
const Absent = -1

// Sides appends the split's items to left and right.
func (s Split) Sides(table []Itemset, left, right []uint32) (_, _ []uint32) {
	for i, item := range table[s.Whole].Items {
		if s.mask>>i&1 == 1 {
			left = append(left, item)
		} else {
			right = append(right, item)
		}
	}
	return left, right
}

// longest bounds the itemsets that can be split: k items have 2^k − 2 splits.
const longest = 28

// Splits visits every split of every itemset, in the order of the table. Of rows
// with equal items, only the last counts.
func Splits(ctx context.Context, table []Itemset, visit func(Split) error) error {
	t := newTrie(table)
	stage := job.Begin(ctx, "splitting", "itemsets", int64(len(table)))
	var nodes []int32 // of each subset, by its mask
	for row, set := range table {
		if stage.Add(1); len(set.Items) > longest {
			return fmt.Errorf("%w: an itemset of %d items has too many rules; give max_len, or use taut_rules.rules", job.ErrLimit, len(set.Items))
		}
		full := uint32(1)<<len(set.Items) - 1
		nodes = append(nodes[:0], root)
		for mask := uint32(1); mask <= full; mask++ {
			last := bits.Len32(mask) - 1
			nodes = append(nodes, t.children[edge(nodes[mask&^(1<<last)], set.Items[last])])
		}
		if t.rows[nodes[full]] != row {
			continue
		}
		for mask := uint32(1); mask < full; mask++ {
			if mask%1024 == 1 && ctx.Err() != nil {
				return job.Err(ctx)
			}
			if err := visit(Split{row, t.rows[nodes[mask]], t.rows[nodes[full^mask]], mask}); err != nil {
				return err
			}
		}
	}
	return nil
}

// A trie finds the row of a set. Node 0 is where every unknown edge leads.
type trie struct {
	children map[uint64]int32
	rows     []int
}

const root = 1

func edge(node int32, item uint32) uint64 { return uint64(node)<<32 | uint64(item) }

func newTrie(table []Itemset) trie {
	t := trie{make(map[uint64]int32, len(table)), []int{Absent, Absent}}
	for row, set := range table {
		node := int32(root)
		for _, item := range set.Items {
			e := edge(node, item)
			if node = t.children[e]; node == 0 {
				node = int32(len(t.rows))
				t.children[e], t.rows = node, append(t.rows, Absent)
			}
		}
		t.rows[node] = row
	}
	return t
}
