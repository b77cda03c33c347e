// Package watch looks after a run: its memory, its time and its progress.
package watch

import (
	"context"
	"fmt"
	"time"

	"github.com/taut/taut/internal/job"
)

// ErrTime reports that the time allowed is over.
var ErrTime = fmt.Errorf("time %w", job.ErrLimit)

// scrap is the memory that is taken to be free where none seems to be. A small job is still worth trying.
const scrap = 32e6

// lower returns the lesser of two limits, where 0 is none.
func lower(a, b int64) int64 {
	if a <= 0 || b > 0 && b < a {
		return max(b, 0)
	}
	return a
}

// Limits bound a piece of work; 0 is no bound.
type Limits struct {
	Memory int64 // of the whole process
	Time   time.Duration
	// Mapped bounds the memory that is mapped, be it in use or given back. The Go
	// runtime dies when it is refused more. SetBy names that limit, if it has set Memory.
	Mapped int64
	SetBy  string
}

// Settle gives Memory its default, three quarters of what is available if the
// system says, and keeps it under the process's resource limits.
func (l *Limits) Settle() {
	if l.Memory == 0 {
		l.Memory = available() / 4 * 3
	}
	if left, by := mappable(); left > 0 {
		// The rest is for the stacks of threads, holes in the heap, and what grows between two looks.
		l.Mapped = job.InUse() + left/10*9
		if most := job.InUse() + left/10*6; lower(l.Memory, most) == most {
			l.Memory, l.SetBy = most, by
		}
	}
}

// A Watch ends a context when its limits are reached.
type Watch struct {
	Limits
	Work
	job.Monitor
	started time.Time
	Stop    func()
}

// Start returns a context that ends with job.ErrMemory or ErrTime.
func Start(ctx context.Context, limits Limits) (context.Context, *Watch) {
	ctx, cancel := context.WithCancelCause(ctx)
	w := &Watch{Limits: limits, started: time.Now(), Stop: func() { cancel(nil) }}
	w.Budget, w.Ceiling = limits.Memory, limits.Mapped
	ctx = job.With(ctx, &w.Monitor)
	go func() {
		tick := time.NewTicker(5 * time.Millisecond)
		defer tick.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-tick.C:
			}
			if limits.Time > 0 && time.Since(w.started) >= limits.Time {
				cancel(ErrTime)
			} else if err := job.Reserve(ctx, 0); err != nil {
				cancel(err)
			}
		}
	}()
	return ctx, w
}
