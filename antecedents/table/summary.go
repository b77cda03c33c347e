package table

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

// Summary says, in a few sentences, what the table holds and what it stands for.
// Call it once the rows have been found.
func (t *Table) Summary() []string {
	var lines []string
	if t.counts.Given < t.counts.Passed {
		order := ""
		if t.sort != nil {
			order = " by " + t.sort.Name
		}
		lines = append(lines, fmt.Sprintf("These are the top %s%s; there are %s more (%s).", words.Number(t.counts.Given), order, words.Number(t.counts.Passed-t.counts.Given), t.remedy))
	}
	return append(lines, t.meaning()...)
}

func (t *Table) meaning() []string {
	l := t.source.Lattice
	thresholds := fmt.Sprintf("support %s and confidence %s", words.Share(l.MinCount(), l.Transactions()), t.opts.Confidence)
	if t.counts.Found == 0 {
		return []string{t.whyEmpty(thresholds)}
	}
	rules := words.Count(t.counts.Passed, "rule")
	var lines []string
	switch basis := t.opts.Basis; {
	case t.Filtered():
		what := "rules of the " + string(basis) + " basis"
		if len(t.opts.Targets) > 0 {
			what = "rules for the target"
		}
		if t.query.limitsSides() {
			what += " within the length limits"
		}
		lines = append(lines, fmt.Sprintf("The filters keep %s of the %s %s at %s, so the table is no longer a complete basis.", words.Number(t.counts.Passed), words.Number(t.counts.Found), what, thresholds))
	case len(t.opts.Targets) > 0:
		lines = append(lines, fmt.Sprintf("%s for %s at %s, each more confident than any with part of its antecedent. They answer that question, and are not a complete basis.",
			rules, words.List(l.Dictionary().Names(t.opts.Targets), 5), thresholds))
	case basis == antecedents.Complete:
		lines = append(lines, fmt.Sprintf("%s (%s with no exception): the complete basis. Every rule with at least %s follows from it.", rules, words.Number(t.exact), thresholds))
	default:
		lines = append(lines, rules+": "+fmt.Sprintf(standsFor[basis], thresholds))
	}
	if t.query.Alpha > 0 {
		lines = append(lines, fmt.Sprintf("Tested %s by Fisher's exact test at %v, with %s.", words.Count(t.counts.Found, "rule"), t.query.Alpha, correctionNames[cmp.Or(t.query.Correction, Holm)]))
	}
	if t.counts.Passed == 0 {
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
	l := t.source.Lattice
	s := "No rules at " + thresholds
	best, found := t.mostConfident()
	lower, commonest := "", sets.Most(len(l.Dictionary()), l.ItemCount)
	if l.MinCount() > 1 {
		lower = fmt.Sprintf("a lower support, such as -s %d", max(min(l.MinCount(), commonest)/2, 1))
	}
	switch {
	case t.lacksTargets():
		return "No rules: no transaction of this group has the target."
	case l.Len() <= 1 && commonest < l.MinCount():
		return fmt.Sprintf("%s: the commonest item is in only %s. Try %s.", s, words.Count(commonest, "transaction"), lower)
	case t.opts.Basis == antecedents.BStar && t.opts.Confidence.Num == t.opts.Confidence.Den:
		return s + ": B* holds only rules with exceptions. Try --basis complete, or -c 0.9."
	case t.opts.Basis != antecedents.GD && found && best < t.opts.Confidence.Float():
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
	l := t.source.Lattice
	for u := range lattice.Vertex(l.Len()) {
		if len(l.Items(u)) == 0 && (t.opts.Basis == antecedents.All || len(t.opts.Targets) > 0) {
			continue
		}
		above := l.Successors(u)
		if len(t.opts.Targets) > 0 {
			above = nil
			for _, target := range t.opts.Targets {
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
