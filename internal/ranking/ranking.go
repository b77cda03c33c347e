// Package ranking collects rows from parallel workers, and returns the best in
// an order that does not depend on who found them.
package ranking

import (
	"context"
	"slices"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/par"
)

// chunkSize is how many rows are stored together, so that none is copied as a list grows.
const chunkSize = 1 << 12

// A List keeps the top rows by a total order, or all of them.
type List[T any] struct {
	top     int
	compare func(a, b T) int
	key     func(*T) uint64
	parts   []*part[T]
}

type part[T any] struct {
	full  [][]T
	open  []T
	bar   *T // no row after it can be among the top
	total int
	room  room[T]
}

// New returns an empty list. top 0 keeps every row.
func New[T any](top, threads int, compare func(a, b T) int) *List[T] {
	return &List[T]{min(top, 1<<40), compare, func(*T) uint64 { return 0 }, par.PerWorker[part[T]](threads)}
}

// WithKey makes sorting faster, and returns l. Of two rows with different keys,
// the one with the lower must come first.
func (l *List[T]) WithKey(key func(*T) uint64) *List[T] {
	l.key = key
	return l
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
		l.sortBucket(p.open, &p.room)
		bar := p.open[l.top-1]
		p.open, p.bar = p.open[:l.top], &bar
	case l.top == 0 && len(p.open) == chunkSize:
		p.full, p.open = append(p.full, p.open), make([]T, 0, chunkSize)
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
	var chunks [][]T
	for _, p := range l.parts {
		chunks, total = slices.AppendSeq(append(chunks, p.full...), slices.Chunk(p.open, chunkSize)), total+p.total
		*p = part[T]{}
	}
	job.Begin(ctx, "sorting", "rows", 0).Add(total)
	if rows, err = l.sort(ctx, chunks); err != nil {
		return nil, 0, err
	}
	if l.top > 0 {
		rows = rows[:min(len(rows), l.top)]
	}
	return rows, total, nil
}
