package lattice

import (
	"context"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/par"
)

// Frequent calls visit with every frequent itemset, the empty one
// too, and with its closure v. maxSize, unless 0, limits their size. It calls
// from every goroutine at once, each with its own worker number. The items are
// valid during the call only. A closed set of k items stands for up to 2^k of them.
func (l *Lattice) Frequent(ctx context.Context, maxSize int, opts Options, visit func(worker int, v Vertex, items []datasets.Item) error) error {
	if l.Len() > 0 {
		if err := visit(0, 0, nil); err != nil {
			return err
		}
	}
	stage := job.Begin(ctx, "listing", "frequent sets", 0)
	return par.Blocks(ctx, opts.Threads, len(l.order), 1, func(w, first, _ int) error {
		var items []datasets.Item
		found := 0
		var grow func(v Vertex, rank uint32) error
		grow = func(v Vertex, rank uint32) error {
			at, _ := slices.BinarySearch(items, l.order[rank])
			items = slices.Insert(items, at, l.order[rank])
			err := visit(w, v, items)
			if found++; found%1024 == 0 && err == nil {
				stage.Add(1024)
				err = job.Err(ctx)
			}
			if len(items) != maxSize {
				for _, item := range l.Items(v) {
					if l.rank[item] > rank && err == nil {
						err = grow(v, l.rank[item])
					}
				}
				for _, s := range l.stepsOf(v) {
					if s.rank > rank && err == nil {
						err = grow(s.to, s.rank)
					}
				}
			}
			items = slices.Delete(items, at, at+1)
			return err
		}
		return grow(l.follow(0, uint32(first)), uint32(first))
	})
}
