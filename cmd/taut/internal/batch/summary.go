package batch

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"math/bits"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/taut/taut/antecedents/export"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/report"
	"github.com/taut/taut/internal/safefile"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/words"
)

const (
	summaryName = "summary.csv"
	groupsName  = "groups.csv"
	indexName   = "index.html"
)

// checkOwn refuses to go on if a file that the batch would write, and whose name
// is a common one, was not written by a batch.
func (b *Batch) checkOwn(inputs []*file) error {
	for _, f := range []struct {
		name, mark string
		written    bool
	}{
		{summaryName, "input,group,support,", true},
		{groupsName, "min_support,min_confidence,", b.SideBySide},
		{indexName, "<title>Rule reports</title>", slices.ContainsFunc(inputs, func(in *file) bool { return in.Format == export.HTML })},
	} {
		path := filepath.Join(b.Dir, f.name)
		if start := startOf(path); f.written && start != "" && !strings.Contains(strings.NewReplacer(";", ",", `"`, "").Replace(start), f.mark) {
			return fmt.Errorf("%s is not from a batch, and would be overwritten; move it, or choose another --out-dir", path)
		}
	}
	return nil
}

// startOf returns the first bytes of a file, if it can be read. The zeros that a
// power cut may leave count as nothing.
func startOf(path string) string {
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer f.Close() //nolint:errcheck // It is only read.
	start, _ := io.ReadAll(io.LimitReader(f, 4096))
	return strings.Trim(string(start), "\x00")
}

func (b *Batch) writeCSV(ctx context.Context, name string, t output.Table, n int, fill func(_, i int, cells []output.Cell)) error {
	return safefile.Write(filepath.Join(b.Dir, name), func(w io.Writer) error {
		return output.Write(ctx, output.Target{Writer: w, Format: "csv"}, t, b.Threads, n, fill)
	})
}

func (b *Batch) writeSummary(ctx context.Context, records []*record) error {
	var t output.Table
	for i, name := range strings.Fields("input group support confidence transactions items min_count closed rules seconds status result error warnings") {
		if t.Columns = append(t.Columns, output.Column{Name: name}); i >= 4 && i <= 9 {
			t.Columns[i].Kind = output.Float // Unlike an Int, it can be left empty.
		}
	}
	err := b.writeCSV(ctx, summaryName, t, len(records), func(_, i int, cells []output.Cell) {
		r := records[i]
		cells[0].Text, cells[1].Text, cells[2].Text, cells[3].Text = r.Input, r.Group, cmp.Or(r.Support, "auto"), r.Confidence
		for j, n := range []int{r.Transactions, r.Items, r.MinCount, r.Closed, r.Rules} {
			if cells[4+j].Float = float64(n); r.Error != "" {
				cells[4+j].Float = math.NaN()
			}
		}
		cells[9].Float, cells[10].Text, cells[11].Text, cells[12].Text, cells[13].Text = r.Seconds, "ok", r.Result, r.Error, strings.Join(r.Warnings, ". ")
		if r.Error != "" {
			cells[10].Text, cells[11].Text = "failed", ""
		}
	})
	if err != nil || !slices.ContainsFunc(records, func(r *record) bool { return strings.HasSuffix(r.Result, ".html") }) {
		return err
	}
	var entries []report.Entry
	for _, r := range records {
		entries = append(entries, report.Entry{
			Input: r.Input, Group: r.Group, Support: cmp.Or(r.Support, "auto"), Confidence: r.Confidence, Rules: words.Number(r.Rules), Result: r.Result, Error: r.Error,
		})
	}
	return safefile.Write(filepath.Join(b.Dir, indexName), func(w io.Writer) error { return report.WriteIndex(w, &report.Index{Entries: entries}) })
}

// A shared rule is in the table of some dataset at one pair of thresholds.
type sharedRule struct {
	support, confidence string
	order               int // of the thresholds
	x, y                []datasets.Item
	foundIn             int
}

// writeGroups writes each rule of any table with its support and confidence in
// every dataset, counted from the transactions, whether or not it is valid there.
func (b *Batch) writeGroups(ctx context.Context, units []*unit) error {
	units = slices.DeleteFunc(slices.Clone(units), func(u *unit) bool {
		if u.Data == nil && u.unreadable == nil {
			b.Warn(u.Path + " is a saved lattice, with no transactions to count, so " + groupsName + " leaves it out")
		}
		return u.Data == nil
	})
	var dicts []datasets.Dictionary
	for _, u := range units {
		dicts = append(dicts, u.Data.Dictionary())
	}
	dict := union(dicts)
	rules := gather(units, dict)

	t := output.Table{Names: dict, Columns: []output.Column{
		{Name: "min_support"}, {Name: "min_confidence"}, {Name: "antecedent", Kind: output.Items}, {Name: "consequent", Kind: output.Items}, {Name: "found_in", Kind: output.Int},
	}}
	oneFile := len(units) > 0 && units[0].file == units[len(units)-1].file
	for _, u := range units {
		label := strings.TrimSuffix(u.slug+"/"+u.group, "/")
		if oneFile && u.group != "" {
			label = u.group
		}
		t.Columns = append(t.Columns, output.Column{Name: label + " support", Kind: output.Float}, output.Column{Name: label + " confidence", Kind: output.Float})
	}
	counts := make([][][2]int32, len(units))
	err := par.Blocks(ctx, b.Threads, len(units), 1, func(_, i, _ int) error {
		counts[i] = countRules(units[i].Data, dict, rules)
		return nil
	})
	if err != nil {
		return err
	}
	return b.writeCSV(ctx, groupsName, t, len(rules), func(_, i int, cells []output.Cell) {
		r := rules[i]
		cells[0].Text, cells[1].Text, cells[2].Items, cells[3].Items, cells[4].Int = cmp.Or(r.support, "auto"), r.confidence, r.x, r.y, r.foundIn
		for j, u := range units {
			covered, both := float64(counts[j][i][0]), float64(counts[j][i][1])
			cells[5+2*j].Float, cells[6+2*j].Float = both/float64(u.Data.Len()), both/covered
		}
	})
}

// gather returns the distinct rules, by thresholds, with the most widely found first.
func gather(units []*unit, dict datasets.Dictionary) []*sharedRule {
	var rules []*sharedRule
	index, order := map[string]*sharedRule{}, map[[2]string]int{}
	items := func(names []string) (out []datasets.Item) {
		for _, name := range names {
			item, _ := dict.Item(name)
			out = append(out, item)
		}
		return out
	}
	for _, u := range units {
		for _, r := range u.records {
			thresholds := [2]string{r.Support, r.Confidence}
			if _, ok := order[thresholds]; !ok {
				order[thresholds] = len(order)
			}
			for _, sides := range r.Sides {
				rule := &sharedRule{r.Support, r.Confidence, order[thresholds], items(sides[0]), items(sides[1]), 0}
				key := fmt.Sprint(rule.order, rule.x, rule.y)
				if index[key] == nil {
					index[key], rules = rule, append(rules, rule)
				}
				index[key].foundIn++
			}
		}
	}
	slices.SortFunc(rules, func(a, b *sharedRule) int {
		return cmp.Or(a.order-b.order, b.foundIn-a.foundIn, sets.Compare(a.x, b.x), sets.Compare(a.y, b.y))
	})
	return rules
}

// countRules returns how many transactions of d have each rule's antecedent, and
// how many both its sides.
func countRules(d *datasets.Dataset, dict datasets.Dictionary, rules []*sharedRule) [][2]int32 {
	size := d.Len()/64 + 1
	columns, own := make([][]uint64, len(dict)), make([][]uint64, len(d.Dictionary()))
	for _, r := range rules {
		for _, item := range slices.Concat(r.x, r.y) {
			if columns[item] == nil {
				columns[item] = make([]uint64, size)
				if local, ok := d.Dictionary().Item(dict[item]); ok {
					own[local] = columns[item]
				}
			}
		}
	}
	everything := make([]uint64, size)
	for i := range d.Len() {
		everything[i/64] |= 1 << (i % 64)
		for _, item := range d.Transaction(i) {
			if own[item] != nil {
				own[item][i/64] |= 1 << (i % 64)
			}
		}
	}
	counts, rows := make([][2]int32, len(rules)), make([]uint64, size)
	for i, r := range rules {
		copy(rows, everything)
		for side, items := range [2][]datasets.Item{r.x, r.y} {
			for _, item := range items {
				for w, word := range columns[item] {
					rows[w] &= word
				}
			}
			for _, word := range rows {
				counts[i][side] += int32(bits.OnesCount64(word))
			}
		}
	}
	return counts
}
