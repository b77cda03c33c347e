// Package lattice holds the frequent closed itemsets of a dataset as a Hasse
// graph, and answers closure and support questions from that graph alone.
package lattice

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/trace"
)

// A Vertex numbers a closed set, from 0. Vertex 0 is the bottom, the closure of
// the empty set, and every superset of a set has a higher number than it. The
// numbers do not depend on the number of threads.
type Vertex = uint32

// Options tune the work on a lattice. The zero value is ready to use.
type Options struct {
	// Threads is the number of goroutines; 0 means one per core.
	Threads int
}

// A Lattice is the closed sets that at least MinCount transactions contain,
// joined where one covers another. It does not change once made, and is safe
// for concurrent use. Callers must not change the slices that it returns.
type Lattice struct {
	dict         datasets.Dictionary
	itemCounts   []int
	transactions int
	minCount     int

	order []datasets.Item // the frequent items, rarest first
	rank  []uint32        // by item: its place in order, or infrequent

	// Vertices are in the pre-order of the miner's search tree, which keeps
	// similar sets close in memory. One more at the end closes the ranges.
	vertices   []vertex
	items      []datasets.Item
	steps      []step
	successors []Vertex

	transpose    sync.Once
	predecessors []Vertex
	predStarts   []uint32
	finders      sync.Pool // of *transversals
}

type vertex struct {
	items, steps, successors uint32 // where its ranges start
	count                    uint32
	next                     uint32 // the rank after its core; see package trace
	parent                   Vertex // in the search tree
}

// A step adds an item that ranks after the core of a set, and closes the result.
// Adding the items of any set in rank order takes only such steps, so they are
// an automaton for closures.
type step struct {
	rank uint32
	to   Vertex
}

const infrequent = math.MaxUint32

// rankItems orders the frequent items as the miner does.
func (l *Lattice) rankItems() {
	l.order, l.rank = trace.Order(len(l.dict), l.minCount, l.ItemCount), slices.Repeat([]uint32{infrequent}, len(l.dict))
	for rank, item := range l.order {
		l.rank[item] = uint32(rank)
	}
}

// Len returns the number of closed sets. It is 0 only if MinCount exceeds the
// number of transactions.
func (l *Lattice) Len() int { return len(l.vertices) - 1 }

// Edges returns the number of covers.
func (l *Lattice) Edges() int { return len(l.successors) }

// Transactions returns the size of the dataset: the sum of its weights.
func (l *Lattice) Transactions() int { return l.transactions }

// MinCount returns the least count of a closed set that the lattice admits.
func (l *Lattice) MinCount() int { return l.minCount }

// Dictionary returns the names of all the dataset's items, frequent or not.
func (l *Lattice) Dictionary() datasets.Dictionary { return l.dict }

// ItemCount returns the number of transactions that contain the item.
func (l *Lattice) ItemCount(item datasets.Item) int { return l.itemCounts[item] }

// Items returns the items of v, rising.
func (l *Lattice) Items(v Vertex) []datasets.Item {
	lo, hi := l.vertices[v].items, l.vertices[v+1].items
	return l.items[lo:hi:hi]
}

// Count returns the number of transactions that contain v. It is the weight of
// v on the ratio scale, where an edge weighs the quotient of its ends.
func (l *Lattice) Count(v Vertex) int { return int(l.vertices[v].count) }

// LogWeight returns log2(Transactions / Count), the weight of v on the log
// scale, where an edge weighs the difference of its ends.
func (l *Lattice) LogWeight(v Vertex) float64 {
	return math.Log2(float64(l.transactions) / float64(l.Count(v)))
}

// Successors returns the closed sets that cover v, by falling count.
func (l *Lattice) Successors(v Vertex) []Vertex {
	lo, hi := l.vertices[v].successors, l.vertices[v+1].successors
	return l.successors[lo:hi:hi]
}

// Predecessors returns the closed sets that v covers, by rising number. The
// first call takes time and memory in proportion to the edges.
func (l *Lattice) Predecessors(v Vertex) []Vertex {
	l.transpose.Do(l.findPredecessors)
	lo, hi := l.predStarts[v], l.predStarts[v+1]
	return l.predecessors[lo:hi:hi]
}

func (l *Lattice) findPredecessors() {
	next := make([]uint32, l.Len()+2)
	for _, v := range l.successors {
		next[v+2]++
	}
	for i := 2; i < len(next); i++ {
		next[i] += next[i-1]
	}
	l.predecessors = make([]Vertex, len(l.successors))
	for u := range Vertex(l.Len()) {
		for _, v := range l.Successors(u) {
			l.predecessors[next[v+1]] = u
			next[v+1]++
		}
	}
	l.predStarts = next
}

func (l *Lattice) size(v Vertex) int { return int(l.vertices[v+1].items - l.vertices[v].items) }

func (l *Lattice) stepsOf(v Vertex) []step {
	return l.steps[l.vertices[v].steps:l.vertices[v+1].steps]
}

// follow takes the step of that rank from v. There is none if v has the item
// already, or the result is infrequent; it then returns v.
func (l *Lattice) follow(v Vertex, rank uint32) Vertex {
	steps := l.stepsOf(v)
	if v == 0 && int(rank) < len(steps) { // The bottom lacks only the last ranks.
		return steps[rank].to
	}
	at := 0
	for n := len(steps); n > 1; n -= n / 2 {
		at += n / 2 & int((int64(steps[at+n/2].rank)-int64(rank)-1)>>63)
	}
	if at < len(steps) && steps[at].rank == rank {
		return steps[at].to
	}
	return v
}

// Closure returns the smallest closed set that holds the items, which may come
// in any order. Its Count is theirs. It reports false if they are infrequent.
func (l *Lattice) Closure(items []datasets.Item) (Vertex, bool) {
	var buffer [64]uint32
	ranks := buffer[:0]
	for _, item := range items {
		ranks = append(ranks, l.rank[item])
	}
	slices.Sort(ranks)
	if l.Len() == 0 || len(ranks) > 0 && ranks[len(ranks)-1] == infrequent {
		return 0, false
	}
	v := Vertex(0)
	for _, rank := range ranks {
		w := l.follow(v, rank)
		if w == v && !sets.Has(l.Items(v), l.order[rank]) {
			return 0, false
		}
		v = w
	}
	return v, true
}

// Extend returns the closure of v plus one item, or false if that is infrequent.
// It takes a single look-up when items are added to the bottom in the order
// that SortItems gives them.
func (l *Lattice) Extend(v Vertex, item datasets.Item) (Vertex, bool) {
	rank := l.rank[item]
	if w := l.follow(v, rank); w != v || sets.Has(l.Items(v), item) {
		return w, true
	}
	if rank >= l.vertices[v].next {
		return 0, false
	}
	return l.Closure(append(l.Items(v), item))
}

// SortItems puts items in the order that suits Extend: rarest first.
func (l *Lattice) SortItems(items []datasets.Item) {
	slices.SortFunc(items, func(a, b datasets.Item) int { return cmp.Compare(l.rank[a], l.rank[b]) })
}
