// Package rulecells lays rules out as the cells that package output writes.
package rulecells

import (
	"slices"
	"strings"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/internal/output"
)

// AnyTransaction is how people read an empty antecedent.
const AnyTransaction = "(any transaction)"

// Columns returns the columns of a rule's sides and counts, and then of those measures.
func Columns(measures []antecedents.Measure) []output.Column {
	columns := []output.Column{
		{Name: "antecedent", Kind: output.Items, Empty: AnyTransaction, Meaning: "The \"if\" of the row: a transaction has all of these."},
		{Name: "consequent", Kind: output.Items, Meaning: "The \"then\" of the row: what is looked for in those transactions."},
		{Name: "antecedent_count", Kind: output.Int, Extra: true, Meaning: "How many transactions have the antecedent."},
		{Name: "count", Kind: output.Int, Meaning: "How many transactions have both sides."},
	}
	for _, m := range measures {
		columns = append(columns, Number(m.Name, m.Meaning))
	}
	return columns
}

// Number returns the column for a measure, or another figure of a rule.
func Number(name, meaning string) output.Column {
	c := output.Column{Name: name, Kind: output.Float, Meaning: meaning}
	if slices.Contains([]string{"support", "coverage"}, name) || strings.Contains(name, "confidence") {
		c.Kind = output.Share
	}
	return c
}

// Fill sets the cells of a rule under Columns. It reuses the consequent's cell.
func Fill(cells []output.Cell, r antecedents.Rule, s *antecedents.Scorer, measures []antecedents.Measure) {
	cells[0].Items, cells[1].Items = r.Antecedent(), r.AppendConsequent(cells[1].Items[:0])
	cells[2].Int, cells[3].Int = r.AntecedentCount(), r.Count()
	for i := range measures {
		cells[4+i].Float = s.Score(r, &measures[i])
	}
}

// Facts returns the lines of a workbook's second sheet that tell where it came
// from. Those that are not known are left out.
func Facts(input, read, command, version string, warnings []string) []output.Fact {
	return slices.DeleteFunc([]output.Fact{
		{Name: "input", Value: input}, {Name: "read", Value: read}, {Name: "command", Value: command}, {Name: "version", Value: version},
		{Name: "warnings", Value: strings.Join(warnings, ". ")},
	}, func(f output.Fact) bool { return f.Value == "" })
}
