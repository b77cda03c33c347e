// Package batch makes rule tables for many files and thresholds, unattended: a
// failure stays within its job, and a second run does only what is left.
package batch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/export"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/safefile"
	"github.com/taut/taut/internal/words"
)

// A Batch is how to run.
type Batch struct {
	Dir        string
	Threads    int
	Memory     int64
	JobTime    time.Duration
	Shard      Shard
	SideBySide bool
	Version    string
	Say, Warn  func(string)

	alone sync.RWMutex // held for writing by work that needs all the memory
}

// A Source is a path to read, with what to make of it.
type Source struct {
	Path        string
	Reading     settings.Reading
	By          string   // the column that splits it into groups
	Supports    []string // none for an automatic one
	Confidences []antecedents.Confidence
	Query       table.Query
	Format      export.Format

	Line settings.Line // that makes one of its results, given the thresholds
	Args []string      // all its flags, which tell two entries for one file apart
}

// A file is one of the files of a Source.
type file struct {
	Source
	number int
	slug   string
	hash   string // of its content
	units  []*unit
	items  datasets.Dictionary // of all its groups, if it has any
}

// Run does the batch's share of the jobs.
func (b *Batch) Run(ctx context.Context, sources []Source) error {
	inputs, err := b.plan(sources)
	if err != nil {
		return err
	}
	b.SideBySide = b.SideBySide || slices.ContainsFunc(inputs, func(in *file) bool { return in.By != "" })
	if err := b.checkOwn(inputs); err != nil {
		return err
	}
	if err := b.prepare(); err != nil {
		return err
	}
	var units []*unit
	for _, in := range inputs {
		if in.By != "" {
			b.split(ctx, in)
		} else {
			in.units = []*unit{{file: in, name: in.slug}}
		}
		for i, u := range in.units {
			if b.Shard.has(in.number + i) {
				units = append(units, u)
			}
		}
	}
	b.sweepUp(units)
	stage := job.Begin(ctx, "running the batch", "datasets", int64(len(units)))
	threads := max(1, b.Threads/max(len(units), 1))
	err = par.Blocks(ctx, b.Threads, len(units), 1, func(_, i, _ int) error {
		b.do(ctx, units[i], threads)
		stage.Add(1)
		return job.Err(ctx)
	})
	if err != nil {
		return fmt.Errorf("%w; finished jobs are kept, and the same command resumes", err)
	}
	return b.conclude(ctx, units)
}

// plan lists the files, and names them.
func (b *Batch) plan(sources []Source) ([]*file, error) {
	var inputs []*file
	var stems, identities []string
	dir, _ := filepath.Abs(b.Dir)
	for _, s := range sources {
		s.Supports = distinct(s.Supports, thresholdSigns.Replace)
		paths, err := datasets.Files(s.Path)
		if err != nil {
			paths = []string{s.Path} // It fails again as a job, and the others go on.
		}
		for _, path := range paths {
			identity := filepath.ToSlash(filepath.Clean(path)) + "\x00" + strings.Join(s.Args, "\x00")
			if abs, _ := filepath.Abs(path); slices.Contains(identities, identity) || path != s.Path && strings.HasPrefix(abs, dir+string(filepath.Separator)) {
				continue
			}
			own := file{Source: s, number: len(inputs)}
			own.Path = path
			inputs, stems, identities = append(inputs, &own), append(stems, stem(path)), append(identities, identity)
		}
	}
	if len(inputs) == 0 {
		return nil, settings.Usage(fmt.Errorf("every file lies within --out-dir %s, where files are taken for results; choose another folder for them", b.Dir))
	}
	uses := map[string]int{}
	for _, in := range inputs {
		uses[filepath.Clean(in.Path)]++
	}
	for i, in := range inputs { // Flags enter a name only to tell two entries for one file apart.
		if uses[filepath.Clean(in.Path)] == 1 {
			identities[i], _, _ = strings.Cut(identities[i], "\x00")
		}
	}
	for i, slug := range slugs(stems, identities) {
		inputs[i].slug = slug
	}
	return inputs, nil
}

// distinct drops the values that repeat an earlier one's key. No values become one empty one.
func distinct(values []string, key func(string) string) []string {
	var out []string
	for _, v := range values {
		if !slices.ContainsFunc(out, func(old string) bool { return key(old) == key(v) }) {
			out = append(out, v)
		}
	}
	if out == nil {
		return []string{""}
	}
	return out
}

// prepare makes the folder, and finds out early if it cannot be written.
func (b *Batch) prepare() error {
	if err := os.MkdirAll(filepath.Join(b.Dir, stateDir), 0o777); err != nil {
		return fmt.Errorf("cannot write %s: %w; choose a folder that is writable", b.Dir, errors.Unwrap(err))
	}
	if !b.Shard.whole() {
		return nil
	}
	f, err := safefile.Create(filepath.Join(b.Dir, summaryName))
	if err == nil {
		f.Discard()
	}
	return err
}

// sweepUp deletes the temporary files that a killed run left for this run's own
// results. Those of other shards may be in use.
func (b *Batch) sweepUp(units []*unit) {
	own := map[string]bool{}
	for _, u := range units {
		own[safefile.TempPrefix(u.stateName())] = true
		for _, r := range u.jobs() {
			own[safefile.TempPrefix(r.Result)] = true
		}
	}
	for _, name := range []string{summaryName, groupsName, indexName} {
		own[safefile.TempPrefix(name)] = b.Shard.whole()
	}
	for _, dir := range []string{b.Dir, filepath.Join(b.Dir, stateDir)} {
		entries, _ := os.ReadDir(dir)
		for _, e := range entries {
			if n := len(safefile.TempPrefix("")); len(e.Name()) > n && own[e.Name()[:n]] {
				_ = os.Remove(filepath.Join(dir, e.Name()))
			}
		}
	}
}

// conclude writes the tables that span the jobs, and reports the outcome.
func (b *Batch) conclude(ctx context.Context, units []*unit) error {
	var all []*record
	skipped, failed := 0, 0
	for _, u := range units {
		for _, r := range u.records {
			if all = append(all, r); r.skipped {
				skipped++
			} else if r.Error != "" {
				failed++
			}
		}
	}
	outcome := fmt.Sprintf("%s: %d done, %d skipped as unchanged, %d failed", words.Count(len(all), "job"), len(all)-skipped-failed, skipped, failed)
	if b.Shard.whole() {
		if err := b.writeSummary(ctx, all); err != nil {
			return err
		}
		if b.SideBySide {
			if err := b.writeGroups(ctx, units); err != nil {
				return err
			}
		}
		outcome += "; see " + filepath.Join(b.Dir, summaryName)
	} else {
		outcome += fmt.Sprintf(" in shard %d/%d; when all have ended, a run with no shard writes the summary", b.Shard.Index, b.Shard.Count)
	}
	if failed > 0 {
		return errors.New(outcome)
	}
	b.Say(outcome + ".")
	return nil
}
