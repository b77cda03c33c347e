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

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/cmd/taut/internal/ruletable"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/cmd/taut/internal/watch"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/safefile"
	"github.com/taut/taut/lattice"
	"github.com/taut/taut/miner"
)

// A unit is one dataset, a file or a group in one, with a job per pair of thresholds.
type unit struct {
	*input
	group, name string
	records     []*record
	state       map[string]*record
	unreadable  error

	data    *datasets.Dataset // or else, if the file is a saved lattice,
	saved   *lattice.Lattice
	read    string           // says what was read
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
		return w.Explain(ctx, err, u.data, minCount)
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
func (b *Batch) split(ctx context.Context, in *input) {
	whole := &unit{input: in, name: in.slug, threads: b.Threads}
	var groups []datasets.Group
	whole.unreadable = b.guarded(ctx, whole, 0, func(ctx context.Context) (err error) {
		if in.hash, err = hashFile(in.Path); err == nil {
			groups, err = datasets.LoadGroups(ctx, whole.reading(), in.Values.Text("by"), in.Path)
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
		in.units = append(in.units, &unit{input: in, group: values[i], name: in.slug + "." + slug, data: groups[i].Data, read: settings.Describe(groups[i].Data)})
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
	opts := (&settings.Parser{Values: u.Values}).Reading()
	opts.Threads = u.threads
	return opts
}

func (u *unit) load(ctx context.Context) (err error) {
	if f, err := os.Open(u.Path); err == nil {
		defer f.Close() //nolint:errcheck // It is only read.
		if r, isLattice := settings.SniffLattice(f); isLattice {
			var from lattice.Provenance
			if err = u.Values.CheckNoReading(settings.ReadingFlags); err == nil {
				u.saved, from, err = lattice.Load(ctx, r, lattice.Options{Threads: u.threads})
			}
			if err != nil {
				return fmt.Errorf("%s: %w", u.Path, err)
			}
			u.read = settings.DescribeSaved(u.saved, from)
			return nil
		}
	}
	if u.data, err = datasets.Load(ctx, u.reading(), u.Path); err == nil {
		u.read = settings.Describe(u.data)
	}
	return err
}

// do runs the unit's jobs that are not done, and ends every record.
func (b *Batch) do(ctx context.Context, u *unit, threads int) {
	b.alone.RLock()
	defer b.alone.RUnlock()
	u.records, u.threads, u.clock = u.jobs(), threads, time.Now()
	if u.unreadable == nil && u.data == nil {
		u.hash, u.unreadable = hashFile(u.Path)
	}
	if u.unreadable == nil {
		b.resume(u)
		compared := b.SideBySide && b.Shard.whole()
		if u.data == nil && (compared || len(u.pending()) > 0) {
			if u.unreadable = b.guarded(ctx, u, 0, u.load); u.data != nil {
				b.warnOf(u.Path, u.data)
			}
		}
		defer func() {
			if u.mined, u.saved = nil, nil; !compared {
				u.data = nil
			}
		}()
	}
	if u.unreadable != nil {
		b.fail(ctx, u, u.pending(), u.unreadable)
		return
	}
	levels := map[int][]*record{}
	var counts []int
	for _, support := range u.supports {
		records := slices.DeleteFunc(u.pending(), func(r *record) bool { return r.Support != support })
		if len(records) == 0 {
			continue
		}
		var n int
		err := b.guarded(ctx, u, 0, func(ctx context.Context) (err error) {
			n, err = u.minCount(ctx, support)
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

func (u *unit) minCount(ctx context.Context, support string) (int, error) {
	switch {
	case u.saved == nil:
		return settings.MinCount(ctx, u.data, support, u.threads)
	case support == "":
		return u.saved.MinCount(), nil
	}
	return miner.MinCount(support, u.saved.Transactions())
}

// latticeAt makes u.mined the lattice at that count.
func (u *unit) latticeAt(ctx context.Context, minCount int) (err error) {
	from := u.mined
	if u.mined = nil; from == nil {
		from = u.saved
	}
	if from != nil {
		u.mined, err = from.Restrict(ctx, minCount)
	} else if u.mined, err = lattice.Build(ctx, u.data, minCount, lattice.Options{Threads: u.threads}); err != nil {
		u.mined = nil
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
	var implications []antecedents.Rule
	var of *lattice.Lattice
	for _, r := range records {
		err := b.guarded(ctx, u, minCount, func(ctx context.Context) error {
			if err := u.latticeAt(ctx, minCount); err != nil { // It is given up when memory runs out.
				return err
			}
			values := u.Values.With("support", strconv.Itoa(minCount)).With("confidence", r.Confidence)
			t, err := ruletable.New(ruletable.Parse(&settings.Parser{Values: values}, u.format, u.threads), u.mined, u.items)
			if err != nil {
				return err
			}
			if len(records) > 1 && t.SharesImplications() {
				if of != u.mined {
					if implications, err = t.FindImplications(ctx); err != nil {
						return err
					}
				}
				t.Implications, of = implications, u.mined
			}
			return b.write(ctx, u, r, t, values)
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

func (b *Batch) write(ctx context.Context, u *unit, r *record, t *ruletable.Table, values settings.Values) error {
	flags := settings.Values{}
	for _, key := range b.Keys {
		if values.Has(key) && key != "by" {
			flags[key] = values[key]
		}
	}
	if by := u.Values.Text("by"); by != "" {
		flags = flags.With("where", append(slices.Clone(flags["where"]), by+"="+u.group)...)
	}
	from := ruletable.Origin{Input: strings.TrimSuffix(u.Path+", "+u.group, ", "), Read: u.read, Command: flags.Command("rules", []string{u.Path}), Version: b.Version}
	if u.data != nil {
		from.Warnings = u.data.Source().Warnings
	}
	hash := sha256.New()
	err := safefile.Write(filepath.Join(b.Dir, r.Result), func(w io.Writer) error {
		to := output.Target{Writer: io.MultiWriter(w, hash), Format: u.format, Width: 120}
		err := t.Write(ctx, to, from, b.SideBySide)
		if err == nil && u.format == "table" {
			_, err = fmt.Fprintf(to, "\n%s\n", strings.Join(t.Summary(), "\n"))
		}
		return err
	})
	if err != nil {
		return err
	}
	l := t.Lattice
	r.Hash, r.Warnings = fmt.Sprintf("%x", hash.Sum(nil)), from.Warnings
	r.Transactions, r.Items, r.Closed, r.Rules = l.Transactions(), len(l.Dictionary()), l.Len(), t.Written
	for i := 0; b.SideBySide && i < len(t.Rows); i++ {
		rule := t.Shown(t.Rows[i].Rule)
		r.Sides = append(r.Sides, [2][]string{l.Dictionary().Names(rule.Antecedent()), l.Dictionary().Names(rule.Consequent())})
	}
	return nil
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
