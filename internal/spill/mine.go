package spill

import (
	"context"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/parts"
	"github.com/taut/taut/internal/trace"
	"github.com/taut/taut/miner"
)

// The shares of the memory. The rest is for the closed sets, and for garbage.

// taskCells bounds the rows that are mined at once, which takes up to five times their size.
func (l Limits) taskCells() int { return l.cells(12, 1<<27) }

// Counters bounds the counters of each thread in a pass.
func (l Limits) Counters() int { return l.cells(6*par.Threads(l.Threads), 1<<26) }

// TrayCells bounds the rows that each thread holds on their way to the tasks.
func (l Limits) TrayCells() int { return l.cells(6*par.Threads(l.Threads), 1<<25) }

// ShelfRoom bounds the bytes of packed rows that stay in memory.
func (l Limits) ShelfRoom() int { return 4 * l.cells(10, 1<<28) }

// A Miner mines the tasks of one search within its limits.
type Miner struct {
	Limits
	*parts.Search
	// Written is the bytes that went to temporary files.
	Written int64
	stage   *job.Stage
}

// Whole mines the whole search, given its rows.
func (m *Miner) Whole(ctx context.Context, rows parts.Source) error {
	if m.Total < m.MinCount {
		return nil
	}
	whole := m.Scope.Whole()
	steps, err := m.split(ctx, whole, rows, m.Rows, 1, m.ShelfRoom())
	if err != nil {
		return err
	}
	return m.Report(whole.Node, steps)
}

// split mines a task in at least that many pieces, and returns its steps.
func (m *Miner) split(ctx context.Context, t parts.Task, source parts.Source, rows, pieces, room int) ([]trace.Step, error) {
	threads := m.Limits.Threads
	plan := parts.NewPlan(m.Scope, t, rows, parts.Options{Parts: pieces, Cells: m.taskCells(), Counters: m.Counters(), Passes: 1})
	if err := plan.Settle(ctx, source, threads); err != nil {
		return nil, err
	}
	shelf := NewShelf(m.Dir, len(plan.Shares), room)
	defer shelf.Close()
	type scratch struct {
		parts.Packer
		packed []byte
	}
	workers := par.PerWorker[scratch](threads)
	err := plan.Route(ctx, source, threads, m.TrayCells(), func(worker, share int, rows parts.Rows) error {
		w := workers[worker]
		w.packed = w.Pack(w.packed[:0], rows)
		return shelf.Put(share, w.packed, len(rows))
	})
	if err != nil {
		return nil, err
	}
	steps, err := m.Shares(ctx, plan.Shares, shelf, 0)
	if err != nil {
		return nil, err
	}
	return m.Join(plan, steps)
}

// Shares mines tasks whose packed rows are in the bins from first on, and returns
// the steps of each. A task that turns out too large is split again.
func (m *Miner) Shares(ctx context.Context, shares []parts.Share, shelf *Shelf, first int) ([][]trace.Step, error) {
	if m.Written += shelf.size; m.stage == nil {
		m.stage = job.Begin(ctx, "mining", "closed sets", 0)
	}
	steps, bins := make([][]trace.Step, len(shares)), shelf.bins[first:]
	for lo, hi := 0, 0; lo < len(shares); lo = hi {
		cells := 0
		for ; hi < len(shares) && cells+bins[hi].cells <= m.taskCells(); hi++ {
			cells += bins[hi].cells
		}
		if hi > lo {
			if err := m.solve(ctx, shares[lo:hi], shelf, first+lo, steps[lo:hi]); err != nil {
				return nil, err
			}
			continue
		}
		t := shares[lo].Task
		var err error
		if steps[lo], err = m.split(ctx, t, shelf.source(first+lo, len(t.Ranks)), bins[lo].cells/3, 2, 0); err != nil {
			return nil, err
		}
		hi++
	}
	return steps, nil
}

// solve mines at once the shares whose rows are in the bins from first on.
func (m *Miner) solve(ctx context.Context, shares []parts.Share, shelf *Shelf, first int, steps [][]trace.Step) error {
	jobs, packers := make([]parts.Job, len(shares)), par.PerWorker[parts.Packer](m.Limits.Threads)
	err := par.Blocks(ctx, m.Limits.Threads, len(jobs), 1, func(w, i, _ int) error {
		room, err := mem.Make[uint32](ctx, shelf.bins[first+i].cells)
		if err != nil {
			return err
		}
		j := &jobs[i]
		j.Task, j.Rows = shares[i].Task, room[:0]
		return shelf.each(ctx, first+i, 1, func(_ int, data []byte) (err error) {
			j.Rows, err = packers[w].Unpack(j.Rows, data, len(j.Ranks))
			return err
		})
	})
	if err == nil {
		err = miner.Solve(ctx, m.Search, jobs, m.stage)
	}
	for i := range jobs {
		steps[i] = jobs[i].Steps
	}
	return err
}

type unpacker struct {
	parts.Packer
	rows parts.Rows
}

// source returns the rows in a bin, which have that many items.
func (s *Shelf) source(bin, width int) parts.Source {
	return func(ctx context.Context, threads int, visit func(int, parts.Rows) error) error {
		workers := par.PerWorker[unpacker](threads)
		return s.each(ctx, bin, threads, func(worker int, data []byte) (err error) {
			w := workers[worker]
			if w.rows, err = w.Unpack(w.rows[:0], data, width); err != nil {
				return err
			}
			return visit(worker, w.rows)
		})
	}
}
