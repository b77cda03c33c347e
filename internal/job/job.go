// Package job carries a run's memory budget and progress through a context, so
// that the library can honour them without exporting either. With a plain
// context every function here does nothing.
package job

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
)

// ErrLimit is matched by every error that reports a limit: on memory, on time
// or on the size of a result.
var ErrLimit = errors.New("limit reached")

// ErrMemory reports that the memory budget is spent.
var ErrMemory = fmt.Errorf("memory %w", ErrLimit)

// A Monitor holds what the stages of one run share with whoever watches it.
type Monitor struct {
	// Budget is the most memory that the process may hold, in bytes; 0 is no limit.
	Budget int64
	// Ceiling, unless 0, is the most that it may map, what it has given back included.
	Ceiling int64

	stage atomic.Pointer[Stage]
}

// A Stage counts the work done in one step of a run.
type Stage struct {
	Name  string // what is going on: "mining"
	Unit  string // what is counted: "closed sets"
	Total int64  // 0 when unknown

	done atomic.Int64
}

type key struct{}

// With returns a context whose stages report to m.
func With(ctx context.Context, m *Monitor) context.Context {
	return context.WithValue(ctx, key{}, m)
}

type asideKey struct{}

// Aside returns a context for a search that only adds to what the user asked for.
// It should give up with ErrLimit after about that many nanoseconds of work, which it
// counts in a way that does not depend on the machine.
func Aside(ctx context.Context, work int64) context.Context {
	return context.WithValue(ctx, asideKey{}, work)
}

// Allowance returns the work that Aside allows, or 0.
func Allowance(ctx context.Context) int64 {
	work, _ := ctx.Value(asideKey{}).(int64)
	return work
}

// Stage returns the stage begun last, or nil.
func (m *Monitor) Stage() *Stage { return m.stage.Load() }

// Begin announces a stage.
func Begin(ctx context.Context, name, unit string, total int64) *Stage {
	s := &Stage{Name: name, Unit: unit, Total: total}
	if m, ok := ctx.Value(key{}).(*Monitor); ok {
		m.stage.Store(s)
	}
	return s
}

// Add records n more units of work and returns the count so far.
func (s *Stage) Add(n int) int64 { return s.done.Add(int64(n)) }

// Done returns the units of work so far.
func (s *Stage) Done() int64 { return s.done.Load() }

// Err returns why ctx ended, or nil if it has not.
func Err(ctx context.Context) error {
	if ctx.Err() == nil {
		return nil
	}
	return context.Cause(ctx)
}

// Reserve returns ErrMemory if that many more bytes would exceed the budget.
// Call it before a large allocation, which a sampling watchdog sees too late.
func Reserve(ctx context.Context, bytes int64) error {
	m, ok := ctx.Value(key{}).(*Monitor)
	if !ok || m.Budget == 0 {
		return nil
	}
	mapped, inUse := usage()
	if m.Ceiling > 0 && bytes > 0 && mapped+bytes > m.Ceiling { // No hole may be large enough.
		return ErrMemory
	}
	if inUse+bytes <= m.Budget {
		return nil
	}
	debug.FreeOSMemory()
	if InUse()+bytes <= m.Budget {
		return nil
	}
	return ErrMemory
}

// Dropped says that about that many bytes have just become garbage. If they are
// many, they are collected now, so that the next stage reuses them.
func Dropped(ctx context.Context, bytes int64) {
	if _, ok := ctx.Value(key{}).(*Monitor); ok && bytes >= 32<<20 {
		runtime.GC()
	}
}

// InUse returns the memory that the Go runtime holds from the system, in bytes.
func InUse() int64 {
	_, inUse := usage()
	return inUse
}

func usage() (mapped, inUse int64) {
	s := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(s)
	return int64(s[0].Value.Uint64()), int64(s[0].Value.Uint64() - s[1].Value.Uint64())
}
