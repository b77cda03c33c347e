package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/taut/taut/antecedents/export"
	"github.com/taut/taut/internal/input"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/report"
	"github.com/taut/taut/internal/resultdir"
	"github.com/taut/taut/internal/sidebyside"
	"github.com/taut/taut/internal/words"
)

// tables returns the names of the files that span the jobs.
func (b *Batch) tables() []string {
	names := []string{resultdir.Summary}
	if b.compares() {
		names = append(names, b.comparisons()...)
	}
	if slices.Contains(b.formats, export.HTML) {
		names = append(names, resultdir.Index)
	}
	return names
}

// sumUp writes those files, and deals with all else that is in the folder.
func (b *Batch) sumUp(ctx context.Context, units []*unit) error {
	b.failMisspelt(ctx, units)
	b.warnOfUnlike(units)
	records := recordsOf(units)
	if err := b.writeSummary(ctx, records); err != nil {
		return err
	}
	compared, err := b.compare(ctx, units)
	if ctx.Err() != nil {
		return job.Err(ctx)
	}
	current, failed := map[string]bool{}, map[string]bool{}
	for name := range compared.Hashes {
		current[name] = true
	}
	for _, r := range records {
		current[r.Result], failed[r.Result] = r.Error == "", r.Error != ""
	}
	if slices.Contains(b.formats, export.HTML) {
		unwritten := b.writeIndex(units, compared)
		current[resultdir.Index], err = unwritten == nil, errors.Join(err, unwritten)
	}
	stale, unsettled := b.folder.Settle(ctx, current, failed, b.Prune)
	b.tellOfStale(stale)
	return errors.Join(err, unsettled)
}

// failMisspelt fails the jobs that name an item which no file of the batch has.
func (b *Batch) failMisspelt(ctx context.Context, units []*unit) {
	had := map[string]bool{}
	for _, u := range units {
		for flag, values := range u.asked() {
			for _, value := range values {
				name := flag + " " + value
				had[name] = had[name] || slices.ContainsFunc(u.records, func(r *record) bool { return r.Unknown[name] == "" })
			}
		}
	}
	for _, u := range units {
		for _, r := range u.records {
			for _, name := range slices.Sorted(maps.Keys(r.Unknown)) {
				if !had[name] && r.Error == "" {
					b.folder.Withdraw(r.Result)
					u.clock = time.Now()
					b.fail(ctx, u, []*record{r}, errors.New(r.Unknown[name]))
				}
			}
		}
	}
}

// warnOfUnlike names each file that was read otherwise than those with the same flags.
func (b *Batch) warnOfUnlike(units []*unit) {
	peers := map[string][]*file{}
	readings := map[*file]sidebyside.Reading{}
	var order []string
	for _, u := range units {
		at := slices.IndexFunc(u.records, func(r *record) bool { return r.Error == "" && r.Reading.Layout != "" })
		if _, seen := readings[u.file]; seen || at < 0 || strings.HasPrefix(u.Path, "sample:") {
			continue
		}
		flags := resultdir.Key(u.ReadingArgs...)
		if peers[flags] == nil {
			order = append(order, flags)
		}
		readings[u.file], peers[flags] = u.records[at].Reading, append(peers[flags], u.file)
	}
	for _, flags := range order {
		var all []sidebyside.Reading
		for _, in := range peers[flags] {
			all = append(all, readings[in])
		}
		for i, warning := range sidebyside.Unlike(all) {
			if in := peers[flags][i]; warning != "" {
				b.Warn(in.Path + ": " + warning)
				for _, r := range recordsOf(in.units) {
					r.Warnings = slices.Concat(r.Warnings, []string{warning})
				}
			}
		}
	}
}

// tellOfStale names every stale file, with those of one input and reason together.
func (b *Batch) tellOfStale(stale []resultdir.Stale) {
	names := map[resultdir.Stale][]string{}
	var kinds []resultdir.Stale
	left := 0
	for _, s := range stale {
		kind := s
		if kind.Name = ""; names[kind] == nil {
			kinds = append(kinds, kind)
		}
		if names[kind] = append(names[kind], s.Name); !s.Removed {
			left++
		}
	}
	for _, kind := range kinds {
		what := fmt.Sprintf("(%s): %s", strings.TrimPrefix("from "+kind.Input+"; "+kind.Reason, "from ; "), strings.Join(names[kind], ", "))
		if kind.Removed {
			b.Say("Removed as stale " + what + ".")
		} else {
			b.Warn("stale " + what)
		}
	}
	if left > 0 && !b.Prune {
		b.Say(fmt.Sprintf("%s lists %s, which --prune would remove.", b.folder.Path(resultdir.StaleList), words.Count(left, "stale file")))
	}
}

// supportLabel returns a job's support as the summary shows it. Findings have none.
func (r *record) supportLabel() string {
	if r.Confidence == "" {
		return ""
	}
	return cmp.Or(r.Support, "auto")
}

func (b *Batch) writeSummary(ctx context.Context, records []*record) error {
	var t output.Table
	for i, name := range strings.Fields("input group support confidence transactions items min_count closed rules seconds status result error warnings layout id_columns item_columns note") {
		if t.Columns = append(t.Columns, output.Column{Name: name}); i >= 4 && i <= 9 {
			t.Columns[i].Kind = output.Float // Unlike an Int, it can be left empty.
		}
	}
	fill := func(_, i int, cells []output.Cell) {
		r := records[i]
		cells[0].Text, cells[1].Text, cells[2].Text, cells[3].Text = r.Input, r.Group, r.supportLabel(), r.Confidence
		for j, n := range []int{r.Transactions, r.Items, r.MinCount, r.Closed, r.Rules} {
			if cells[4+j].Float = float64(n); r.Error != "" || n == 0 && (j == 2 || j == 3) && r.Closed == 0 {
				cells[4+j].Float = math.NaN()
			}
		}
		cells[9].Float, cells[10].Text, cells[11].Text, cells[12].Text, cells[13].Text = r.Seconds, "ok", r.Result, r.Error, strings.Join(r.Warnings, ". ")
		cells[14].Text, cells[15].Text, cells[16].Text, cells[17].Text = r.Reading.Layout, strings.Join(r.Reading.ID, ", "), strings.Join(r.Reading.Item, ", "), r.Note
		if r.Error != "" {
			cells[10].Text, cells[11].Text = "failed", ""
		}
	}
	_, err := b.folder.Update(resultdir.Summary, func(w io.Writer) error {
		return output.Write(ctx, output.Target{Writer: w, Format: "csv"}, t, b.Threads, len(records), fill)
	})
	return err
}

// writeIndex names files without their folders, so that the page can be sent on.
func (b *Batch) writeIndex(units []*unit, compared comparison) error {
	index := &report.Index{Lead: compared.Lead, Files: append(slices.Sorted(maps.Keys(compared.Hashes)), resultdir.Summary)}
	noun := "rule"
	if b.Findings {
		noun = "finding"
	}
	for _, u := range units {
		names := input.WithoutFolders(slices.Concat(u.paths(), []string{b.Dir})...)
		for _, r := range u.records {
			index.Entries = append(index.Entries, report.Entry{
				Dataset: label(u, units), Support: r.supportLabel(), Confidence: r.Confidence, Transactions: words.Number(r.Transactions), Rows: words.Count(r.Rules, noun),
				Result: r.Result, Error: names.Replace(r.Error), Warnings: names.Replace(strings.Join(r.Warnings, ". ")),
			})
			if e := &index.Entries[len(index.Entries)-1]; r.Support == "" && r.MinCount > 0 {
				e.Support += " (" + words.Number(r.MinCount) + ")"
			}
		}
	}
	if len(units) > 0 && units[0].file == units[len(units)-1].file {
		index.Input = filepath.Base(units[0].Path)
	}
	_, err := b.folder.Update(resultdir.Index, func(w io.Writer) error { return report.WriteIndex(w, index) })
	return err
}
