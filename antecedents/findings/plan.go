package findings

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/chance"
	"github.com/taut/taut/internal/count"
	"github.com/taut/taut/internal/par"
)

// A plan is what is settled before any test: the strata, and how much evidence each rule needs.
type plan struct {
	Options
	longest        int
	strata         *chance.Strata
	index          *count.Index
	counts         []int  // by item, in the transactions that are tested
	about, targets []bool // by item; nil for any
	sizes          sizes
	levels         []float64 // see needed
}

// sizes count the items that occur: all, those that may be a consequent, those that
// make a rule wanted, and those that are both.
type sizes struct{ items, targets, about, both int }

func newPlan(ctx context.Context, d *datasets.Dataset, opts Options) (p *plan, err error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	m := len(d.Dictionary())
	if slices.ContainsFunc(slices.Concat(opts.About, opts.Targets), func(item datasets.Item) bool { return int(item) >= m }) {
		return nil, fmt.Errorf("an item of About or Targets is not among the dataset's %d; look it up in its Dictionary", m)
	}
	p = &plan{Options: opts, longest: cmp.Or(opts.MaxAntecedent, 3), counts: make([]int, m), about: marks(opts.About, m), targets: marks(opts.Targets, m)}
	if p.Alpha = cmp.Or(p.Alpha, 0.05); p.Pairs {
		p.longest = 1
	}
	weights, err := oncePer(d, opts.OncePer, opts.Seed)
	if err != nil {
		return nil, err
	}
	if p.strata, err = chance.NewStrata(d, !opts.IgnoreSize, opts.Within, weights); err != nil {
		return nil, err
	}
	if p.index, err = count.NewIndex(ctx, d); err != nil {
		return nil, err
	}
	p.countItems(weights)
	p.longest = max(min(p.longest, p.sizes.items-1), 1)
	for k := 1; k <= p.longest; k++ {
		p.levels = append(p.levels, p.level(k))
	}
	return p, nil
}

func marks(items []datasets.Item, m int) (marked []bool) {
	if len(items) > 0 {
		marked = make([]bool, m)
	}
	for _, item := range items {
		marked[item] = true
	}
	return marked
}

// oncePer returns weights that keep one transaction for each value of the column, if one is named.
func oncePer(d *datasets.Dataset, column string, seed uint64) ([]uint32, error) {
	if column == "" {
		return nil, nil
	}
	c, ok := d.Column(column)
	if !ok {
		return nil, fmt.Errorf("the transactions do not hold the column %q; read them with it in Options.Keep", column)
	}
	const stream = 0x6f6e6365
	random, seen, chosen := rand.New(rand.NewPCG(seed, stream)), make([]int, len(c.Values)), make([]int, len(c.Values))
	for i, value := range c.Of {
		if seen[value] += d.Weight(i); random.IntN(seen[value]) < d.Weight(i) {
			chosen[value] = i
		}
	}
	weights := make([]uint32, d.Len())
	for value, i := range chosen {
		if seen[value] > 0 {
			weights[i] = 1
		}
	}
	return weights, nil
}

func (p *plan) countItems(weights []uint32) {
	d := p.strata.Data
	for i, w := range weights {
		for _, item := range d.Transaction(i) {
			p.counts[item] += int(w)
		}
	}
	one := map[bool]int{true: 1}
	for item := range p.counts {
		if weights == nil {
			p.counts[item] = d.Count(datasets.Item(item))
		}
		if target, about := p.targets == nil || p.targets[item], p.about == nil || p.about[item]; p.counts[item] > 0 {
			s := p.sizes
			p.sizes = sizes{s.items + 1, s.targets + one[target], s.about + one[about], s.both + one[target && about]}
		}
	}
}

// level returns the surprise that an antecedent of k items needs. Half of alpha is
// shared among the shortest rules, a quarter among the next, and so on (Webb, 2008).
func (p *plan) level(k int) float64 {
	s, logRules := p.sizes, 0.0
	if s.items > k {
		// The rules with a wanted consequent, less those in which no item makes them wanted.
		all, others := chance.LogChoose(s.items-1, k), s.items-s.about-1
		rules := float64(s.targets)
		if others >= k {
			rules -= float64(s.targets-s.both) * math.Exp(chance.LogChoose(others, k)-all)
		}
		if logRules = all + math.Log(rules); k == 1 && p.targets != nil {
			logRules += math.Ln2 // A pair is otherwise counted in both directions, which pays for its two kinds.
		}
	}
	return float64(k)*math.Ln2 + max(logRules, 0) - math.Log(p.Alpha)
}

// needed returns the surprise at which an antecedent of k items passes.
func (p *plan) needed(k int) float64 {
	if k <= len(p.levels) {
		return p.levels[k-1]
	}
	return p.level(k)
}

// wants reports whether the search covers a rule, given whether its antecedent has an item of About.
func (p *plan) wants(antecedentAbout bool, y datasets.Item) bool {
	return (p.targets == nil || p.targets[y]) && (antecedentAbout || p.isAbout(y))
}

func (p *plan) isAbout(item datasets.Item) bool { return p.about == nil || p.about[item] }

// addIntervals widens each range by as much as its rule's level, and the number
// that passed, require (Benjamini and Yekutieli, 2005).
func (p *plan) addIntervals(ctx context.Context, findings []Finding, passed int) error {
	z := map[int]float64{}
	for _, f := range findings {
		if k := len(f.Antecedent); z[k] == 0 {
			z[k] = chance.Quantile(max(p.needed(k)-math.Log(float64(max(passed, 1))), -math.Log(p.Alpha)) + math.Ln2)
		}
	}
	return par.Blocks(ctx, p.Threads, len(findings), 1024, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			f := &findings[i]
			f.ConfidenceLow, f.ConfidenceHigh = chance.Interval(f.Count, f.AntecedentCount, z[len(f.Antecedent)])
		}
		return nil
	})
}

// capacity returns the greatest surprise that any test of an item could give: that
// of a partner which is in exactly the same transactions. It only falls as the
// transactions among which it is tested get fewer.
func capacity(among, with chance.Profile) (surprise float64) {
	for _, c := range with {
		for among[0].Stratum < c.Stratum {
			among = among[1:]
		}
		surprise += chance.LogChoose(int(among[0].Count), int(c.Count))
	}
	return surprise + slack
}

// slack keeps rounding from making a bound lose a finding.
const slack = 0.01
