package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/parts"
	"github.com/taut/taut/internal/spill"
	"github.com/taut/taut/internal/trace"
	"github.com/taut/taut/lattice"
	"github.com/taut/taut/miner"
)

// Sum adds up censuses, or a plan's counts, which come after the plan. It lets the
// caller add them in a tree.
func (s *Step) Sum(ctx context.Context) error {
	census, plan, counts, err := s.gather(ctx)
	switch {
	case err != nil:
		return err
	case plan == nil:
		return s.write(keyData, census.Append(frame{kindCensus}))
	}
	return s.write(keyData, parts.AppendArray(frame{kindCounts}, counts))
}

// gather reads censuses, or else a plan and counts.
func (s *Step) gather(ctx context.Context) (census *parts.Census, plan *parts.Plan, counts []uint32, err error) {
	first, err := s.next(ctx, nil, kindCensus, kindPlan)
	if err != nil {
		return nil, nil, nil, err
	}
	if first == nil || first.kind() == kindCensus {
		var sum censusSum
		if first != nil {
			err = cmp.Or(sum.addFrame(first), s.each(ctx, sum.addFrame, kindCensus))
		}
		return sum.census(), nil, nil, err
	}
	if plan, err = s.openPlan(first, false); err != nil {
		return nil, nil, nil, err
	}
	counts = make([]uint32, plan.Pending())
	var some []uint32
	return nil, plan, counts, s.each(ctx, func(f frame) error {
		if some = f.body().Array(some); len(some) != len(counts) {
			return parts.ErrDamaged
		}
		for i, n := range some {
			counts[i] += n
		}
		return nil
	}, kindCounts)
}

func (s *Step) openPlan(f frame, settled bool) (*parts.Plan, error) {
	s.planSum = le.Uint32(f[len(f)-4:])
	p, err := f.body().Plan()
	switch {
	case err != nil:
		return nil, err
	case settled && p.Pending() > 0:
		return nil, errors.New("the plan needs another pass: run count and plan first")
	case !settled && p.Pending() == 0:
		return nil, errors.New("the plan is settled, and needs no more counts")
	}
	return p, nil
}

func (s *Step) readPlan(ctx context.Context, settled bool) (*parts.Plan, error) {
	f, err := s.next(ctx, nil, kindPlan)
	if f == nil {
		return nil, cmp.Or(err, errors.New("the first frame must be a plan"))
	}
	return s.openPlan(f, settled)
}

// Slight is the work that takes about as long as a cluster takes to start a pass.
const Slight = 5e8

// Plan makes a plan of at most n parts from censuses, or refines one by its
// counts. It writes the plan and its status.
func (s *Step) Plan(ctx context.Context, support string, n int, slight float64) error {
	census, p, counts, err := s.gather(ctx)
	switch {
	case err != nil:
		return err
	case p != nil:
		if err := p.Refine(counts); err != nil {
			return err
		}
	case census.Total == 0:
		return errors.New("no transactions; check that the frame has rows")
	default:
		minCount, err := miner.MinCount(support, census.Total)
		if err != nil {
			return err
		}
		scope, err := parts.NewScope(census, minCount)
		if err != nil {
			return err
		}
		p = parts.NewPlan(scope, scope.Whole(), census.Rows, parts.Options{Parts: n, Counters: 1 << 24, Passes: 3, Slight: slight})
	}
	if err := s.write(keyData, p.Append(frame{kindPlan})); err != nil {
		return err
	}
	return s.Tell(Status{Transactions: p.Total, Items: len(p.Dictionary), Support: p.MinCount, Again: p.Pending() > 0, Parts: p.Parts})
}

// Count reads a plan and chunks, and writes the counts that the plan asks for.
func (s *Step) Count(ctx context.Context) error {
	p, err := s.readPlan(ctx, false)
	if err != nil {
		return err
	}
	counts, err := p.Count(ctx, s.chunks(p.Scope), s.Threads)
	if err != nil {
		return err
	}
	return s.write(keyData, parts.AppendArray(frame{kindCounts}, counts))
}

// frameBytes is the size from which a frame of many blocks or runs is sent.
const frameBytes = 1 << 20

// Route reads a settled plan and chunks, and writes frames whose key is their part.
func (s *Step) Route(ctx context.Context) error {
	p, err := s.readPlan(ctx, true)
	if err != nil {
		return err
	}
	type outbox struct {
		parts.Packer
		packed []byte
		frame  frame
		part   int
	}
	flush := func(o *outbox) (err error) {
		if len(o.frame) > 0 {
			err, o.frame = s.write(o.part, o.frame), o.frame[:0]
		}
		return err
	}
	boxes := par.PerWorker[outbox](s.Threads)
	err = p.Route(ctx, s.chunks(p.Scope), s.Threads, s.TrayCells(), func(worker, share int, rows parts.Rows) error {
		o, part := boxes[worker], p.Shares[share].Part
		if part != o.part || len(o.frame) >= frameBytes {
			if err := flush(o); err != nil {
				return err
			}
		}
		if o.part = part; len(o.frame) == 0 {
			o.frame = append(o.frame, kindRows)
		}
		o.packed = o.Pack(o.packed[:0], rows)
		o.frame = parts.AppendNames(parts.AppendInts(o.frame, share, len(rows)), [][]byte{o.packed})
		return nil
	})
	for _, o := range boxes {
		if err == nil {
			err = flush(o)
		}
	}
	return err
}

// Mine reads a settled plan and all the frames of some parts, in any order. It
// writes their results, with the part as the key.
func (s *Step) Mine(ctx context.Context) error {
	p, err := s.readPlan(ctx, true)
	if err != nil {
		return err
	}
	shelf, given := spill.NewShelf(s.Dir, len(p.Shares), s.ShelfRoom()), make([]bool, p.Parts)
	defer shelf.Close()
	err = s.each(ctx, func(f frame) error {
		for r := f.body(); len(r.Rest) > 0; {
			share, cells, packed := r.Int(), r.Int(), r.Names()
			if r.Err != nil || share >= len(p.Shares) || len(packed) != 1 {
				return parts.ErrDamaged
			}
			given[p.Shares[share].Part] = true
			if err := shelf.Put(share, packed[0], cells); err != nil {
				return err
			}
		}
		return nil
	}, kindRows)
	for part := 0; part < p.Parts && err == nil; part++ {
		if given[part] {
			err = s.minePart(ctx, p, part, shelf)
		}
	}
	return err
}

func (s *Step) minePart(ctx context.Context, p *parts.Plan, part int, shelf *spill.Shelf) error {
	m := spill.Miner{Limits: s.Limits, Search: &parts.Search{Scope: p.Scope, Threads: s.Threads, Trace: &trace.Trace{}}}
	lo, hi := p.Part(part)
	steps, err := m.Shares(ctx, p.Shares[lo:hi], shelf, lo)
	if err != nil {
		return err
	}
	f := frame{kindRuns}
	for i, run := range m.Trace.Runs {
		if f = parts.AppendRun(f, run); len(f) >= frameBytes || i == len(m.Trace.Runs)-1 {
			if err := s.write(part, f); err != nil {
				return err
			}
			f = f[:1]
		}
	}
	f = parts.AppendInts(frame{kindDone}, part, len(m.Trace.Runs))
	for _, own := range steps {
		f = parts.AppendSteps(f, own)
	}
	return s.write(part, f)
}

// Join reads a settled plan and the results of all its parts, in any order.
func (s *Step) Join(ctx context.Context) (*lattice.Lattice, error) {
	p, err := s.readPlan(ctx, true)
	if err != nil {
		return nil, err
	}
	return lattice.FromSearch(ctx, p.Census, p.MinCount, lattice.Options{Threads: s.Threads}, func(t *trace.Trace) error {
		if t.Seed != 0 {
			return errors.New("two closed sets have the same key; unless a result was given twice, that is a rare chance, which another support avoids")
		}
		steps, done, runs := make([][]trace.Step, len(p.Shares)), make([]bool, p.Parts), 0
		err := s.each(ctx, func(f frame) error {
			r := f.body()
			if f.kind() == kindRuns {
				for len(r.Rest) > 0 && r.Err == nil {
					t.Runs = append(t.Runs, r.Run())
				}
				return r.Err
			}
			part := r.Int()
			if part >= p.Parts || done[part] {
				return fmt.Errorf("the result of part %d is given twice", part)
			}
			done[part], runs = true, runs+r.Int()
			for share, hi := p.Part(part); share < hi; share++ {
				steps[share] = r.Steps()
			}
			return r.Err
		}, kindRuns, kindDone)
		switch missing := slices.Index(done, false); {
		case err != nil:
			return err
		case missing >= 0:
			return fmt.Errorf("the result of part %d is missing", missing)
		case runs != len(t.Runs):
			return errors.New("a frame of the results is missing, or is given twice")
		}
		return (&parts.Search{Scope: p.Scope, Trace: t}).Finish(p, steps)
	})
}
