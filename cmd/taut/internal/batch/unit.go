package batch

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/taut/taut/antecedents/export"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/cmd/taut/internal/watch"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/input"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/safefile"
	"github.com/taut/taut/lattice"
)

// A unit is one dataset, a file or a group in one, with a job per pair of thresholds.
type unit struct {
	*file
	group, name string
	records     []*record
	state       map[string]*record
	unreadable  error

	input.Input
	mined   *lattice.Lattice // at the lowest support that has worked
	threads int
	clock   time.Time // when the last job ended
}

// guarded runs work within the limits. Work that runs out of memory beside other
// work gets a second try with the machine to itself.
func (b *Batch) guarded(ctx context.Context, u *unit, minCount int, work func(context.Context) error) error {
	try := func(explain bool) error {
		limited, w := watch.Start(ctx, watch.Limits{Memory: b.Memory, Time: b.JobTime})
		defer w.Stop()
		err := work(limited)
		if ctx.Err() != nil || !explain && errors.Is(err, job.ErrMemory) {
			return err
		}
		return w.Explain(ctx, err, u.Data, minCount)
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

// split reads a file that holds a dataset for each value of a column.
func (b *Batch) split(ctx context.Context, in *file) {
	whole := &unit{file: in, name: in.slug, threads: b.Threads}
	var groups []datasets.Group
	whole.unreadable = b.guarded(ctx, whole, 0, func(ctx context.Context) (err error) {
		if in.hash, err = hashFile(in.Path); err == nil {
			groups, err = datasets.LoadGroups(ctx, whole.reading(), in.By, in.Path)
		}
		return err
	})
	if whole.unreadable != nil {
		in.units = []*unit{whole}
		return
	}
	var values []string
	var dicts []datasets.Dictionary
	for _, g := range groups {
		values, dicts = append(values, g.Value), append(dicts, g.Data.Dictionary())
	}
	in.items = union(dicts)
	for i, slug := range slugs(values, values) {
		in.units = append(in.units, &unit{file: in, group: values[i], name: in.slug + "." + slug, Input: input.Input{Data: groups[i].Data}})
	}
	b.warnOf(in.Path, groups[0].Data)
}

func union(dicts []datasets.Dictionary) datasets.Dictionary {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(dicts...))))
}

func (b *Batch) warnOf(path string, d *datasets.Dataset) {
	for _, w := range d.Source().Warnings {
		b.Warn(path + ": " + w)
	}
}

func (u *unit) reading() datasets.Options {
	opts := u.Reading.Options
	opts.Threads = u.threads
	return opts
}

func (u *unit) load(ctx context.Context) (err error) {
	if f, err := os.Open(u.Path); err == nil {
		defer f.Close() //nolint:errcheck // It is only read.
		if r, isLattice := input.SniffLattice(f); isLattice {
			if err = settings.RefuseForSaved(u.Reading.Args); err == nil {
				u.Saved, u.From, err = lattice.Load(ctx, r, lattice.Options{Threads: u.threads})
			}
			if err != nil {
				return fmt.Errorf("%s: %w", u.Path, err)
			}
			return nil
		}
	}
	u.Data, err = datasets.Load(ctx, u.reading(), u.Path)
	return err
}

// do runs the unit's jobs that are not done, and ends every record.
func (b *Batch) do(ctx context.Context, u *unit, threads int) {
	b.alone.RLock()
	defer b.alone.RUnlock()
	u.records, u.threads, u.clock = u.jobs(), threads, time.Now()
	if u.unreadable == nil && u.Data == nil {
		u.hash, u.unreadable = hashFile(u.Path)
	}
	if u.unreadable == nil {
		b.resume(u)
		compared := b.SideBySide && b.Shard.whole()
		if u.Data == nil && (compared || len(u.pending()) > 0) {
			if u.unreadable = b.guarded(ctx, u, 0, u.load); u.Data != nil {
				b.warnOf(u.Path, u.Data)
			}
		}
		defer func() {
			if u.mined, u.Saved = nil, nil; !compared {
				u.Data = nil
			}
		}()
	}
	if u.unreadable != nil {
		b.fail(ctx, u, u.pending(), u.unreadable)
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
			n, err = u.MinCount(ctx, support, u.threads)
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

// doLevel runs the jobs that share a support.
func (b *Batch) doLevel(ctx context.Context, u *unit, minCount int, records []*record) {
	for _, r := range records {
		r.MinCount = minCount
	}
	if err := b.guarded(ctx, u, minCount, func(ctx context.Context) error { return u.latticeAt(ctx, minCount) }); err != nil {
		b.fail(ctx, u, records, err)
		return
	}
	var first *table.Table // with which the others share their implications
	for _, r := range records {
		err := b.guarded(ctx, u, minCount, func(ctx context.Context) (err error) {
			if err := u.latticeAt(ctx, minCount); err != nil { // It is given up when memory runs out.
				return err
			}
			if first == nil || first.Source().Lattice != u.mined {
				q := u.Query
				q.Confidence, q.Known, q.Threads = r.least, u.items, u.threads
				if first, err = table.New(ctx, u.mined, q); err != nil {
					return err
				}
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

func (b *Batch) write(ctx context.Context, u *unit, r *record, t *table.Table) error {
	line := u.Line
	if line.Support, line.Confidence = strconv.Itoa(r.MinCount), r.Confidence; u.By != "" {
		line.Flags = slices.Concat(line.Flags, []string{"--where", u.By + "=" + u.group})
	}
	from := export.Origin{Input: strings.TrimSuffix(u.Path+", "+u.group, ", "), Read: u.Describe(), Warnings: u.Warnings(), Command: line.For(u.Path), Version: b.Version}
	hash := sha256.New()
	err := safefile.Write(filepath.Join(b.Dir, r.Result), func(w io.Writer) (err error) {
		if w = io.MultiWriter(w, hash); b.SideBySide && t.Streams() {
			_, err = t.Rows(ctx) // They are needed again.
		}
		if err == nil {
			err = export.Write(ctx, w, t, export.Options{Format: u.Format, Origin: from})
		}
		if err == nil && u.Format == export.Text {
			_, err = fmt.Fprintf(w, "\n%s\n", strings.Join(t.Summary(), "\n"))
		}
		return err
	})
	if err != nil {
		return err
	}
	source := t.Source()
	r.Hash, r.Warnings = fmt.Sprintf("%x", hash.Sum(nil)), from.Warnings
	r.Transactions, r.Items, r.Closed, r.Rules = source.Transactions, len(source.Dictionary), source.Lattice.Len(), t.Counts().Given
	if !b.SideBySide {
		return nil
	}
	return t.Visit(ctx, func(_ int, row table.Row) error {
		r.Sides = append(r.Sides, [2][]string{source.Dictionary.Names(row.Antecedent()), source.Dictionary.Names(row.Consequent())})
		return nil
	})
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
