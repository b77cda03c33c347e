package table

import (
	"context"
	"fmt"
	"strings"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/internal/exact"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/words"
)

// findNearestMiss adds up the counts of a search that is over. If it found
// nothing, it looks for the most confident rule that could be had.
func (t *Table) findNearestMiss(ctx context.Context) (err error) {
	if t.total(); t.counts.Found > 0 || t.lacksTargets() || t.found != nil {
		return nil
	}
	opts := t.opts
	if t.filtersBasis() && t.query.limitsLength() {
		opts.Basis = antecedents.All
	}
	if t.source.Lattice == nil {
		t.best, err = antecedents.MostConfidentOfData(ctx, t.source.Data, t.source.MinCount, opts)
	} else {
		t.best, err = antecedents.MostConfident(ctx, t.source.Lattice, opts)
	}
	return err
}

func (t *Table) bestReaches() bool {
	return t.best.Num > 0 && exact.AtLeast(int(t.best.Num), int(t.best.Den), t.opts.Confidence.Num, t.opts.Confidence.Den)
}

// whyEmpty names a threshold that would give some rule.
func (t *Table) whyEmpty(thresholds string) string {
	if t.lacksTargets() {
		return "No rules: no transaction here has the target."
	}
	s, basis := "No rules"+t.among()+" at "+thresholds, t.opts.Basis
	if basis == antecedents.Complete && len(t.query.Targets) == 0 && !t.query.limitsLength() {
		s = "No rules at " + thresholds
	}
	itemCount := t.source.Lattice.ItemCount
	if t.source.Data != nil {
		itemCount = t.source.Data.Count
	}
	lower, commonest := "", sets.Most(len(t.source.Dictionary), itemCount)
	if t.source.MinCount > 1 {
		lower = fmt.Sprintf("a lower support, such as -s %d", max(min(t.source.MinCount, commonest)/2, 1))
	}
	switch {
	case commonest < t.source.MinCount && lower != "":
		return fmt.Sprintf("%s: the commonest item is in only %s. Try %s.", s, words.Count(commonest, "transaction"), lower)
	case t.Hides():
		return s + ", though rules that short do hold: the limits filter the basis, which implies short rules by long ones. --basis all lists them."
	case len(t.query.Targets) > 0:
	case basis == antecedents.BStar && t.opts.Confidence.Num == t.opts.Confidence.Den:
		return s + ": B* holds only rules with exceptions. Try --basis complete, or -c 0.9."
	case basis == antecedents.GD && t.best.Num > 0 && !t.query.limitsLength():
		return s + ": every rule has exceptions. Try --basis complete."
	}
	switch {
	case t.best.Num > 0 && !t.bestReaches():
		flags := "-c " + roundDown(t.best.Float())
		if t.filtersBasis() && t.query.limitsLength() {
			flags = "--basis all " + flags
		}
		if lower != "" {
			flags += ", or " + lower
		}
		return fmt.Sprintf("%s: the most confident reaches %s. Try %s.", s, words.Percent(t.best.Float()), flags)
	case len(t.query.Targets) > 0: // --target takes no --basis, and its items may go together all the same.
		if lower != "" {
			lower += ", or "
		}
		return fmt.Sprintf("%s: no antecedent that is frequent enough makes the target more likely than it is anyway. Try %s--rhs in place of --target, with --basis all.", s, lower)
	case lower != "":
		return fmt.Sprintf("%s: no frequent items go together in the way asked for. Try %s.", s, lower)
	}
	return s + ": no items go together in the way asked for, at any support. Try --basis complete with no other limit."
}

// roundDown writes x to two figures, never above it.
func roundDown(x float64) string {
	scale := 100.0
	for x*scale < 10 {
		scale *= 10
	}
	return strings.TrimRight(fmt.Sprintf("%.12f", float64(int(x*scale))/scale), "0")
}
