package miner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/parts"
	"github.com/taut/taut/internal/trace"
)

// A Plan is the search for a dataset's closed sets, split into parts that can be
// mined alone, in any order or at once. Function Join of package lattice puts
// their results together.
type Plan struct {
	plan *parts.Plan
	rows parts.Source
	data *datasets.Dataset
}

// Split plans at most n parts of about equal work. An item that would be too
// much for one part is split again, by the items that go with it.
func Split(ctx context.Context, d *datasets.Dataset, minCount, n int, opts Options) (*Plan, error) {
	s, err := parts.NewScope(parts.CensusOf(d), minCount)
	if err != nil {
		return nil, err
	}
	p := &Plan{parts.NewPlan(s, s.Whole(), d.Len(), parts.Options{Parts: n, Counters: 1 << 22, Passes: 4}), s.Source(d), d}
	if err := p.plan.Settle(ctx, p.rows, opts.Threads); err != nil {
		return nil, err
	}
	return p, nil
}

// Len returns the number of parts. It is 0 if planning has found every closed set.
func (p *Plan) Len() int { return p.plan.Parts }

// A Result is what one part of a Plan has found.
type Result struct {
	plan  *Plan
	part  int
	runs  []trace.Run
	steps [][]trace.Step
}

// Mine mines the part of that number, from 0, on a copy of just the transactions that it needs.
func (p *Plan) Mine(ctx context.Context, part int, opts Options) (*Result, error) {
	if part < 0 || part >= p.Len() {
		return nil, fmt.Errorf("there is no part %d in a plan of %d", part, p.Len())
	}
	alone := *p.plan
	lo, hi := alone.Part(part)
	alone.Shares = alone.Shares[lo:hi]
	jobs := make([]parts.Job, hi-lo)
	var mu sync.Mutex
	err := alone.Route(ctx, p.rows, opts.Threads, 1<<22, func(_, share int, rows parts.Rows) error {
		mu.Lock()
		defer mu.Unlock()
		jobs[share].Task, jobs[share].Rows = alone.Shares[share].Task, append(jobs[share].Rows, rows...)
		return nil
	})
	if err != nil {
		return nil, err
	}
	s := &parts.Search{Scope: alone.Scope, Threads: opts.Threads, Trace: &trace.Trace{}}
	if err := Solve(ctx, s, jobs, job.Begin(ctx, "mining", "closed sets", 0)); err != nil {
		return nil, err
	}
	r := &Result{plan: p, part: part, runs: s.Trace.Runs}
	for _, j := range jobs {
		r.steps = append(r.steps, j.Steps)
	}
	return r, nil
}

// Record writes the search tree to t, given the result of every part. It serves
// package lattice, and cannot be called from outside this module.
func (p *Plan) Record(ctx context.Context, results []*Result, opts Options, t *trace.Trace) error {
	ordered := make([]*Result, p.Len())
	for _, r := range results {
		if r == nil || r.plan != p || ordered[r.part] != nil {
			return errors.New("a result is nil, is of another plan, or is given twice")
		}
		ordered[r.part] = r
	}
	if part := slices.Index(ordered, nil); part >= 0 {
		return fmt.Errorf("the result of part %d is missing", part)
	}
	if t.Seed != 0 { // Two sets drew the same key, and the parts do not have the new ones.
		return Record(ctx, p.data, p.plan.MinCount, opts, t)
	}
	var steps [][]trace.Step
	for _, r := range ordered {
		t.Runs, steps = append(t.Runs, r.runs...), append(steps, r.steps...)
	}
	return (&parts.Search{Scope: p.plan.Scope, Trace: t}).Finish(p.plan, steps)
}

// Scope tells package lattice what was mined. It is of no use outside this module.
func (p *Plan) Scope() *parts.Scope { return p.plan.Scope }
