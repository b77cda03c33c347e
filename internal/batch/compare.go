package batch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/taut/taut/antecedents/export"
	"github.com/taut/taut/internal/input"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/report"
	"github.com/taut/taut/internal/resultdir"
	"github.com/taut/taut/internal/sidebyside"
)

// comparisonName is that under which the last comparison is remembered.
const comparisonName = "comparison"

const workbookName = resultdir.Groups + ".xlsx"

// A comparison is what was made of all the datasets together.
type comparison struct {
	Key      string            `json:"key"`    // of the jobs that it spans
	Hashes   map[string]string `json:"hashes"` // of its files, by name
	Warnings []string          `json:"warnings"`
	Lead     report.Lead       `json:"lead"`
}

func (b *Batch) compares() bool { return b.SideBySide && !b.NoCompare }

// comparisons returns the names of the files that compare may write.
func (b *Batch) comparisons() []string {
	names := []string{resultdir.Groups + ".csv"}
	if b.Findings {
		names = append(names, resultdir.Differences+".csv")
	}
	if slices.Contains(b.formats, export.XLSX) {
		names = append(names, workbookName)
	}
	return names
}

// label returns the name of a unit among the others.
func label(u *unit, units []*unit) string {
	if u.group != "" && units[0].file == units[len(units)-1].file {
		return u.group
	}
	return strings.TrimSuffix(u.file.name+"/"+u.group, "/")
}

func (b *Batch) comparisonKey(units []*unit) string {
	parts := b.comparisons()
	for _, u := range units {
		parts = append(parts, label(u, units))
		for _, r := range u.records {
			parts = append(parts, r.Key, fmt.Sprint(r.Error == ""))
		}
	}
	return resultdir.Key(parts...)
}

// compare returns the comparison that is true of this run, if there is one. It
// makes one only if the last is out of date.
func (b *Batch) compare(ctx context.Context, units []*unit) (c comparison, err error) {
	c, _ = resultdir.Recall[comparison](b.folder, comparisonName)
	current := c.Key == b.comparisonKey(units)
	for name, hash := range c.Hashes {
		current = current && b.folder.Holds(name, hash)
	}
	switch {
	case !current && !b.compares():
		return comparison{}, nil
	case !current:
		if c, err = b.remake(ctx, units); err != nil {
			return comparison{}, fmt.Errorf("comparing the datasets: %w; the jobs are done, and --no-compare leaves this step out", err)
		}
	}
	for i := 0; b.compares() && i < len(c.Warnings); i++ {
		b.Warn(c.Warnings[i])
	}
	if b.compares() && b.Findings {
		b.Say(c.Lead.Text + " See " + b.folder.Path(resultdir.Differences+".csv") + ".")
	}
	return c, nil
}

func (b *Batch) remake(ctx context.Context, units []*unit) (c comparison, err error) {
	c = comparison{Key: b.comparisonKey(units), Hashes: map[string]string{}}
	if err = b.readGroupsOf(ctx, units); err == nil {
		err = b.each(ctx, "reading", units, func(ctx context.Context, u *unit) {
			b.read(ctx, u)
			u.Saved = nil
		})
	}
	if err != nil {
		return c, err
	}
	all, err := b.gather(units, &c)
	if err != nil {
		return c, err
	}
	w := b.Watch(ctx, 0)
	defer w.Stop()
	if err := b.writeSheets(w.Context, all, &c); err != nil {
		return c, w.Explain(err, &input.Input{}, 0)
	}
	_, err = resultdir.Remember(b.folder, comparisonName, c)
	return c, err
}

// gather returns the units that have transactions, with the rows of their results.
func (b *Batch) gather(units []*unit, c *comparison) (all []sidebyside.Dataset, err error) {
	for _, u := range units {
		done := slices.DeleteFunc(slices.Clone(u.records), func(r *record) bool { return r.Error != "" })
		switch {
		case u.unreadable != nil && len(done) > 0:
			return nil, u.unreadable
		case u.unreadable != nil:
			continue
		case u.Data == nil:
			c.Warnings = append(c.Warnings, u.Path+" is a saved lattice, with no transactions to count, so the comparison leaves it out")
			continue
		}
		d := sidebyside.Dataset{Label: label(u, units), Data: u.Data, Chance: u.chance()}
		for _, r := range done {
			t, ok := resultdir.Recall[sidebyside.Table](b.folder, r.Result+resultdir.OfResult)
			if !ok {
				return nil, fmt.Errorf("the rows of %s were deleted while the batch ran; run it again", r.Result)
			}
			t.Support, t.Confidence, t.MinCount = r.Support, r.Confidence, r.MinCount
			d.Tables = append(d.Tables, t)
		}
		all = append(all, d)
	}
	return all, nil
}

// sheets returns those of the comparison, the most telling first.
func (b *Batch) sheets(ctx context.Context, all []sidebyside.Dataset) ([]*sidebyside.Sheet, error) {
	if !b.Findings {
		groups, err := sidebyside.Rules(ctx, all, b.Threads)
		return []*sidebyside.Sheet{groups}, err
	}
	differences, err := sidebyside.Differences(ctx, all, b.Threads)
	if err != nil {
		return nil, err
	}
	groups, err := sidebyside.Findings(ctx, all, b.Threads)
	return []*sidebyside.Sheet{differences, groups}, err
}

func (b *Batch) writeSheets(ctx context.Context, all []sidebyside.Dataset, c *comparison) error {
	sheets, err := b.sheets(ctx, all)
	if err != nil {
		return err
	}
	for _, s := range sheets {
		name := s.Title + ".csv"
		if c.Hashes[name], err = b.folder.Write(name, func(w io.Writer) error { return s.WriteCSV(ctx, w, b.Threads) }); err != nil {
			return err
		}
		c.Warnings = append(c.Warnings, s.Warnings...)
	}
	if c.Lead = sheets[0].Lead; !slices.Contains(b.comparisons(), workbookName) {
		return nil
	}
	hash, err := b.folder.Write(workbookName, func(w io.Writer) error { return sidebyside.WriteWorkbook(ctx, w, sheets) })
	if err == nil {
		c.Hashes[workbookName] = hash
	} else if errors.Is(err, job.ErrLimit) && !errors.Is(err, job.ErrMemory) && ctx.Err() == nil {
		c.Warnings, err = append(c.Warnings, fmt.Sprintf("%s is not written, but the CSV has it all: %v", workbookName, err)), nil
	}
	return err
}
