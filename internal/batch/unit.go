package batch

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/internal/input"
	"github.com/taut/taut/internal/itemsets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/sidebyside"
	"github.com/taut/taut/lattice"
)

// A unit is one dataset, a file or a group in one, with a job per pair of thresholds.
type unit struct {
	*file
	values      []string // of a group, in the columns that it is split by
	group, name string
	records     []*record
	state       map[string]*record

	input.Input
	mined   *lattice.Lattice // at the lowest support that has worked
	threads int
	clock   time.Time // when the last job ended
}

// guarded runs work within the limits. Work that runs out of memory beside other
// work gets a second try with the machine to itself.
func (b *Batch) guarded(ctx context.Context, u *unit, minCount int, work func(context.Context) error) error {
	try := func(explain bool) error {
		w := b.Watch(ctx, b.JobTime)
		defer w.Stop()
		err := work(w.Context)
		if ctx.Err() != nil || !explain && errors.Is(err, job.ErrMemory) {
			return err
		}
		return w.Explain(err, &u.Input, minCount)
	}
	shared := u.threads < b.Threads
	err := try(!shared)
	if shared && errors.Is(err, job.ErrMemory) {
		u.mined = nil
		b.alone.RUnlock()
		b.alone.Lock()
		err = try(true)
		b.alone.Unlock()
		b.alone.RLock()
	}
	return err
}

// do runs the unit's jobs that are not done, and ends every record.
func (b *Batch) do(ctx context.Context, u *unit) {
	u.clock = time.Now()
	defer func() {
		if u.Spilled != nil {
			b.Say(u.Path + ": " + u.Spilled.Note())
		}
		u.Close()
		if u.mined, u.Saved = nil, nil; !b.compares() || !b.Shard.Whole() {
			u.Data = nil
		}
	}()
	if b.read(ctx, u); len(u.By) == 0 {
		b.warnOf(u.Path, u.Warnings())
	}
	if u.unreadable != nil {
		b.fail(ctx, u, u.pending(), u.unreadable)
		return
	}
	if b.Findings {
		b.doFindings(ctx, u)
		return
	}
	levels := map[int][]*record{}
	var counts []int
	for _, support := range u.Supports {
		records := slices.DeleteFunc(u.pending(), func(r *record) bool { return r.Support != support })
		if len(records) == 0 {
			continue
		}
		var n int
		err := b.guarded(ctx, u, 0, func(ctx context.Context) (err error) {
			n, err = u.MinCountFor(ctx, support, itemsets.BehindTable(u.Query), u.threads)
			return err
		})
		if err != nil {
			b.fail(ctx, u, records, err)
		} else {
			levels[n], counts = append(levels[n], records...), append(counts, n)
		}
	}
	slices.Sort(counts) // The lowest that works is mined, and the others are cut from it.
	for _, n := range slices.Compact(counts) {
		b.doLevel(ctx, u, n, levels[n])
	}
	b.settle(ctx, u)
}

func (u *unit) pending() []*record {
	return slices.DeleteFunc(slices.Clone(u.records), func(r *record) bool { return r.ended })
}

// latticeAt makes u.mined the lattice at that count.
func (u *unit) latticeAt(ctx context.Context, minCount int) error {
	from := u.Input
	if u.mined != nil {
		from = input.Input{Saved: u.mined}
	}
	u.mined = nil
	l, err := from.Lattice(ctx, minCount, u.threads)
	if err == nil {
		u.mined = l
	}
	return err
}

// sharesLattice reports whether the unit's tables are cut from one lattice. Short
// rules need none, and a lattice does not know what its sets are worth.
func (u *unit) sharesLattice() bool {
	return u.Data == nil || u.Query.Longest() == 0 && u.Reading.Value == ""
}

func (u *unit) tableAt(ctx context.Context, minCount int, least antecedents.Confidence) (*table.Table, error) {
	q := u.query()
	if q.Confidence = least; !u.sharesLattice() {
		return table.Mine(ctx, u.Data, minCount, q)
	}
	if err := u.latticeAt(ctx, minCount); err != nil {
		return nil, err
	}
	return table.New(ctx, u.mined, q)
}

// doLevel runs the jobs that share a support.
func (b *Batch) doLevel(ctx context.Context, u *unit, minCount int, records []*record) {
	for _, r := range records {
		r.MinCount = minCount
	}
	var first *table.Table // with which the others share their lattice and implications
	begin := func(ctx context.Context) (err error) {
		if first == nil || u.sharesLattice() && u.mined == nil { // It is given up when memory runs out.
			first, err = u.tableAt(ctx, minCount, records[0].least)
		}
		return err
	}
	if err := b.guarded(ctx, u, minCount, begin); err != nil {
		b.fail(ctx, u, records, err)
		return
	}
	for _, r := range records {
		err := b.guarded(ctx, u, minCount, func(ctx context.Context) (err error) {
			if err := begin(ctx); err != nil {
				return err
			}
			t := first
			if len(records) > 1 {
				if t, err = first.At(r.least); err != nil {
					return err
				}
			}
			return b.write(ctx, u, r, t)
		})
		if err != nil {
			b.fail(ctx, u, []*record{r}, err)
			continue
		}
		if u.end(r); r.Seconds > 1 { // Quick jobs are cheaper to repeat than to record one by one.
			b.settle(ctx, u)
		}
	}
}

// query returns the Query, in which an item that the unit lacks matches nothing.
func (u *unit) query() table.Query {
	q := u.Query
	q.Threads = u.threads
	for _, values := range u.asked() {
		q.Known = sidebyside.Union(q.Known, values)
	}
	return q
}

// end charges a job with the time since the one before, so that reading and
// mining fall to the first that needed them.
func (u *unit) end(r *record) {
	r.Seconds, r.ended, u.clock = time.Since(u.clock).Round(time.Millisecond).Seconds(), true, time.Now()
}

func (b *Batch) fail(ctx context.Context, u *unit, records []*record, err error) {
	if ctx.Err() != nil || len(records) == 0 {
		return
	}
	for _, r := range records {
		r.Error = strings.Join(strings.Fields(err.Error()), " ")
		u.end(r)
	}
	b.Warn(fmt.Sprintf("%s failed: %s", records[0].Result, records[0].Error))
}

// settle saves the state. A job that cannot be recorded counts as failed.
func (b *Batch) settle(ctx context.Context, u *unit) {
	if err := b.remember(u); err != nil {
		b.fail(ctx, u, slices.DeleteFunc(slices.Clone(u.records), func(r *record) bool { return !r.ended || r.skipped || r.Error != "" }), err)
	}
}
