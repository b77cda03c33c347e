// Package miner finds the closed itemsets of a dataset: those that no further
// item can join without losing a transaction.
//
// The search is prefix-preserving closure extension (Uno, Kiyomi and Arimura,
// LCM ver. 2), which meets each closed set once and stores none. Each
// subproblem is held in the form that suits its shape: row masks when it has
// few items, column masks when it has few transactions, and lists otherwise.
package miner

import (
	"context"
	"iter"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/trace"
)

// An Itemset is a set of items, in rising order, with the number of
// transactions that contain it.
type Itemset struct {
	Items []datasets.Item
	Count int
}

// Options tune a search. The zero value is ready to use.
type Options struct {
	// Threads is the number of goroutines; 0 means one per core.
	Threads int
}

// Closed yields the closed itemsets that at least minCount transactions
// contain, in no fixed order. The empty set is among them when no item is in
// every transaction. The caller may keep the itemsets. An error ends the sequence.
func Closed(ctx context.Context, d *datasets.Dataset, minCount int, opts Options) iter.Seq2[Itemset, error] {
	return par.Stream(ctx, opts.Threads, func(ctx context.Context, send func(int, Itemset) error) error {
		slabs := par.PerWorker[mem.Slab[datasets.Item]](opts.Threads)
		return Visit(ctx, d, minCount, opts, func(worker int, s Itemset) error {
			return send(worker, Itemset{slabs[worker].Clone(s.Items), s.Count})
		})
	})
}

// Visit is Closed without the copying: it calls visit from every goroutine at
// once, each with its own worker number below the number of threads. The items
// are valid during the call only. The first error ends the search and is returned.
func Visit(ctx context.Context, d *datasets.Dataset, minCount int, opts Options, visit func(worker int, s Itemset) error) error {
	s, err := newSearch(ctx, d, minCount, opts)
	if err != nil {
		return err
	}
	s.visit = visit
	return s.run(d)
}

// Record writes the search tree to t. It serves package lattice, and cannot be
// called from outside this module.
func Record(ctx context.Context, d *datasets.Dataset, minCount int, opts Options, t *trace.Trace) error {
	s, err := newSearch(ctx, d, minCount, opts)
	if err != nil {
		return err
	}
	s.keys, s.limit = t.Keys(len(s.order)), t.Limit
	if err := s.run(d); err != nil {
		return err
	}
	s.collect(t)
	return nil
}
