// Package watch looks after a run: its memory, its time and its progress.
package watch

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/miner"
)

// ErrTime reports that the time allowed is over.
var ErrTime = fmt.Errorf("time %w", job.ErrLimit)

// DefaultBudget returns three quarters of the memory available, or 0 if the
// system does not say.
func DefaultBudget() int64 { return available() / 4 * 3 }

// Limits bound a piece of work; 0 is no bound.
type Limits struct {
	Memory int64 // of the whole process
	Time   time.Duration
}

// A Watch ends a context when its limits are reached.
type Watch struct {
	Limits
	job.Monitor
	started time.Time
	Stop    func()
}

// Start returns a context that ends with job.ErrMemory or ErrTime.
func Start(ctx context.Context, limits Limits) (context.Context, *Watch) {
	ctx, cancel := context.WithCancelCause(ctx)
	w := &Watch{Limits: limits, started: time.Now(), Stop: func() { cancel(nil) }}
	w.Budget = limits.Memory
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

// Explain adds to a memory or time error how far the work got. Given the data
// and the count at which it was mined, it also finds a support that should fit,
// for which the work must be over. Other errors pass unchanged.
func (w *Watch) Explain(ctx context.Context, err error, d *datasets.Dataset, minCount int) error {
	// A lattice takes a few hundred bytes and about a microsecond per closed set.
	// These leave as much again for its rules.
	const bytesPerSet, timePerSet = 1200, 10 * time.Microsecond
	var limit, raise string
	var sets int64
	switch {
	case errors.Is(err, job.ErrMemory):
		limit, raise, sets = words.Number(int(w.Memory/1e6))+" MB", "--max-memory", w.Memory/bytesPerSet
	case errors.Is(err, ErrTime):
		limit, raise, sets = w.Time.String(), "the timeout", int64(w.Time/timePerSet)
	default:
		return err
	}
	where := ""
	if s := w.Stage(); s != nil {
		if where = fmt.Sprintf(" while %s, after %s", s.Name, words.Number(int(s.Done()))); s.Total > 0 {
			where += " of " + words.Number(int(s.Total))
		}
		where += " " + s.Unit
	}
	remedy := "ask for less"
	if minCount > 0 {
		remedy = "raise the support above " + words.Number(minCount)
	}
	if d != nil && minCount > 0 {
		debug.FreeOSMemory()
		if fit, size := fitting(ctx, w.Memory, d, minCount, int(min(sets, 2_000_000))); fit > minCount {
			remedy = fmt.Sprintf("try -s %d, which leaves at most %s closed sets", fit, words.Number(size))
		}
	}
	if s := w.Stage(); s != nil && errors.Is(err, job.ErrMemory) && slices.Contains([]string{"listing", "finding rules", "sorting"}, s.Name) {
		remedy = "hold fewer rows with --top or --sort none, or " + remedy
	}
	return fmt.Errorf("%w (%s)%s; %s, or raise %s", err, limit, where, remedy, raise)
}

// fitting returns a count above minCount that leaves at most size closed sets,
// or the best that a brief search finds.
func fitting(ctx context.Context, memory int64, d *datasets.Dataset, minCount, limit int) (count, size int) {
	ctx, w := Start(ctx, Limits{memory, 500 * time.Millisecond})
	defer w.Stop()
	for size = max(limit, 10); size >= 10; size /= 10 {
		// If the lattice itself fitted, its rules did not, so it must shrink.
		var err error
		if count, err = miner.MinCountFor(ctx, d, size, minCount, miner.Options{}); count > minCount && (err == nil || count < d.Len()) {
			return count, size
		}
	}
	return 0, 0
}
