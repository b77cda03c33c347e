package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/glob"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/rulecells"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

func explainCommand() command {
	return command{
		name: "explain", args: "FILE...", usage: "say why a rule holds, or does not", files: [2]int{1, -1},
		about: "Gives a rule's counts and measures, and either the rules of the complete basis from which it follows,\n" +
			"or the threshold that it misses. In formats other than table, each row is a rule with its role:\n" +
			"holds, misses_support or misses_confidence for the rule asked about, then implication and basis.",
		example: "taut explain sample:shop --if pasta --if parmesan --then 'tomato sauce'",
		flags: dataFlags(output.Formats, many("if", "an `ITEM` of the antecedent"), many("then", "an `ITEM` of the consequent"),
			settings.Support, settings.Confidence, settings.Measures),
		parse: explain,
	}
}

// A verdict is what explain has found.
type verdict struct {
	x, y       []datasets.Item
	rule       antecedents.Rule // unless it is unknown
	known      bool
	covered    int // transactions with the antecedent; -1 if unknown
	role, why  string
	derivation []antecedents.Rule
}

func explain(p *settings.Parser) task {
	format, x, y := p.Format(output.Formats), p.All("if"), p.All("then")
	confidence, measures := p.Confidence(), p.Measures(format)
	if !p.Has("then") {
		p.Check(errors.New("explain needs a rule; give --then ITEM, and --if ITEM for each item of the antecedent"))
	}
	return writing(format, func(r *run, to output.Target) error {
		l, err := r.lattice()
		if err != nil {
			return err
		}
		v, err := r.judge(l, x, y, antecedents.Options{Confidence: confidence, Threads: r.threads})
		if err != nil {
			return err
		}
		if to.Format == "table" {
			_, err := io.WriteString(to, v.prose(l, measures, to.Width))
			return err
		}
		r.say(v.why)
		return v.writeRows(r, to, l, measures)
	})
}

// named returns the items that a flag names, or an error with the nearest names.
func named(dict datasets.Dictionary, flag string, names []string) ([]datasets.Item, error) {
	items, unknown := glob.Exact(dict, names)
	if len(unknown) > 0 {
		return nil, settings.Usage(fmt.Errorf("%s: %w", flag, words.Unknown("item", unknown[0], dict)))
	}
	return items, nil
}

func (r *run) judge(l *lattice.Lattice, x, y []string, opts antecedents.Options) (v verdict, err error) {
	if v.x, err = named(l.Dictionary(), "--if", x); err != nil {
		return v, err
	}
	if v.y, err = named(l.Dictionary(), "--then", y); err != nil {
		return v, err
	}
	if v.y = sets.AppendDiff(nil, v.y, v.x); len(v.y) == 0 {
		return v, settings.Usage(errors.New("every --then item is an --if item too, so the rule says nothing; give another"))
	}
	support := words.Share(l.MinCount(), l.Transactions())
	if v.rule, v.known = antecedents.NewRule(l, v.x, v.y); !v.known {
		v.role, v.covered = "misses_support", -1
		v.why = fmt.Sprintf("It misses the least support, %s. The saved lattice does not know by how much.", support)
		if r.Data == nil {
			return v, nil
		}
		err = v.recount(r)
		if v.why = "No transaction has all its items, so it holds at no support."; v.known {
			v.why = fmt.Sprintf("It misses the least support, %s. It would need -s %d", support, v.rule.Count())
			if v.rule.Confidence() < opts.Confidence.Float() {
				v.why += fmt.Sprintf(", and it misses the least confidence too, so -c %d/%d", v.rule.Count(), v.covered)
			}
			v.why += "."
		}
		return v, err
	}
	v.covered = v.rule.AntecedentCount()
	if v.derivation, err = antecedents.Explain(r.ctx, v.rule, opts); errors.Is(err, antecedents.ErrNotValid) {
		v.role = "misses_confidence"
		v.why = fmt.Sprintf("It misses the least confidence, %s. It would need -c %d/%d or lower.", opts.Confidence, v.rule.Count(), v.covered)
		return v, nil
	}
	v.role, v.why = "holds", fmt.Sprintf("It holds at support %s and confidence %s.", support, opts.Confidence)
	return v, err
}

// recount finds an infrequent rule in the transactions. Seen as two items, its
// sides have a lattice of their own, in which it has the same four counts.
func (v *verdict) recount(r *run) error {
	shapes := [][]string{nil, {"x"}, {"y"}, {"x", "y"}}
	rows := make([][]string, r.Data.Len())
	v.covered = 0
	for i := range rows {
		has := func(side []datasets.Item) int {
			if slices.ContainsFunc(side, func(item datasets.Item) bool { return !slices.Contains(r.Data.Transaction(i), item) }) {
				return 0
			}
			return 1
		}
		rows[i] = shapes[has(v.x)+2*has(v.y)]
		v.covered += has(v.x)
	}
	l, err := lattice.Build(r.ctx, datasets.New(rows), 1, r.latticeOptions())
	if err == nil && len(l.Dictionary()) == 2 {
		v.rule, v.known = antecedents.NewRule(l, []datasets.Item{0}, []datasets.Item{1})
	}
	return err
}

// score returns a measure of the rule asked about, or NaN if it is not known.
func (v *verdict) score(m antecedents.Measure) float64 {
	if !v.known || v.role == "misses_support" && slices.Contains([]string{"width", "boost", "improvement"}, m.Name) {
		return math.NaN()
	}
	return m.Of(v.rule)
}

func (v *verdict) prose(l *lattice.Lattice, measures []antecedents.Measure, width int) string {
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
	paragraph("", v.why)
	if len(v.derivation) == 1 && antecedents.Compare(v.derivation[0], v.rule) == 0 {
		paragraph("", "It is itself a rule of the complete basis.")
		return s.String()
	}
	for i, rule := range v.derivation {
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
	return s.String()
}

func (v *verdict) writeRows(r *run, to output.Target, l *lattice.Lattice, measures []antecedents.Measure) error {
	table := output.Table{Title: "explanation", Names: l.Dictionary(), About: r.facts(),
		Columns: append([]output.Column{{Name: "role"}}, rulecells.Columns(measures)...)}
	if v.covered < 0 {
		table.Columns[3].Kind, table.Columns[4].Kind = output.Float, output.Float // So that they can be null.
	}
	var scorer antecedents.Scorer
	return output.Write(r.ctx, to, table, 1, 1+len(v.derivation), func(_, i int, cells []output.Cell) {
		if i > 0 {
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
