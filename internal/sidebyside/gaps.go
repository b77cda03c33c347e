package sidebyside

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/report"
	"github.com/taut/taut/internal/rulecells"
	"github.com/taut/taut/internal/words"
)

// leadRows is how many rows of a comparison the index page shows.
const leadRows = 10

// A gap is between a rule's counts in one dataset and in some others.
type gap struct {
	rule            *shared
	group           int
	here, elsewhere rate
}

// A rate is a tally that can be summed over any number of datasets.
type rate struct{ covered, both int }

func (r rate) plus(t tally) rate { return rate{r.covered + int(t.covered), r.both + int(t.both)} }

func (r rate) confidence() float64 { return float64(r.both) / float64(r.covered) }

func (r rate) String() string {
	if r.covered == 0 {
		return "no transactions"
	}
	return fmt.Sprintf("%s (%s of %s)", words.Percent(r.confidence()), words.Number(r.both), words.Number(r.covered))
}

// fit is the log-likelihood of the counts at their own confidence.
func (r rate) fit() (sum float64) {
	for _, n := range [2]int{r.both, r.covered - r.both} {
		if n > 0 {
			sum += float64(n) * math.Log(float64(n)/float64(r.covered))
		}
	}
	return sum
}

// weight is the log of the likelihood ratio, so that a gap on few transactions does not lead.
func (g gap) weight() float64 {
	if g.here.both*g.elsewhere.covered == g.elsewhere.both*g.here.covered {
		return 0
	}
	return g.here.fit() + g.elsewhere.fit() - rate{g.here.covered + g.elsewhere.covered, g.here.both + g.elsewhere.both}.fit()
}

func (p *pool) show(g gap, all []Dataset) report.Difference {
	return report.Difference{
		Rule:  output.List(p.names, g.rule.Antecedent, rulecells.AnyTransaction) + " → " + output.List(p.names, g.rule.Consequent, ""),
		Group: all[g.group].Label, Here: g.here.String(), Elsewhere: g.elsewhere.String(),
	}
}

// widestGaps returns the rules whose confidence in one dataset is furthest from that in the others.
func (p *pool) widestGaps(all []Dataset, tallies [][]tally) report.Lead {
	if len(all) < 2 || len(p.rules) > 0 && p.rules[0].Kind != "" { // Findings have a test.
		return report.Lead{}
	}
	var top []gap
	for i, r := range p.rules {
		var sum rate
		for j := range all {
			sum = sum.plus(tallies[j][i])
		}
		widest, weight := gap{}, 0.0
		for j := range all {
			here := rate{}.plus(tallies[j][i])
			if g := (gap{r, j, here, rate{sum.covered - here.covered, sum.both - here.both}}); g.weight() > weight {
				widest, weight = g, g.weight()
			}
		}
		// One row for each consequent in a dataset, as the others mostly repeat it.
		at := slices.IndexFunc(top, func(g gap) bool { return g.group == widest.group && slices.Equal(g.rule.Consequent, r.Consequent) })
		if at >= 0 && top[at].weight() < weight {
			top[at] = widest
		} else if at < 0 && weight > 0 && (len(top) < leadRows || top[leadRows-1].weight() < weight) {
			top = append(top[:min(len(top), leadRows-1)], widest)
		} else {
			continue
		}
		slices.SortStableFunc(top, func(g, h gap) int { return cmp.Compare(h.weight(), g.weight()) })
	}
	lead := report.Lead{Text: "The rules whose confidence differs most, allowing for their counts. They are not tested, and may be chance; taut batch --findings tests what differs."}
	if len(top) == 0 {
		lead.Text = "No rule has another confidence in one dataset than in the others."
	}
	for _, g := range top {
		lead.Rows = append(lead.Rows, p.show(g, all))
	}
	return lead
}
