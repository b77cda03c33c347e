// Package batch makes tables for many files and thresholds, unattended: a failure
// stays within its job, and a second run does only what is left.
package batch

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/export"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/input"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/listing"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/resultdir"
	"github.com/taut/taut/internal/spill"
	"github.com/taut/taut/internal/words"
)

// A Batch is how to run.
type Batch struct {
	Dir        string
	Threads    int
	Watch      func(context.Context, time.Duration) Watch // puts work under the memory limit, and that of time unless it is 0
	Spill      spill.Limits                               // for a whole file that is too large, unless it is to be compared
	JobTime    time.Duration
	Shard      resultdir.Shard
	Findings   bool // in place of rules; each Query must then suit table.Findings
	SideBySide bool // compare even whole files
	NoCompare  bool
	Prune      bool
	Version    string
	Say, Warn  func(string)

	folder  *resultdir.Folder
	formats []export.Format
	alone   sync.RWMutex // held for writing by work that needs all the memory
}

// A Watch holds some work to its limits.
type Watch struct {
	Context context.Context // It ends when a limit is reached.
	// Explain adds a remedy to the error of a limit, given what was mined, if anything.
	Explain func(err error, in *input.Input, minCount int) error
	Stop    func()
}

// ErrOwnFolder is matched when a batch is given nothing but its own results.
var ErrOwnFolder = errors.New("every file lies within --out-dir")

// A Source is a path to read, with what to make of it.
type Source struct {
	Path        string
	Reading     datasets.Options
	By          []string // the columns that split it into groups
	Supports    []string // none for an automatic one
	Confidences []antecedents.Confidence
	Query       table.Query
	Format      export.Format

	Args        []string // all its flags, which tell two entries for one file apart
	ResultArgs  []string // those that shape a result, beside the thresholds and By
	ReadingArgs []string // those of them that stand for Reading
	NotSaved    error    // why it cannot be a saved lattice, if it cannot
	// Command returns a line that makes one of its results, given further flags.
	Command func(path, support, confidence string, more []string) string
}

// Run does the batch's share of the jobs.
func (b *Batch) Run(ctx context.Context, sources []Source) error {
	files, err := b.open(ctx, sources)
	if b.folder != nil {
		defer b.folder.Close()
	}
	if err != nil {
		return err
	}
	units, err := b.survey(ctx, files)
	if err != nil {
		return err
	}
	due := slices.DeleteFunc(slices.Clone(units), func(u *unit) bool { return len(u.pending()) == 0 })
	if err = b.readGroupsOf(ctx, due); err == nil {
		err = b.each(ctx, "running the batch", due, b.do)
	}
	if err != nil {
		return fmt.Errorf("%w; finished jobs are kept, and the same command resumes", err)
	}
	return b.conclude(ctx, units)
}

// open lists and names the files, once the folder is this batch's.
func (b *Batch) open(ctx context.Context, sources []Source) ([]*file, error) {
	arguments := []string{b.Version}
	for _, s := range sources {
		b.SideBySide, b.formats = b.SideBySide || b.Findings || len(s.By) > 0, append(b.formats, s.Format)
		arguments = append(arguments, resultdir.Key(append([]string{s.Path}, s.Args...)...))
	}
	files, skipped, err := b.plan(sources)
	if err == nil {
		err = resultdir.CheckOwn(b.Dir, b.tables()...)
	}
	if err == nil {
		b.folder, err = resultdir.Open(ctx, b.Dir, resultdir.Options{Shard: b.Shard, Batch: resultdir.Key(arguments...), Warn: b.Warn})
	}
	if err == nil && b.folder.Waited {
		files, skipped, err = b.plan(sources)
	}
	if err != nil {
		return nil, err
	}
	if len(skipped) > 0 {
		b.Say("Note: " + listing.Note(skipped) + ".")
	}
	var inputs []resultdir.Input
	for _, in := range files {
		inputs = append(inputs, resultdir.Input{Path: in.Path, Flags: in.Args})
	}
	names, err := b.folder.NameInputs(ctx, inputs)
	for i, name := range names {
		files[i].name = name
	}
	return files, err
}

// plan lists the files, and the leftovers that were skipped.
func (b *Batch) plan(sources []Source) (files []*file, skipped []string, err error) {
	dir, _ := filepath.Abs(b.Dir)
	seen := map[string]bool{}
	for _, s := range sources {
		s.Supports = distinct(s.Supports)
		paths, left, err := listing.Files(s.Path)
		if skipped = append(skipped, left...); err != nil {
			paths = []string{s.Path} // It fails again as a job, and the others go on.
		}
		for _, path := range paths {
			abs, _ := filepath.Abs(path)
			identity := resultdir.Key(append([]string{abs}, s.Args...)...)
			if seen[identity] || path != s.Path && strings.HasPrefix(abs, dir+string(filepath.Separator)) {
				continue
			}
			in := &file{Source: s, number: len(files)}
			in.Path, seen[identity], files = path, true, append(files, in)
		}
	}
	if len(files) == 0 {
		err = fmt.Errorf("%w %s, where files are taken for results; choose another folder for them", ErrOwnFolder, b.Dir)
	}
	return files, skipped, err
}

// distinct drops the supports that would get an earlier one's name. None become one empty one.
func distinct(supports []string) []string {
	var out []string
	for _, s := range supports {
		if !slices.ContainsFunc(out, func(old string) bool { return resultdir.Threshold(old) == resultdir.Threshold(s) }) {
			out = append(out, s)
		}
	}
	if out == nil {
		return []string{""}
	}
	return out
}

// survey returns the units of the batch's share, with the jobs marked that are done.
func (b *Batch) survey(ctx context.Context, files []*file) (units []*unit, err error) {
	files = slices.DeleteFunc(slices.Clone(files), func(in *file) bool { return len(in.By) == 0 && !b.Shard.Has(in.number) })
	err = par.Blocks(ctx, b.Threads, len(files), 1, func(_, i, _ int) error {
		files[i].unreadable = files[i].identify(b.Version)
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, in := range files {
		if err := b.findUnits(ctx, in); err != nil {
			return nil, err
		}
		for i, u := range in.units {
			if b.Shard.Has(in.number + i) {
				units = append(units, u)
			} else {
				u.Data = nil
			}
		}
	}
	return units, b.each(ctx, "checking the results", units, func(_ context.Context, u *unit) { b.resume(u) })
}

// each works on the units side by side, and shares the threads among them.
func (b *Batch) each(ctx context.Context, what string, units []*unit, work func(context.Context, *unit)) error {
	stage := job.Begin(ctx, what, "datasets", int64(len(units)))
	return par.Blocks(ctx, b.Threads, len(units), 1, func(_, i, _ int) error {
		b.alone.RLock()
		defer b.alone.RUnlock()
		units[i].threads = max(1, b.Threads/len(units))
		work(ctx, units[i])
		stage.Add(1)
		return job.Err(ctx)
	})
}

// conclude writes the tables that span the jobs, and reports the outcome.
func (b *Batch) conclude(ctx context.Context, units []*unit) error {
	where := fmt.Sprintf(" in shard %d/%d; when all have ended, a run with no shard writes the summary", b.Shard.Index, b.Shard.Count)
	if b.Shard.Whole() {
		if err := b.sumUp(ctx, units); err != nil {
			return err
		}
		where = "; see " + b.folder.Path(resultdir.Summary)
	}
	all, skipped, failed := recordsOf(units), 0, 0
	for _, r := range all {
		if r.Error != "" {
			failed++
		} else if r.skipped {
			skipped++
		}
	}
	outcome := fmt.Sprintf("%s: %d done, %d skipped as unchanged, %d failed%s", words.Count(len(all), "job"), len(all)-skipped-failed, skipped, failed, where)
	if failed > 0 {
		return errors.New(outcome)
	}
	b.Say(outcome + ".")
	return nil
}
