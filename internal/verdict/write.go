package verdict

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/rulecells"
	"github.com/taut/taut/internal/words"
)

// Prose returns the verdict as paragraphs of that width.
func (v *Verdict) Prose(measures []antecedents.Measure, width int) string {
	l := v.l
	var s strings.Builder
	paragraph := func(indent, text string) {
		for _, line := range output.Wrap(strings.Split(text, " "), max(width-len(indent), 20)) {
			s.WriteString(indent + line + "\n")
		}
	}
	list := func(items []datasets.Item) string {
		return output.List(l.Dictionary(), items, rulecells.AnyTransaction)
	}
	paragraph("", list(v.x)+" → "+list(v.y))
	s.WriteString("\n")
	if v.known {
		paragraph("", fmt.Sprintf("Of %s, %s have the antecedent, %s the consequent and %s both.", words.Count(l.Transactions(), "transaction"),
			words.Number(v.covered), words.Number(v.rule.ConsequentCount()), words.Number(v.rule.Count())))
		for _, m := range measures {
			fmt.Fprintf(&s, "  %-14s%s\n", m.Name, output.Rounded(v.score(m)))
		}
		s.WriteString("\n")
	}
	paragraph("", v.Why)
	derivation := v.derivation
	if len(derivation) == 1 && antecedents.Compare(v.derivation[0], v.rule) == 0 {
		paragraph("", "It is itself a rule of the complete basis.")
		derivation = nil
	}
	for i, rule := range derivation {
		switch exact := rule.Count() == rule.AntecedentCount(); {
		case exact && i == 0 && v.covered == v.rule.Count():
			paragraph("", "It follows from these implications of the complete basis, applied in turn:")
		case exact && i == 0:
			paragraph("", "These implications of the complete basis add to its antecedent, and lose no transaction:")
		case !exact:
			paragraph("", "It follows from this rule of the complete basis, which assumes no more and holds all its items:")
		}
		paragraph("  ", fmt.Sprintf("%s → %s (%s of %s, %s)", list(rule.Antecedent()), list(rule.Consequent()),
			words.Number(rule.Count()), words.Number(rule.AntecedentCount()), words.Percent(rule.Confidence())))
	}
	if v.Chance != "" {
		s.WriteString("\n")
		paragraph("", v.Chance)
	}
	return s.String()
}

// Write writes the rule asked about, and then those that it follows from, as rows.
func (v *Verdict) Write(ctx context.Context, to output.Target, about []output.Fact, measures []antecedents.Measure) error {
	table := output.Table{Title: "explanation", Names: v.l.Dictionary(), About: about,
		Columns: append([]output.Column{{Name: "role"}}, rulecells.Columns(measures)...)}
	table.Columns = append(table.Columns, output.Column{Name: "verdict", Meaning: "For the rule asked about: finding, or what else explains it."})
	if v.covered < 0 {
		table.Columns[3].Kind, table.Columns[4].Kind = output.Float, output.Float // So that they can be null.
	}
	var scorer antecedents.Scorer
	return output.Write(ctx, to, table, 1, 1+len(v.derivation), func(_, i int, cells []output.Cell) {
		if cells[len(cells)-1].Text = string(v.cause); i > 0 {
			cells[len(cells)-1].Text = ""
			rule := v.derivation[i-1]
			if cells[0].Text = "basis"; rule.Count() == rule.AntecedentCount() {
				cells[0].Text = "implication"
			}
			rulecells.Fill(cells[1:], rule, &scorer, measures)
			return
		}
		cells[0].Text, cells[1].Items, cells[2].Items = v.role, v.x, slices.Clone(v.y)
		if cells[3], cells[4] = (output.Cell{Int: v.covered, Float: math.NaN()}), (output.Cell{Float: math.NaN()}); v.known {
			cells[4].Int = v.rule.Count()
		}
		for j, m := range measures {
			cells[5+j].Float = v.score(m)
		}
	})
}
