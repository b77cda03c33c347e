// Package sidebyside sets the rules or findings of several datasets side by side,
// and says which findings differ between them by more than chance.
package sidebyside

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/report"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/words"
)

// A Dataset is one file or group, with the tables that were made of it.
type Dataset struct {
	Label  string
	Data   *datasets.Dataset
	Tables []Table
	Chance findings.Options // the level and the strata of its findings
}

// Thresholds are those of a table of rules, as they were given. An automatic
// support is "". A table of findings has neither.
type Thresholds struct{ Support, Confidence string }

// A Table holds the sides of some rules.
type Table struct {
	Thresholds `json:"-"`
	MinCount   int                 `json:"-"`
	Names      datasets.Dictionary `json:"names"`
	Rules      []Rule              `json:"rules"`
}

// A Rule has rising sides, and a Kind if it is a finding.
type Rule struct {
	Kind       string          `json:"k,omitempty"`
	Antecedent []datasets.Item `json:"x"`
	Consequent []datasets.Item `json:"y"`
}

// TableOf returns the sides of a table's rows, but for the pairs that do not pass.
func TableOf(ctx context.Context, t *table.Table) (Table, error) {
	rows, err := t.Rows(ctx)
	out := Table{Names: t.Source().Dictionary, Rules: make([]Rule, 0, len(rows))}
	for _, row := range rows {
		r := Rule{Antecedent: row.Antecedent(), Consequent: row.Consequent()}
		if f := t.Finding(row); f != nil && !f.Passes {
			continue
		} else if f != nil {
			r.Kind = string(f.Kind)
		}
		out.Rules = append(out.Rules, r)
	}
	return out, err
}

// A Sheet is a comparison that is ready to be written.
type Sheet struct {
	output.Sheet
	Warnings []string
	Lead     report.Lead // what stands out in it
}

// WriteCSV writes the sheet.
func (s *Sheet) WriteCSV(ctx context.Context, w io.Writer, threads int) error {
	return output.Write(ctx, output.Target{Writer: w, Format: "csv"}, s.Table, threads, s.Rows, s.Fill)
}

// WriteWorkbook writes the sheets as one xlsx file, or returns a job.ErrLimit.
func WriteWorkbook(ctx context.Context, w io.Writer, all []*Sheet) error {
	const sheetColumns = 1 << 14
	var sheets []output.Sheet
	for _, s := range all {
		if s.Rows > output.MaxSheetRows-1-len(s.Notes) || len(s.Columns) > sheetColumns {
			return fmt.Errorf("size %w: no xlsx sheet holds %s of %s", job.ErrLimit, words.Count(s.Rows, "row"), words.Count(len(s.Columns), "column"))
		}
		sheets = append(sheets, s.Sheet)
	}
	return output.WriteWorkbook(ctx, w, sheets...)
}

// Union returns the names that are in any of the dictionaries.
func Union(dicts ...datasets.Dictionary) datasets.Dictionary {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(dicts...))))
}

// A shared rule is in the table of some dataset at one pair of thresholds.
type shared struct {
	Rule
	level   int // the place of its thresholds
	foundIn int
}

// A pool is the distinct rules of all the tables.
type pool struct {
	names  datasets.Dictionary
	levels []Thresholds
	rules  []*shared // by level, with the most widely found first
}

func gather(all []Dataset) *pool {
	var dicts []datasets.Dictionary
	for _, d := range all {
		for _, t := range d.Tables {
			dicts = append(dicts, t.Names)
		}
	}
	p, index := &pool{names: Union(dicts...)}, map[string]*shared{}
	for _, d := range all {
		for _, t := range d.Tables {
			if !slices.Contains(p.levels, t.Thresholds) {
				p.levels = append(p.levels, t.Thresholds)
			}
			level, number := slices.Index(p.levels, t.Thresholds), renumbering(t.Names, p.names)
			for _, r := range t.Rules {
				r.Antecedent, _ = renumber(nil, r.Antecedent, number)
				r.Consequent, _ = renumber(nil, r.Consequent, number)
				key := r.key(level)
				if index[key] == nil {
					index[key] = &shared{Rule: r, level: level}
					p.rules = append(p.rules, index[key])
				}
				index[key].foundIn++
			}
		}
	}
	slices.SortFunc(p.rules, func(a, b *shared) int {
		return cmp.Or(a.level-b.level, b.foundIn-a.foundIn, sets.Compare(a.Antecedent, b.Antecedent), sets.Compare(a.Consequent, b.Consequent), cmp.Compare(b.Kind, a.Kind))
	})
	return p
}

// key is equal for equal rules. A finding is about a set of items, which each
// dataset shows in its own direction.
func (r Rule) key(level int) string {
	items, split := slices.Concat(r.Antecedent, r.Consequent), len(r.Antecedent)
	if r.Kind != "" {
		slices.Sort(items)
		split = 0
	}
	key := append([]byte(r.Kind), 0)
	for _, n := range append(items, uint32(split), uint32(level)) {
		key = binary.LittleEndian.AppendUint32(key, n)
	}
	return string(key)
}

// setKey is equal for findings about the same items, of whatever kind.
func (r Rule) setKey() string {
	r.Kind = "set"
	return r.key(0)
}

// absent is the number of an item that a dictionary lacks.
const absent = ^datasets.Item(0)

// renumbering returns the number in to of each item of from.
func renumbering(from, to datasets.Dictionary) []datasets.Item {
	number := make([]datasets.Item, len(from))
	for i, name := range from {
		var ok bool
		if number[i], ok = to.Item(name); !ok {
			number[i] = absent
		}
	}
	return number
}

// renumber appends the items under their other numbers, and reports whether all have one.
func renumber(dst, items, number []datasets.Item) ([]datasets.Item, bool) {
	for _, item := range items {
		if number[item] == absent {
			return dst, false
		}
		dst = append(dst, number[item])
	}
	return dst, true
}
