package sidebyside

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/count"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/rulecells"
	"github.com/taut/taut/internal/words"
)

// A tally counts the transactions of one dataset that have a rule's antecedent, and both its sides.
type tally struct{ covered, both int32 }

// Rules returns each rule of any table with its support, confidence and count in
// every dataset, from the transactions, whether or not it is valid there.
func Rules(ctx context.Context, all []Dataset, threads int) (*Sheet, error) {
	p := gather(all)
	auto, warning := automatic(all)
	lead := []output.Column{{Name: "min_support", Meaning: "The least support of the tables. An automatic one is chosen for each dataset."}, {Name: "min_confidence"}}
	s, err := p.sheet(ctx, all, threads, lead, func(r *shared, cells []output.Cell) {
		cells[0].Text, cells[1].Text = cmp.Or(p.levels[r.level].Support, auto), p.levels[r.level].Confidence
	})
	if err == nil && warning != "" {
		s.Lead.Notices = []string{warning}
		s.Warnings, s.About = []string{warning}, []output.Fact{{Name: "warnings", Value: warning}}
	}
	return s, err
}

// Findings is Rules for tables of findings.
func Findings(ctx context.Context, all []Dataset, threads int) (*Sheet, error) {
	return gather(all).sheet(ctx, all, threads, []output.Column{{Name: "kind"}}, func(r *shared, cells []output.Cell) { cells[0].Text = r.Kind })
}

// automatic returns how to show an automatic support, and a warning if the datasets got different ones.
func automatic(all []Dataset) (label, warning string) {
	least, most := math.MaxInt, 0
	var lowest, highest string
	for _, d := range all {
		for _, t := range d.Tables {
			if t.Support == "" && t.MinCount < least {
				least, lowest = t.MinCount, d.Label
			}
			if t.Support == "" && t.MinCount > most {
				most, highest = t.MinCount, d.Label
			}
		}
	}
	if least >= most {
		return "auto", ""
	}
	return fmt.Sprintf("auto (differs: %d to %d)", least, most), fmt.Sprintf(
		"the datasets are compared at different supports, from %s in %s to %s in %s, so found_in favours the low ones; go by the counts, or give -s",
		words.Number(least), words.Quote(lowest), words.Number(most), words.Quote(highest))
}

// sheet has a row for each rule: the lead columns, its sides, and its figures in every dataset.
func (p *pool) sheet(ctx context.Context, all []Dataset, threads int, lead []output.Column, fillLead func(*shared, []output.Cell)) (*Sheet, error) {
	head := output.Table{Title: "groups", Names: p.names, Columns: slices.Concat(lead, rulecells.Columns(nil)[:2],
		[]output.Column{{Name: "found_in", Kind: output.Int, Meaning: "How many datasets have the row in their own table."}})}
	for _, d := range all {
		head.Columns = append(head.Columns, output.Column{Name: d.Label + " support", Kind: output.Share}, output.Column{Name: d.Label + " confidence", Kind: output.Share})
	}
	for _, d := range all {
		head.Columns = append(head.Columns, output.Column{Name: d.Label + " count", Kind: output.Int})
	}
	tallies := make([][]tally, len(all))
	err := par.Blocks(ctx, threads, len(all), 1, func(_, i, _ int) (err error) {
		tallies[i], err = p.count(ctx, all[i].Data)
		return err
	})
	if err != nil {
		return nil, err
	}
	return &Sheet{Lead: p.widestGaps(all, tallies), Sheet: output.Sheet{Table: head, Rows: len(p.rules), Fill: func(_, i int, cells []output.Cell) {
		r := p.rules[i]
		fillLead(r, cells)
		cells = cells[len(lead):]
		cells[0].Items, cells[1].Items, cells[2].Int = r.Antecedent, r.Consequent, r.foundIn
		for j, d := range all {
			t := tallies[j][i]
			cells[3+2*j].Float, cells[4+2*j].Float = float64(t.both)/float64(d.Data.Total()), float64(t.both)/float64(t.covered)
			cells[3+2*len(all)+j].Int = int(t.both)
		}
	}}}, nil
}

func (p *pool) count(ctx context.Context, d *datasets.Dataset) ([]tally, error) {
	index, err := count.NewIndex(ctx, d)
	if err != nil {
		return nil, err
	}
	tallies, err := mem.Make[tally](ctx, len(p.rules))
	if err != nil {
		return nil, err
	}
	number := renumbering(p.names, d.Dictionary())
	var items []datasets.Item
	for i, r := range p.rules {
		var ok bool
		if items, ok = renumber(items[:0], r.Antecedent, number); ok {
			tallies[i].covered = int32(index.Count(items))
		}
		if items, ok = renumber(items, r.Consequent, number); ok && tallies[i].covered > 0 {
			tallies[i].both = int32(index.Count(items))
		}
	}
	return tallies, nil
}
