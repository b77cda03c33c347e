// Package verdict says why a rule holds at the thresholds, or does not.
package verdict

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/count"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

// A Verdict is what is known of one rule.
type Verdict struct {
	Why    string // in a sentence or two
	Chance string // whether it is a finding, if that was asked

	l          *lattice.Lattice
	x, y       []datasets.Item
	rule       antecedents.Rule // unless it is unknown
	known      bool
	covered    int // transactions with the antecedent; -1 if unknown
	role       string
	cause      findings.Cause // "" unless it was tested
	derivation []antecedents.Rule
}

// Judge gives the verdict on x → y, whose sides are rising and share no item. d,
// unless nil, is the lattice's data, in which an infrequent rule is counted.
func Judge(ctx context.Context, l *lattice.Lattice, d *datasets.Dataset, x, y []datasets.Item, opts antecedents.Options) (v *Verdict, err error) {
	v = &Verdict{l: l, x: x, y: y}
	support := words.Share(l.MinCount(), l.Transactions())
	if v.rule, v.known = antecedents.NewRule(l, x, y); !v.known {
		v.role, v.covered = "misses_support", -1
		v.Why = fmt.Sprintf("It misses the least support, %s. The saved lattice does not know by how much.", support)
		if d == nil {
			return v, nil
		}
		err = v.recount(ctx, d)
		if v.Why = "No transaction has all its items, so it holds at no support."; v.known {
			v.Why = fmt.Sprintf("It misses the least support, %s. It would need -s %d", support, v.rule.Count())
			if v.rule.Confidence() < opts.Confidence.Float() {
				v.Why += fmt.Sprintf(", and it misses the least confidence too, so -c %d/%d", v.rule.Count(), v.covered)
			}
			v.Why += "."
		}
		return v, err
	}
	v.covered = v.rule.AntecedentCount()
	if v.derivation, err = antecedents.Explain(ctx, v.rule, opts); errors.Is(err, antecedents.ErrNotValid) {
		v.role = "misses_confidence"
		v.Why = fmt.Sprintf("It misses the least confidence, %s. It would need -c %d/%d or lower.", opts.Confidence, v.rule.Count(), v.covered)
		return v, nil
	}
	v.role, v.Why = "holds", fmt.Sprintf("It holds at support %s and confidence %s.", support, opts.Confidence)
	return v, err
}

// Test adds whether the rule is a finding in the lattice's data.
func (v *Verdict) Test(ctx context.Context, d *datasets.Dataset, opts findings.Options) error {
	if len(v.x) == 0 || len(v.y) > 1 {
		v.Chance = "A finding leads from some items to one more; give --if and a single --then to see whether that is one."
		return nil
	}
	e, err := findings.Explain(ctx, d, v.x, v.y[0], opts)
	v.Chance, v.cause = e.Text, e.Cause
	return err
}

// recount finds an infrequent rule in the transactions.
func (v *Verdict) recount(ctx context.Context, d *datasets.Dataset) error {
	index, err := count.NewIndex(ctx, d)
	if err != nil {
		return err
	}
	both := index.Count(slices.Concat(v.x, v.y))
	v.covered, v.known = index.Count(v.x), both > 0
	v.rule = antecedents.Counted(&count.Source{Dictionary: d.Dictionary(), Total: d.Total()}, v.x, v.y, v.covered, index.Count(v.y), both)
	return nil
}

// score returns a measure of the rule asked about, or NaN if it is not known.
func (v *Verdict) score(m antecedents.Measure) float64 {
	if !v.known {
		return math.NaN()
	}
	return m.Of(v.rule)
}
