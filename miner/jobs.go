package miner

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/parts"
	"github.com/taut/taut/internal/trace"
)

// Solve mines some tasks of a split search, whose rows it overwrites. It counts
// the sets in stage, and cannot be called from outside this module.
func Solve(ctx context.Context, of *parts.Search, jobs []parts.Job, stage *job.Stage) error {
	s := startSearch(ctx, of.Order, min(of.MinCount, of.Total+1), of.Threads)
	if s.keys, s.stage = of.Keys(), stage; of.Trace != nil {
		s.limit = of.Trace.Limit
	}
	s.visit = func(worker int, x Itemset) error { return of.Visit(worker, x.Items, x.Count) }
	defer context.AfterFunc(ctx, func() { s.fail(job.Err(ctx)) })()
	roots, mergers := make([]jobRoot, len(jobs)), par.PerWorker[parts.Merger](of.Threads)
	err := par.Blocks(ctx, of.Threads, len(jobs), 1, func(w, i, _ int) error {
		j := &jobs[i]
		roots[i].node = node{of.Items(j.Node), of.Key(j.Node), j.Count, j.Next}
		return roots[i].index(ctx, j.Task, mergers[w].Merge(j.Rows, j.Lo))
	})
	if err != nil {
		return err
	}
	type edge struct{ job, item uint32 }
	var edges []edge
	for i := range jobs {
		j := &jobs[i]
		for e := j.Lo; e < j.Hi; e++ {
			edges = append(edges, edge{uint32(i), e})
		}
		if s.keys != nil {
			j.Steps = make([]trace.Step, j.Hi-j.Lo)
		}
	}
	var taken atomic.Int64
	par.Do(len(s.workers), func(id int) {
		w := s.workers[id]
		for i := taken.Add(1) - 1; int(i) < len(edges) && !s.stopped(); i = taken.Add(1) - 1 {
			j, r, e := &jobs[edges[i].job], &roots[edges[i].job], edges[i].item
			w.record.Cut()
			w.extendLists(&r.node, &r.lists, e, r.occurrences[r.bounds[e-j.Lo]:r.bounds[e-j.Lo+1]])
			if s.keys != nil {
				j.Steps[e-j.Lo], w.steps = w.steps[0], w.steps[:0]
			}
		}
		w.help()
	})
	for _, w := range s.workers {
		stage.Add(w.found % progressBatch)
	}
	if err := s.failure.Load(); err != nil {
		return *err
	}
	if of.Trace != nil {
		s.collect(of.Trace)
	}
	return nil
}

// A jobRoot is the first subproblem of a task.
type jobRoot struct {
	node        node
	lists       lists
	occurrences []uint32 // the rows of each of the task's items
	bounds      []uint32 // of those, by item
}

func (r *jobRoot) index(ctx context.Context, t parts.Task, rows parts.Rows) (err error) {
	p, width := &r.lists, t.Hi-t.Lo
	*p = lists{cells: rows, ranks: t.Ranks, counts: t.Counts, first: t.Lo}
	next, counts, n := make([]uint32, width+2), make([]uint32, width), 0
	for rest := rows; len(rest) > 0; n++ {
		var items []uint32
		var weight uint32
		items, weight, rest = rest.Next()
		for _, item := range items {
			if e := item - t.Lo; e < width {
				next[e+2]++
				counts[e] += weight
			}
		}
	}
	if !slices.Equal(counts, t.Counts[t.Lo:t.Hi]) {
		return parts.ErrRows
	}
	for e := range width {
		next[e+2] += next[e+1]
	}
	if p.starts, err = mem.Make[uint32](ctx, n); err != nil {
		return err
	}
	if r.occurrences, err = mem.Make[uint32](ctx, int(next[width+1])); err != nil {
		return err
	}
	start := uint32(0)
	for i := range p.starts {
		items, _ := p.row(start)
		for _, item := range items {
			if e := item - t.Lo; e < width {
				r.occurrences[next[e+1]] = start
				next[e+1]++
			}
		}
		p.starts[i], start = start, start+2+uint32(len(items))
	}
	r.bounds = next
	return nil
}
