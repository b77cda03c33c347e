package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/internal/words"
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
		lines = append(lines, fmt.Sprintf("These are the top %s%s; there %s more (%s).", words.Number(t.counts.Given), order, words.Are(t.counts.Passed-t.counts.Given), t.remedy))
	}
	lines = append(append(lines, t.meaning()...), t.onHeldOut(), t.Caution())
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}

func (t *Table) meaning() []string {
	if t.found != nil {
		return t.findingsMeaning()
	}
	thresholds := fmt.Sprintf("support %s and confidence %s", words.Share(t.source.MinCount, t.source.Transactions), t.opts.Confidence)
	if t.counts.Found == 0 {
		return []string{t.whyEmpty(thresholds)}
	}
	rules, basis, within := words.Count(t.counts.Passed, "rule"), t.opts.Basis, t.within()
	var lines []string
	switch {
	case t.query.sifts():
		lines = append(lines, fmt.Sprintf("The filters keep %s of the %s%s at %s.", words.Number(t.counts.Passed), words.Count(t.counts.Found, "rule"), t.among(), thresholds))
	case len(t.opts.Targets) > 0:
		lines = append(lines, fmt.Sprintf("%s for %s%s at %s, each more confident than any with part of its antecedent. They answer that question, and are not a complete basis.",
			rules, words.List(t.source.Dictionary.Names(t.opts.Targets), 5), within, thresholds))
	case basis == antecedents.All:
		lines = append(lines, fmt.Sprintf("%s: every rule%s with at least %s.", rules, within, thresholds))
	case within != "":
		lines = append(lines, fmt.Sprintf("%s%s at %s.", rules, t.among(), thresholds))
	case basis == antecedents.Complete:
		lines = append(lines, fmt.Sprintf("%s (%s with no exception): the complete basis. Every rule with at least %s follows from it.", rules, words.Number(t.exact), thresholds))
	default:
		lines = append(lines, rules+": "+fmt.Sprintf(standsFor[basis], thresholds))
	}
	if t.Hides() {
		lines = append(lines, "The table is no longer a complete basis, and rules that the basis only implies may pass the filters too; --basis all lists every one.")
	}
	if t.query.Alpha > 0 {
		lines = append(lines, fmt.Sprintf("Tested %s by Fisher's exact test at %v, with %s. That test leaves out that big transactions hold more of everything, so it passes rules even in noise; taut findings does not.",
			words.Count(t.counts.Found, "rule"), t.query.Alpha, correctionNames[cmp.Or(t.query.Correction, Holm)]))
	}
	if t.counts.Passed == 0 {
		lines = append(lines, "None of them is left; loosen the filters.")
	}
	return lines
}

// among says which rules were searched, in words that follow "rules".
func (t *Table) among() string {
	switch {
	case len(t.query.Targets) > 0:
		return " for the target" + t.within()
	case t.opts.Basis == antecedents.All:
		return t.within()
	}
	return " of the " + string(t.opts.Basis) + " basis" + t.within()
}

func (t *Table) within() string {
	if t.query.limitsLength() {
		return " within the length limits"
	}
	return ""
}

// Hides reports whether the query filters a basis, so that valid rules which pass
// its filters may be missing. The basis All has them. Call it once the rows have been found.
func (t *Table) Hides() bool {
	return t.filtersBasis() && (t.counts.Found > 0 || t.query.limitsLength() && t.bestReaches())
}

func (t *Table) filtersBasis() bool {
	return t.found == nil && t.Filtered() && t.opts.Basis != antecedents.All && len(t.query.Targets) == 0
}

// glance is how many rows a reader is taken to look at.
const glance = 40

// Caution returns a warning if the first rows rest on few transactions, or else "".
func (t *Table) Caution() string {
	// With fewer, the usual 95% interval of a confidence is wider than ten points even at 100%.
	const few = 30
	var counts []int
	for _, r := range t.rows[:min(len(t.rows), glance)] {
		counts = append(counts, r.Count())
	}
	if slices.Sort(counts); t.found != nil || len(counts) == 0 || counts[len(counts)/2] >= few {
		return ""
	}
	return fmt.Sprintf("Most of the top rules rest on %s or fewer, and may be luck. For what will hold in the next file, see taut findings.", words.Count(counts[len(counts)/2], "transaction"))
}

// onHeldOut says how the first rows fare in the transactions that were set aside.
func (t *Table) onHeldOut() string {
	if t.held == nil {
		return ""
	}
	aside := words.Count(t.query.HeldOut.Total(), "transaction")
	if slices.ContainsFunc(t.query.decisive(), func(name string) bool { return strings.HasPrefix(name, "holdout_") }) {
		return "The rows were chosen or ranked by the " + aside + " set aside, so those are no longer a fair check."
	}
	var s Scorer
	var rows, both, covered, heldBoth, heldCovered float64
	for _, r := range t.rows[:min(len(t.rows), glance)] {
		if f := t.Finding(r); f != nil && (f.Kind == findings.Apart || !f.Passes) {
			continue // It claims no high confidence, and its drift would cancel that of the others.
		}
		rows, both, covered = rows+1, both+float64(r.Count()), covered+float64(r.AntecedentCount())
		heldBoth, heldCovered = heldBoth+t.held(s.both(r)), heldCovered+t.held(r.Antecedent())
	}
	if heldCovered == 0 {
		return "Set aside " + aside + "."
	}
	noun, kind := "row", ""
	if t.found != nil {
		noun, kind = "finding", " of the kind together"
	}
	subject := "Taken together, the top " + words.Count(int(rows), noun) + kind + " have"
	if rows == 1 {
		subject = "The top " + noun + kind + " has"
	}
	return fmt.Sprintf("%s confidence %s here, and %s in the %s set aside.", subject, words.Percent(both/covered), words.Percent(heldBoth/heldCovered), aside)
}

var standsFor = map[antecedents.Basis]string{
	antecedents.BStar:          "the basis B*. With the implications (--basis gd), it implies every rule with at least %s.",
	antecedents.GD:             "the Guigues-Duquenne basis. Of the rules with at least %s, it implies every one that has no exception.",
	antecedents.Representative: "the representative basis. Every rule with at least %s follows from a single one of them.",
	antecedents.MinMax:         "the min-max basis. Every rule with at least %s has the same counts as one of them.",
}
