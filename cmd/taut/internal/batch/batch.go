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

	"github.com/taut/taut/cmd/taut/internal/ruletable"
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
	Keys       []string // the flags that can change a result
	Formats    []string // the first is the default
	Version    string
	Say, Warn  func(string)

	alone sync.RWMutex // held for writing by work that needs all the memory
}

// An input is one file with its flags.
type input struct {
	Source
	number      int
	slug        string
	format      string
	supports    []string // "" is automatic
	confidences []string
	hash        string // of its content
	units       []*unit
	items       datasets.Dictionary // of all its groups, if it has any
}

// Run does the batch's share of the jobs.
func (b *Batch) Run(ctx context.Context, sources []Source) error {
	inputs, err := b.plan(sources)
	if err != nil {
		return err
	}
	b.SideBySide = b.SideBySide || slices.ContainsFunc(inputs, func(in *input) bool { return in.Values.Has("by") })
	if err := b.checkOwn(inputs); err != nil {
		return err
	}
	if err := b.prepare(); err != nil {
		return err
	}
	var units []*unit
	for _, in := range inputs {
		if in.Values.Has("by") {
			b.split(ctx, in)
		} else {
			in.units = []*unit{{input: in, name: in.slug}}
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

// plan checks every flag before any work, and names the inputs.
func (b *Batch) plan(sources []Source) ([]*input, error) {
	var inputs []*input
	var stems, identities []string
	dir, _ := filepath.Abs(b.Dir)
	for _, s := range sources {
		p := settings.Parser{Values: s.Values}
		in := input{format: p.Choice("format", b.Formats...), supports: distinct(p.Values["support"], thresholdSigns.Replace)}
		p.CheckSupport()
		p.Reading()
		for _, text := range distinct(p.Values["confidence"], strings.TrimSpace) {
			one := settings.Parser{Values: p.With("confidence", strings.Fields(text)...)}
			in.confidences = append(in.confidences, ruletable.Parse(&one, in.format, 1).Confidence.String())
			p.Check(one.Err)
		}
		if in.confidences = distinct(in.confidences, strings.TrimSpace); s.Path == "-" {
			p.Check(errors.New("a batch cannot resume from standard input; save it to a file"))
		}
		if p.Err != nil {
			return nil, p.Err
		}
		paths, err := datasets.Files(s.Path)
		if err != nil {
			paths = []string{s.Path} // It fails again as a job, and the others go on.
		}
		for _, path := range paths {
			identity := filepath.ToSlash(filepath.Clean(path)) + "\x00" + strings.Join(s.Values.Words(b.Keys...), "\x00")
			if abs, _ := filepath.Abs(path); slices.Contains(identities, identity) || path != s.Path && strings.HasPrefix(abs, dir+string(filepath.Separator)) {
				continue
			}
			own := in
			own.Source, own.number = Source{path, s.Values}, len(inputs)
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
