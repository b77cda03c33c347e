package antecedents

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/lattice"
)

// ErrNotValid reports a rule whose confidence is below the threshold.
var ErrNotValid = errors.New("the rule is below the least confidence")

// Explain returns the rules of the Complete basis from which r follows, in the
// order of their use. First come implications, which add items to the
// antecedent of r. If r has confidence 1, they add all of its consequent.
// Otherwise they add the antecedent of the last rule, which is from BStar and
// holds all the items of r. It uses only the Confidence and Threads of opts.
func Explain(ctx context.Context, r Rule, opts Options) ([]Rule, error) {
	confidence, err := opts.Confidence.orDefault()
	if err != nil {
		return nil, err
	}
	if r.l == nil {
		return nil, errors.New("the rule has no lattice to explain it; make it with NewRule")
	}
	if r.Count() < confidence.need(r.AntecedentCount()) {
		return nil, ErrNotValid
	}
	var last []Rule
	goal := r.Consequent()
	if r.from != r.to {
		last = []Rule{r.widen(confidence)}
		goal = last[0].Antecedent()
	}
	if sets.Subset(goal, r.Antecedent()) {
		return last, nil
	}
	var mu sync.Mutex
	var implications []Rule
	err = Visit(ctx, r.l, Options{Basis: GD, Threads: opts.Threads}, func(_ int, i Rule) error {
		if sets.Subset(r.l.Items(i.to), r.l.Items(r.from)) {
			mu.Lock()
			defer mu.Unlock()
			implications = append(implications, i)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(implications, Compare)
	return append(derive(r.Antecedent(), goal, implications), last...), nil
}

// widen moves down on the left and then up on the right, until the pair is tight.
func (r Rule) widen(c Confidence) Rule {
	l, u, v := r.l, r.from, r.to
	for {
		below := l.Predecessors(u)
		i := slices.IndexFunc(below, func(q lattice.Vertex) bool { return l.Count(v) >= c.need(l.Count(q)) })
		if i < 0 {
			break
		}
		u = below[i]
	}
	for mostAbove(l, v) >= c.need(l.Count(u)) {
		v = l.Successors(v)[0]
	}
	return between(l, u, v, nil)
}

// derive applies implications to the items in hand until they hold the goal, and
// returns those that were needed.
func derive(have, goal []datasets.Item, implications []Rule) []Rule {
	var applied []Rule
	source := map[datasets.Item]int{} // the place in applied of the rule that added it
	for grew := true; grew && !sets.Subset(goal, have); {
		grew = false
		before := have // A round at a time, so that chains are short.
		for _, r := range implications {
			if added := sets.AppendDiff(nil, r.Consequent(), have); len(added) > 0 && sets.Subset(r.Antecedent(), before) {
				for _, item := range added {
					source[item] = len(applied)
				}
				have, applied, grew = sets.Union(have, added), append(applied, r), true
			}
		}
	}
	var needed []Rule
	for i, r := range slices.Backward(applied) {
		if slices.ContainsFunc(goal, func(item datasets.Item) bool { at, ok := source[item]; return ok && at == i }) {
			needed, goal = append(needed, r), sets.Union(goal, r.Antecedent())
		}
	}
	slices.Reverse(needed)
	return needed
}
