package export

import (
	"fmt"
	"math"
	"slices"

	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/rulecells"
	"github.com/taut/taut/internal/words"
)

var passesColumn = output.Column{Name: "passes", Kind: output.Bool, Meaning: "Whether the pair is a finding. If not, chance could explain it."}

// layOutFindings gives findings the keys that programs read.
func (s *sheet) layOutFindings() {
	columns, sides := s.table.Columns(), rulecells.Columns(nil)
	s.head.Title, s.head.Columns = "findings", slices.Concat([]output.Column{
		{Name: "kind", Meaning: "together: the sides meet more often than chance. apart: less often."}, sides[0], sides[1], sides[2],
		{Name: "consequent_count", Kind: output.Int, Meaning: "How many transactions have the consequent."}, sides[3],
	}, numbers(columns))
	s.fill = s.withPasses(func(worker int, r table.Row, cells []output.Cell) {
		f := s.table.Finding(r)
		cells[0].Text, cells[1].Items, cells[2].Items = string(f.Kind), f.Antecedent, r.AppendConsequent(cells[2].Items[:0])
		cells[3].Int, cells[4].Int, cells[5].Int = f.AntecedentCount, f.ConsequentCount, f.Count
		s.score(worker, r, columns, cells[6:])
	})
}

// withPasses adds the last column of a table of all pairs.
func (s *sheet) withPasses(fill func(int, table.Row, []output.Cell)) func(int, table.Row, []output.Cell) {
	if !s.table.Query().Pairs {
		return fill
	}
	s.head.Columns = append(s.head.Columns, passesColumn)
	return func(worker int, r table.Row, cells []output.Cell) {
		fill(worker, r, cells)
		if cells[len(cells)-1].Int = 0; s.table.Finding(r).Passes {
			cells[len(cells)-1].Int = 1
		}
	}
}

// layOutGlance gives findings rows that read as sentences. Of the other columns, it
// has those that the query asks for.
func (s *sheet) layOutGlance() {
	q := s.table.Query()
	columns := slices.DeleteFunc(slices.Clone(s.table.Columns()), func(c table.Column) bool {
		named := func(b table.Bound) bool { return b.Column == c.Name }
		if c.Name == "lift" || c.Name == "log10_p" {
			return !slices.Contains(q.Measures, c.Name) && !slices.ContainsFunc(slices.Concat(q.Min, q.Max), named) && (q.Sort != "lift" || c.Name != "lift")
		}
		return slices.Contains([]string{"expected", "confidence", "confidence_low", "confidence_high"}, c.Name)
	})
	s.head.Columns = append([]output.Column{
		{Name: "antecedent", Kind: output.Items}, {Name: "goes"}, {Name: "consequent", Kind: output.Items},
		{Name: "seen", Kind: output.Int}, {Name: "by chance", Kind: output.Figure}, {Name: "confidence", Kind: output.Figure},
	}, numbers(columns)...)
	s.fill = s.withPasses(func(worker int, r table.Row, cells []output.Cell) {
		f := s.table.Finding(r)
		cells[0].Items, cells[1].Text, cells[2].Items = f.Antecedent, "with", r.AppendConsequent(cells[2].Items[:0])
		if f.Kind == findings.Apart {
			cells[1].Text = "apart from"
		}
		cells[3].Int, cells[4].Text = f.Count, words.Rough(f.Expected)
		cells[5].Text = fmt.Sprintf("%s (%.0f-%.0f%%)", wholePercent(f.Confidence()), math.Floor(100*f.ConfidenceLow), math.Ceil(100*f.ConfidenceHigh))
		s.score(worker, r, columns, cells[6:])
	})
}

// wholePercent rounds a share, but never to none or to all.
func wholePercent(share float64) string {
	if share > 0 && share < 0.005 || share < 1 && share >= 0.995 {
		return words.Rough(100*min(share, 0.99)) + "%"
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}
