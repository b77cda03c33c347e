// Package ranking collects rows from parallel workers, and returns the best in
// an order that does not depend on who found them.
package ranking

import (
	"context"
	"slices"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
)

// runSize is how many rows are sorted at a time, while they are still in cache.
const runSize = 1 << 16

// A List keeps the top rows by a total order, or all of them.
type List[T any] struct {
	top     int
	compare func(a, b T) int
	parts   []*part[T]
}

type part[T any] struct {
	runs  [][]T // each sorted
	open  []T
	bar   *T // no row after it can be among the top
	total int
}

// New returns an empty list. top 0 keeps every row.
func New[T any](top, threads int, compare func(a, b T) int) *List[T] {
	return &List[T]{min(top, 1<<40), compare, par.PerWorker[part[T]](threads)}
}

// Bar returns a row that a worker's new rows must beat, or nil.
func (l *List[T]) Bar(worker int) *T { return l.parts[worker].bar }

// Wants counts a row, and reports whether it should be passed to Keep.
func (l *List[T]) Wants(worker int, row T) bool {
	p := l.parts[worker]
	p.total++
	return p.bar == nil || l.compare(row, *p.bar) < 0
}

// Keep stores a row that was counted.
func (l *List[T]) Keep(worker int, row T) {
	p := l.parts[worker]
	p.open = append(p.open, row)
	switch {
	case l.top > 0 && len(p.open) >= 2*l.top+64:
		slices.SortFunc(p.open, l.compare)
		bar := p.open[l.top-1]
		p.open, p.bar = p.open[:l.top], &bar
	case l.top == 0 && len(p.open) == runSize:
		slices.SortFunc(p.open, l.compare)
		p.runs, p.open = append(p.runs, p.open), make([]T, 0, runSize)
	}
}

// Add counts a row, and keeps it if it may be among the top.
func (l *List[T]) Add(worker int, row T) {
	if l.Wants(worker, row) {
		l.Keep(worker, row)
	}
}

// Sorted returns the top rows, and how many there were in all. It spends the list.
func (l *List[T]) Sorted(ctx context.Context) (rows []T, total int, err error) {
	par.Do(len(l.parts), func(w int) { slices.SortFunc(l.parts[w].open, l.compare) })
	var runs [][]T
	for _, p := range l.parts {
		runs, total = append(append(runs, p.runs...), p.open), total+p.total
		*p = part[T]{}
	}
	job.Begin(ctx, "sorting", "rows", 0).Add(total)
	for len(runs) > 1 {
		merged := make([][]T, (len(runs)+1)/2)
		err := par.Blocks(ctx, len(l.parts), len(runs), 2, func(_, lo, hi int) (err error) {
			if merged[lo/2] = runs[lo]; hi-lo == 2 {
				merged[lo/2], err = l.merge(ctx, runs[lo], runs[lo+1])
			}
			clear(runs[lo:hi])
			return err
		})
		if err != nil {
			return nil, 0, err
		}
		runs = merged
	}
	if rows = runs[0]; l.top > 0 {
		rows = rows[:min(len(rows), l.top)]
	}
	return rows, total, nil
}

func (l *List[T]) merge(ctx context.Context, a, b []T) ([]T, error) {
	out, err := mem.Make[T](ctx, len(a)+len(b))
	for i := range out {
		if len(b) == 0 || len(a) > 0 && l.compare(a[0], b[0]) <= 0 {
			out[i], a = a[0], a[1:]
		} else {
			out[i], b = b[0], b[1:]
		}
	}
	return out, err
}
