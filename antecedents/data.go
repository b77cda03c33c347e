package antecedents

import (
	"context"
	"errors"
	"iter"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/count"
	"github.com/taut/taut/internal/exact"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/sets"
)

// NeedsLattice reports whether the rules can come only from a lattice. VisitData
// gives the others: those of All, and those for Targets of a bounded length.
func (o Options) NeedsLattice() bool {
	if len(o.Targets) > 0 {
		return o.Longest() == 0
	}
	return o.basis() != All
}

// RulesOfData is Rules for the lattice of d at minCount, without building it.
func RulesOfData(ctx context.Context, d *datasets.Dataset, minCount int, opts Options) iter.Seq2[Rule, error] {
	return par.Stream(ctx, opts.Threads, func(ctx context.Context, send func(int, Rule) error) error {
		return VisitData(ctx, d, minCount, opts, send)
	})
}

// VisitData is Visit for the lattice of d at minCount, without building it. It
// fails if opts.NeedsLattice. It counts no set of more than opts.Longest items,
// and holds in memory the frequent sets that can be a side of a rule.
func VisitData(ctx context.Context, d *datasets.Dataset, minCount int, opts Options, visit func(worker int, r Rule) error) (err error) {
	if opts, err = opts.checked(); err != nil {
		return err
	}
	s := &dataSearch{ctx, d, minCount, opts, visit}
	switch {
	case opts.NeedsLattice():
		return errors.New("these rules need a lattice; build one, or ask for the basis All, or for Targets with a limit on length")
	case len(opts.Targets) > 0:
		return s.targets()
	}
	return s.all()
}

// A dataSearch is one call of VisitData.
type dataSearch struct {
	ctx      context.Context
	d        *datasets.Dataset
	minCount int
	Options
	visit func(int, Rule) error
}

func (s *dataSearch) reaches(both, antecedent int) bool {
	return exact.AtLeast(both, antecedent, s.Confidence.Num, s.Confidence.Den)
}

// all visits every valid way to split each frequent set in two. The longest
// sets are most of them, and no side of a rule, so they are never stored.
func (s *dataSearch) all() error {
	longest := s.Longest()
	root, err := count.NewRoot(s.ctx, s.d, count.Options{MinCount: s.minCount, MaxLength: longest, Threads: s.Threads})
	if err != nil || longest == 1 {
		return err
	}
	t, err := root.Table(s.ctx, max(longest-1, 0))
	if err != nil {
		return err
	}
	shared := &sides{source: &count.Source{Dictionary: s.d.Dictionary(), Total: s.d.Total(), Table: t, Count: func(items []datasets.Item) int {
		id, _ := t.Find(items)
		return t.Count(id)
	}}}
	dividers := par.PerWorker[divider](s.Threads)
	for w, p := range dividers {
		*p = divider{dataSearch: s, t: t, shared: shared, worker: w}
	}
	stage := job.Begin(s.ctx, "finding rules", "itemsets", int64(t.Len()))
	err = par.Blocks(s.ctx, s.Threads, t.Len(), 256, func(w, lo, hi int) (err error) {
		p := dividers[w]
		for id := count.ID(lo); id < count.ID(hi) && err == nil; id++ {
			if p.items, p.count = t.Items(id), t.Count(id); len(p.items) > 1 {
				err = p.move(t.Subsets(id), 0, 0)
			}
		}
		p.items = nil
		stage.Add(hi - lo)
		return err
	})
	if err != nil || len(t.Items(count.ID(t.Len()-1))) != longest-1 {
		return err
	}
	return root.Walk(s.ctx, longest, func(w int, f *count.Family) error {
		if len(f.Prefix) < longest-1 {
			return nil
		}
		return dividers[w].divideFamily(f)
	})
}

// A divider is a splitter for the sets of a table.
type divider struct {
	*dataSearch
	t      *count.Table
	shared *sides
	worker int

	items   []datasets.Item // of the set in hand
	count   int
	subsets []count.ID
}

func (p *divider) divideFamily(f *count.Family) error {
	if p.subsets == nil {
		p.subsets = make([]count.ID, len(f.Prefix)+1)
	}
	for i, tally := range f.Tallies {
		p.items, p.count = f.Set(p.items, i), tally.Count()
		p.t.FindSubsets(p.items, p.subsets)
		if err := p.move(p.subsets, 0, 0); err != nil {
			return err
		}
	}
	return nil
}

// move tries each item of the left side, from that place on, on the right side.
// lefts has what remains without each.
func (p *divider) move(lefts []count.ID, from int, right count.ID) error {
	moved := len(p.items) - len(lefts)
	for i := from; i < len(lefts) && p.fits(i, moved+1); i++ {
		left := lefts[i]
		covered := p.t.Count(left)
		if !p.reaches(p.count, covered) {
			continue
		}
		longer := p.t.Child(right, p.items[moved+i])
		if p.fits(len(lefts)-1, moved+1) {
			if err := p.visit(p.worker, Rule{nil, p.shared, ends{left, longer}, counts{uint32(covered), uint32(p.count)}}); err != nil {
				return err
			}
		}
		if len(lefts) > 2 && i < len(lefts)-1 {
			if err := p.move(p.t.Subsets(left), i, longer); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *dataSearch) targets() error {
	targets, err := s.targetsIn(s.d.Dictionary(), "dataset")
	for i := 0; i < len(targets) && err == nil && s.Longest() > 1; i++ {
		err = s.target(targets[i : i+1])
	}
	return err
}

// target visits the rules X → y with positive improvement. Each such X is a
// minimal generator, and so are its subsets, so no other set is stored.
func (s *dataSearch) target(y []datasets.Item) error {
	t, err := count.NewTable(s.ctx, s.d, count.Options{MinCount: s.minCount, MaxLength: s.Longest() - 1, Threads: s.Threads, Generators: true, Target: &y[0]})
	if err != nil {
		return err
	}
	source := &count.Source{Dictionary: s.d.Dictionary(), Total: s.d.Total(), Count: func(items []datasets.Item) int {
		var buffer [64]datasets.Item
		x := sets.AppendDiff(buffer[:0], items, y)
		id, _ := t.Find(x)
		if len(x) < len(items) {
			return t.Tally(id).WithTarget()
		}
		return t.Count(id)
	}}
	best, err := mem.Make[count.Tally](s.ctx, t.Len()) // of the most confident subset, or of the set itself
	if err != nil {
		return err
	}
	best[0] = t.Tally(0)
	// One thread, since each set needs its subsets to be done.
	return par.Blocks(s.ctx, 1, t.Len(), 4096, func(w, lo, hi int) (err error) {
		for id := count.ID(max(lo, 1)); id < count.ID(hi) && err == nil; id++ {
			own, improves := t.Tally(id), true
			best[id] = own
			for _, subset := range t.Subsets(id) {
				if rival := best[subset]; int64(rival.WithTarget())*int64(best[id].Count()) >= int64(best[id].WithTarget())*int64(rival.Count()) {
					best[id], improves = rival, false
				}
			}
			if improves && s.reaches(own.WithTarget(), own.Count()) {
				err = s.visit(w, Counted(source, t.Items(id), y, own.Count(), s.d.Count(y[0]), own.WithTarget()))
			}
		}
		return err
	})
}
