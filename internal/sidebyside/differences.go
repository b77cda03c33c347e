package sidebyside

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/chance"
	"github.com/taut/taut/internal/contrast"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/report"
	"github.com/taut/taut/internal/rulecells"
	"github.com/taut/taut/internal/words"
)

// A difference is a dataset in which one item of a finding's antecedent is tied to
// the consequent otherwise than in the rest.
type difference struct {
	gap
	contrast.Outlier
	item     datasets.Item
	adjusted float64
}

// A correction says what a p-value is multiplied by.
//
// A finding of one dataset was picked for standing out there, so counting only the
// findings would pass off the luckiest dataset as a different one. Half of the
// level is therefore shared among all the tests that any search could lead to. The
// other half goes to the pooled pairs, which are few, and picked without regard to that.
type correction struct {
	items, groups int
	pooled        map[string]bool
}

func (c correction) factor(r Rule) float64 {
	k := len(r.Antecedent)
	tests := math.Exp(float64(k)*math.Ln2 + chance.LogChoose(c.items, k+1) + chance.LogChoose(k+1, 2))
	if c.pooled[r.setKey()] {
		tests = min(tests, float64(len(c.pooled)))
	}
	if c.groups > 2 { // Two are one comparison.
		tests *= float64(c.groups)
	}
	return 2 * tests
}

// Differences returns, for the findings of any table, the datasets in which their
// odds ratios are unlike the rest by more than chance.
func Differences(ctx context.Context, all []Dataset, threads int) (*Sheet, error) {
	p, alpha := gather(all), 1.0
	for _, d := range all {
		alpha = min(alpha, cmp.Or(d.Chance.Alpha, 0.05))
	}
	seen := map[string]bool{}
	p.rules = slices.DeleteFunc(p.rules, func(r *shared) bool { // A pair may be together here, and apart there.
		again := seen[r.setKey()]
		seen[r.setKey()] = true
		return again
	})
	if !slices.ContainsFunc(all, func(d Dataset) bool { return len(d.Tables) > 0 }) {
		return p.differenceSheet(all, nil, "No job succeeded, so nothing was compared."), nil
	} else if len(all) < 2 {
		return p.differenceSheet(all, nil, "It takes two datasets for a finding to differ; give --by COLUMN, or more files."), nil
	} else if len(p.rules) == 0 {
		return p.differenceSheet(all, nil, "No dataset has a finding, so none can differ."), nil
	}
	samples, strata, err := stratify(ctx, all, p.names)
	if err != nil {
		return nil, err
	}
	found, err := p.differences(ctx, samples, strata, alpha, threads)
	if err != nil {
		return nil, err
	}
	s := p.differenceSheet(all, found, p.verdict(found, all, alpha))
	if share := shareWithPeers(samples, strata); share < 0.5 {
		s.Warnings = []string{fmt.Sprintf("only %s of the transactions have any of the same size and --within values in another dataset, so differences can hardly show", words.Percent(share))}
		s.Lead.Notices, s.Notes = s.Warnings, append(s.Notes, "Warning: "+s.Warnings[0]+".")
	}
	return s, nil
}

func (p *pool) differences(ctx context.Context, samples []*sample, strata int, alpha float64, threads int) ([]difference, error) {
	pooled, err := pooledPairs(ctx, samples, p.names, threads)
	if err != nil {
		return nil, err
	}
	c, counters, byRule := correction{len(p.names), len(samples), pooled}, par.PerWorker[counter](threads), make([][]difference, len(p.rules))
	err = par.Blocks(ctx, threads, len(p.rules), 1, func(worker, i, _ int) error {
		r := p.rules[i]
		factor := c.factor(r.Rule)
		for j, x := range r.Antecedent {
			tables, rates := counters[worker].tables(samples, strata, slices.Concat(r.Antecedent[:j], r.Antecedent[j+1:]), x, r.Consequent[0])
			outliers, err := contrast.Outliers(ctx, tables, len(samples), alpha/factor)
			if err != nil {
				return err
			}
			for _, o := range outliers {
				d := difference{gap{rule: r, group: o.Group, here: rates[o.Group]}, o, x, o.P * factor}
				for _, g := range o.Rest {
					d.elsewhere = rate{d.elsewhere.covered + rates[g].covered, d.elsewhere.both + rates[g].both}
				}
				if at := slices.IndexFunc(byRule[i], func(old difference) bool { return old.group == d.group }); at < 0 {
					byRule[i] = append(byRule[i], d)
				} else if d.P < byRule[i][at].P {
					byRule[i][at] = d
				}
			}
		}
		return nil
	})
	found := slices.Concat(byRule...)
	slices.SortStableFunc(found, func(a, b difference) int {
		return cmp.Or(cmp.Compare(a.P, b.P), cmp.Compare(math.Abs(b.Excess), math.Abs(a.Excess)))
	})
	return found, err
}

// verdict sums the differences up, and names the datasets that have the most.
func (p *pool) verdict(found []difference, all []Dataset, alpha float64) string {
	among := fmt.Sprintf("%s in %s", words.Count(len(p.rules), "finding"), words.Count(len(all), "dataset"))
	if len(found) == 0 {
		return "No difference beyond chance, among " + among + ". Small ones may not show."
	}
	counts := make([]int, len(all))
	var order []int
	for _, d := range found {
		if counts[d.group]++; counts[d.group] == 1 {
			order = append(order, d.group)
		}
	}
	slices.SortStableFunc(order, func(g, h int) int { return counts[h] - counts[g] })
	var labels []string
	for _, g := range order {
		labels = append(labels, all[g].Label)
	}
	where := ", in " + words.List(labels, 5)
	if len(all) == 2 {
		where = ""
	}
	return fmt.Sprintf("%s beyond chance%s, among %s. The chance that even one is a fluke is at most %s.",
		words.Count(len(found), "difference"), where, among, words.Percent(alpha))
}

func (d difference) direction() string {
	if d.Excess > 0 {
		return "more"
	}
	return "less"
}

func (p *pool) differenceSheet(all []Dataset, found []difference, verdict string) *Sheet {
	head := output.Table{Title: "differences", Names: p.names, Notes: []string{"What differs", verdict}, Columns: slices.Concat(
		[]output.Column{{Name: "kind", Meaning: "Whether the finding, where it is found, is that the items go together or stay apart."}},
		rulecells.Columns(nil)[:2],
		[]output.Column{
			{Name: "group", Meaning: "The dataset that is unlike the rest."},
			{Name: "direction", Meaning: "Whether the items meet more or less there."},
			{Name: "tested", Meaning: "The item of the antecedent whose tie to the consequent differs, given the others."},
			{Name: "count", Kind: output.Int, Meaning: "How many of its transactions have both sides."},
			rulecells.Number("expected", "How many would, if the tie were the same everywhere."),
			rulecells.Number("odds_ratio", "The strength of the tie there, among like transactions."),
			rulecells.Number("odds_ratio_elsewhere", "The same in the rest."),
			rulecells.Number("confidence", "The share of its transactions with the antecedent that have the consequent."),
			rulecells.Number("confidence_elsewhere", "The same in the rest."),
			rulecells.Number("log10_p", "The strength of the evidence, down to -50."),
			rulecells.Number("p_adjusted", "The p-value, corrected for all that was tested."),
		})}
	s := &Sheet{Lead: report.Lead{Text: verdict}, Sheet: output.Sheet{Table: head, Rows: len(found), Fill: func(_, i int, cells []output.Cell) {
		d := found[i]
		cells[0].Text, cells[1].Items, cells[2].Items = d.rule.Kind, d.rule.Antecedent, d.rule.Consequent
		cells[3].Text, cells[4].Text, cells[5].Text, cells[6].Int = all[d.group].Label, d.direction(), p.names[d.item], d.here.both
		for j, x := range []float64{float64(d.here.both) - d.Excess, d.Odds, d.RestOdds, d.here.confidence(), d.elsewhere.confidence(), math.Log10(d.P), d.adjusted} {
			cells[7+j].Float = x
		}
	}}}
	for _, d := range found[:min(len(found), leadRows)] {
		row := p.show(d.gap, all)
		row.Verdict = fmt.Sprintf("they meet %s, %s times where %s would be expected", d.direction(), words.Number(d.here.both), words.Rough(float64(d.here.both)-d.Excess))
		s.Lead.Rows = append(s.Lead.Rows, row)
	}
	return s
}
