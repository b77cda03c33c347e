package recommend

import (
	"context"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/rulecells"
	"github.com/taut/taut/internal/sets"
)

// A Recommender is either of those in package antecedents.
type Recommender interface {
	Recommend(basket []datasets.Item, top int) []antecedents.Rule
}

// A Table is the recommendations for some baskets, in their order.
type Table struct {
	// Served is the number of baskets that get any.
	Served int

	baskets *Baskets
	rows    []row
	threads int
}

type row struct {
	basket int
	rule   antecedents.Rule
}

// Apply gives each basket up to top items, or all if top is 0.
func (b *Baskets) Apply(ctx context.Context, r Recommender, top, threads int) (*Table, error) {
	const block = 64
	found := make([][]row, b.Len()/block+1)
	stage := job.Begin(ctx, "recommending", "baskets", int64(b.Len()))
	err := par.Blocks(ctx, threads, b.Len(), block, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			for _, rule := range b.offers(r, i, top) {
				found[lo/block] = append(found[lo/block], row{i, rule})
			}
		}
		stage.Add(hi - lo)
		return nil
	})
	if err != nil {
		return nil, err
	}
	t := &Table{baskets: b, rows: slices.Concat(found...), threads: threads}
	for i, r := range t.rows {
		if i == 0 || r.basket != t.rows[i-1].basket {
			t.Served++
		}
	}
	return t, nil
}

// offers returns the rules for basket i, less those for items that only describe a basket.
func (b *Baskets) offers(r Recommender, i, top int) []antecedents.Rule {
	if b.added == nil {
		return r.Recommend(b.matched(i), top)
	}
	rules := slices.DeleteFunc(r.Recommend(b.matched(i), 0), func(rule antecedents.Rule) bool { return b.added[rule.Consequent()[0]] })
	if top > 0 {
		rules = rules[:min(top, len(rules))]
	}
	return rules
}

// Len returns the number of recommendations.
func (t *Table) Len() int { return len(t.rows) }

// Write writes the table, with those measures of each rule.
func (t *Table) Write(ctx context.Context, to output.Target, about []output.Fact, measures []antecedents.Measure) error {
	b, ids := t.baskets, t.baskets.Source().IDs
	table := output.Table{Title: "recommendations", Names: slices.Concat(b.dict, b.Dictionary()), About: about, Columns: slices.Concat(
		[]output.Column{{Name: "basket", Kind: output.Int}, {Name: "basket_items", Kind: output.Items, Extra: true}, {Name: "item"}}, rulecells.Columns(measures))}
	table.Columns[4].Extra = true // The consequent is the item.
	if ids != nil {
		table.Columns = append(table.Columns, output.Column{Name: "basket_id"})
	}
	scorers := par.PerWorker[antecedents.Scorer](t.threads)
	return output.Write(ctx, to, table, t.threads, len(t.rows), func(w, i int, cells []output.Cell) {
		r := t.rows[i]
		rulecells.Fill(cells[3:], r.rule, scorers[w], measures)
		cells[0].Int, cells[1].Items, cells[2].Text = r.basket+1, sets.Union(b.Transaction(r.basket), nil), b.dict[cells[4].Items[0]]
		if ids != nil {
			cells[len(cells)-1].Text = ids[r.basket]
		}
		for j := range cells[1].Items {
			cells[1].Items[j] += datasets.Item(len(b.dict))
		}
	})
}
