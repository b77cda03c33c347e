package ruletable

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

// AnyTransaction is how people read an empty antecedent.
const AnyTransaction = "(any transaction)"

// An Origin tells where a table came from.
type Origin struct {
	Input    string // the files
	Read     string // what was read from them
	Warnings []string
	Command  string // that repeats the run
	Version  string
}

// Facts returns the origin as lines of a workbook's second sheet.
func (o Origin) Facts() []output.Fact {
	facts := []output.Fact{{Name: "input", Value: o.Input}, {Name: "read", Value: o.Read}, {Name: "command", Value: o.Command}, {Name: "version", Value: o.Version}}
	if len(o.Warnings) > 0 {
		facts = append(facts, output.Fact{Name: "warnings", Value: strings.Join(o.Warnings, ". ")})
	}
	return facts
}

// Columns returns the columns of a rule table with those measures.
func Columns(measures []antecedents.Measure) []output.Column {
	columns := []output.Column{
		{Name: "antecedent", Kind: output.Items, Empty: AnyTransaction}, {Name: "consequent", Kind: output.Items},
		{Name: "antecedent_count", Kind: output.Int, Extra: true}, {Name: "count", Kind: output.Int},
	}
	for _, m := range measures {
		kind := output.Float
		if m.Name == "support" || m.Name == "confidence" || m.Name == "coverage" {
			kind = output.Share
		}
		columns = append(columns, output.Column{Name: m.Name, Kind: kind})
	}
	return columns
}

// Fill sets the cells of a rule under Columns. It reuses the consequent's cell.
func Fill(cells []output.Cell, r antecedents.Rule, s *antecedents.Scorer, measures []antecedents.Measure) {
	cells[0].Items, cells[1].Items = r.Antecedent(), r.AppendConsequent(cells[1].Items[:0])
	cells[2].Int, cells[3].Int = r.AntecedentCount(), r.Count()
	for i := range measures {
		cells[4+i].Float = s.Score(r, &measures[i])
	}
}

// Streams reports whether rules are written as they are found.
func (s *Spec) Streams() bool {
	return s.sort == nil && s.top == 0 && !slices.Contains([]string{"xlsx", "pmml", "html"}, s.Format)
}

// Write finds the rules and writes them. With keep, it fills Rows even if it
// could stream them.
func (t *Table) Write(ctx context.Context, to output.Target, from Origin, keep bool) error {
	if t.Format == "html" {
		return t.writeReport(ctx, to, from)
	}
	table := output.Table{Title: "rules", Columns: Columns(t.Measures), Names: t.Lattice.Dictionary(), About: from.Facts()}
	if t.Streams() && !keep {
		return t.stream(ctx, to, table)
	}
	if err := t.collect(ctx, t.top); err != nil {
		return err
	}
	switch {
	case t.Format == "pmml":
		return t.writePMML(to, from)
	case t.Format == "xlsx" && len(t.Rows) > output.MaxSheetRows:
		return fmt.Errorf("there are %s; %w", words.Count(len(t.Rows), "rule"), output.ErrTooManyRows)
	}
	table.About = append(table.About,
		output.Fact{Name: "support", Value: settings.Share(t.Lattice.MinCount(), t.Lattice.Transactions())},
		output.Fact{Name: "confidence", Value: t.Confidence.String()},
		output.Fact{Name: "rules", Value: strings.Join(t.Summary(), " ")})
	return output.Write(ctx, to, table, t.Threads, len(t.Rows), func(w, i int, cells []output.Cell) {
		Fill(cells, t.Shown(t.Rows[i].Rule), &t.workers[w].Scorer, t.Measures)
	})
}

func (t *Table) stream(ctx context.Context, to output.Target, table output.Table) error {
	sink := output.New(to, table, t.Threads)
	written := par.PerWorker[int](t.Threads)
	err := t.each(ctx, func(w int, r antecedents.Rule) error {
		*written[w]++
		Fill(sink.Cells(w), t.Shown(r), &t.workers[w].Scorer, t.Measures)
		return sink.Write(w)
	})
	if err != nil {
		return err
	}
	for _, n := range written {
		t.Passed += *n
	}
	t.Written = t.Passed
	return sink.Close()
}

// Summary says, in a few sentences, what the table holds and what it stands for.
func (t *Table) Summary() []string {
	var lines []string
	if t.Written < t.Passed {
		order := ""
		if t.sort != nil {
			order = " by " + t.sort.Name
		}
		remedy := "--top 0 gives all"
		if t.Format == "html" && t.Written == reportRules {
			remedy = "a report holds no more; CSV gives all"
		}
		lines = append(lines, fmt.Sprintf("These are the top %s%s; there are %s more (%s).", words.Number(t.Written), order, words.Number(t.Passed-t.Written), remedy))
	}
	return append(lines, t.meaning()...)
}

func (t *Table) meaning() []string {
	l := t.Lattice
	thresholds := fmt.Sprintf("support %s and confidence %s", settings.Share(l.MinCount(), l.Transactions()), t.Confidence)
	if t.Found == 0 {
		return []string{t.whyEmpty(thresholds)}
	}
	exact := 0
	for _, own := range t.workers {
		exact += own.exact
	}
	rules := words.Count(t.Passed, "rule")
	var lines []string
	switch basis := t.Basis; {
	case t.filtered():
		what := "rules of the " + string(basis) + " basis"
		if len(t.targets) > 0 {
			what = "rules for the target"
		}
		if t.MaxAntecedent > 0 || t.MaxConsequent > 0 {
			what += " within the length limits"
		}
		lines = append(lines, fmt.Sprintf("The filters keep %s of the %s %s at %s, so the table is no longer a complete basis.", words.Number(t.Passed), words.Number(t.Found), what, thresholds))
	case len(t.targets) > 0:
		lines = append(lines, fmt.Sprintf("%s for %s at %s, each more confident than any with part of its antecedent. They answer that question, and are not a complete basis.",
			rules, words.List(l.Dictionary().Names(t.targets), 5), thresholds))
	case basis == antecedents.Complete:
		lines = append(lines, fmt.Sprintf("%s (%s with no exception): the complete basis. Every rule with at least %s follows from it.", rules, words.Number(exact), thresholds))
	default:
		lines = append(lines, rules+": "+fmt.Sprintf(standsFor[basis], thresholds))
	}
	if t.alpha > 0 {
		correction := map[string]string{"holm": "Holm's correction", "bonferroni": "Bonferroni's correction", "bh": "the Benjamini-Hochberg correction", "none": "no correction"}
		lines = append(lines, fmt.Sprintf("Tested %s by Fisher's exact test at %v, with %s.", words.Count(t.Found, "rule"), t.alpha, correction[t.correction]))
	}
	if t.Passed == 0 {
		lines = append(lines, "No rules are left; loosen the filters.")
	}
	return lines
}

var standsFor = map[antecedents.Basis]string{
	antecedents.BStar:          "the basis B*. With the implications (--basis gd), it implies every rule with at least %s.",
	antecedents.GD:             "the Guigues-Duquenne basis. Of the rules with at least %s, it implies every one that has no exception.",
	antecedents.Representative: "the representative basis. Every rule with at least %s follows from a single one of them.",
	antecedents.MinMax:         "the min-max basis. Every rule with at least %s has the same counts as one of them.",
	antecedents.All:            "every rule with at least %s.",
}

// whyEmpty names a threshold that would give some rule.
func (t *Table) whyEmpty(thresholds string) string {
	l := t.Lattice
	s := "No rules at " + thresholds
	best, found := t.mostConfident()
	lower := ""
	if l.MinCount() > 1 {
		lower = fmt.Sprintf("a lower support, such as -s %d", max(min(l.MinCount(), CommonestCount(l))/2, 1))
	}
	switch {
	case t.lacksTargets():
		return "No rules: no transaction of this group has the target."
	case l.Len() <= 1 && CommonestCount(l) < l.MinCount():
		return fmt.Sprintf("%s: the commonest item is in only %s. Try %s.", s, words.Count(CommonestCount(l), "transaction"), lower)
	case t.Basis == antecedents.BStar && t.Confidence.Num == t.Confidence.Den:
		return s + ": B* holds only rules with exceptions. Try --basis complete, or -c 0.9."
	case t.Basis != antecedents.GD && found && best < t.Confidence.Float():
		s += fmt.Sprintf(": the most confident reaches %s. Try -c %s", words.Percent(best), roundDown(best))
		if lower != "" {
			s += ", or " + lower
		}
		return s + "."
	case lower != "":
		return fmt.Sprintf("%s: no frequent items go together in the way asked for. Try %s.", s, lower)
	}
	return s + ": no items go together in the way asked for, at any support. Try --basis complete with no other limit."
}

// mostConfident returns the best confidence along an edge that could give a rule.
func (t *Table) mostConfident() (best float64, found bool) {
	l := t.Lattice
	for u := range lattice.Vertex(l.Len()) {
		if len(l.Items(u)) == 0 && (t.Basis == antecedents.All || len(t.targets) > 0) {
			continue
		}
		above := l.Successors(u)
		if len(t.targets) > 0 {
			above = nil
			for _, target := range t.targets {
				if v, ok := l.Extend(u, target); ok && v != u && l.Count(v)*l.Transactions() > l.ItemCount(target)*l.Count(u) {
					above = append(above, v)
				}
			}
		}
		for _, v := range above {
			best, found = max(best, float64(l.Count(v))/float64(l.Count(u))), true
		}
	}
	return best, found
}

// roundDown writes x to two figures, never above it.
func roundDown(x float64) string {
	scale := 100.0
	for x*scale < 10 {
		scale *= 10
	}
	return strings.TrimRight(fmt.Sprintf("%.12f", float64(int(x*scale))/scale), "0")
}

// CommonestCount returns the count of the commonest item.
func CommonestCount(l *lattice.Lattice) (most int) {
	for item := range l.Dictionary() {
		most = max(most, l.ItemCount(uint32(item)))
	}
	return most
}
