package sidebyside

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/contrast"
	"github.com/taut/taut/internal/count"
)

// A sample is a dataset with its transactions in strata that all datasets number alike.
type sample struct {
	data    *datasets.Dataset
	index   *count.Index
	number  []datasets.Item // of each item of the pool
	stratum []int32         // by transaction
	weight  []int32         // by transaction; 0 if it is not tested
	sizes   map[int32]int   // by stratum
}

// stratify returns the samples, and how many strata there are.
func stratify(ctx context.Context, all []Dataset, names datasets.Dictionary) (samples []*sample, strata int, err error) {
	numbers := map[string]int32{}
	for _, d := range all {
		s := &sample{data: d.Data, number: renumbering(names, d.Data.Dictionary()), sizes: map[int32]int{}}
		within := make([]datasets.Column, len(d.Chance.Within))
		for i, name := range d.Chance.Within {
			if within[i], err = d.column(name); err != nil {
				return nil, 0, err
			}
		}
		if s.weight, err = d.tested(); err != nil {
			return nil, 0, err
		}
		if s.index, err = count.NewIndex(ctx, d.Data); err != nil {
			return nil, 0, err
		}
		var key []byte
		for i := range d.Data.Len() {
			key = strconv.AppendInt(key[:0], int64(d.size(i)), 10)
			for _, c := range within {
				key = strconv.AppendQuote(key, c.Values[c.Of[i]])
			}
			n, ok := numbers[string(key)]
			if !ok {
				n = int32(len(numbers))
				numbers[string(key)] = n
			}
			s.stratum = append(s.stratum, n)
			s.sizes[n] += int(s.weight[i])
		}
		samples = append(samples, s)
	}
	return samples, len(numbers), nil
}

func (d *Dataset) column(name string) (datasets.Column, error) {
	c, ok := d.Data.Column(name)
	if !ok {
		return c, fmt.Errorf("%s does not hold the column %q", d.Label, name)
	}
	return c, nil
}

func (d *Dataset) size(i int) (size int) {
	for _, item := range d.Data.Transaction(i) {
		if !d.Chance.IgnoreSize && !d.Data.Added(item) {
			size++
		}
	}
	return size
}

// tested returns how many times each transaction counts.
func (d *Dataset) tested() ([]int32, error) {
	weights := make([]int32, d.Data.Len())
	if d.Chance.OncePer == "" {
		for i := range weights {
			weights[i] = int32(d.Data.Weight(i))
		}
		return weights, nil
	}
	c, err := d.column(d.Chance.OncePer)
	if err != nil {
		return nil, err
	}
	seen := make([]bool, len(c.Values))
	for _, i := range rand.New(rand.NewPCG(d.Chance.Seed, 0)).Perm(len(weights)) {
		if !seen[c.Of[i]] {
			seen[c.Of[i]], weights[i] = true, 1
		}
	}
	return weights, nil
}

// shareWithPeers returns the share of the transactions whose stratum is in more than one dataset.
func shareWithPeers(samples []*sample, strata int) float64 {
	holders := make([]int, strata)
	for _, s := range samples {
		for stratum, n := range s.sizes {
			holders[stratum] += min(n, 1)
		}
	}
	var shared, total int
	for _, s := range samples {
		for stratum, n := range s.sizes {
			if total += n; holders[stratum] > 1 {
				shared += n
			}
		}
	}
	return float64(shared) / float64(total)
}

// pooledPairs returns the pairs that are findings of all the samples together, by
// the key of their set. Whether a pair is one depends on its total overlap, and
// not on how that is shared among the samples.
func pooledPairs(ctx context.Context, samples []*sample, names datasets.Dictionary, threads int) (map[string]bool, error) {
	var rows [][]string
	var strata []string
	var weights []int
	for g, s := range samples {
		for i, w := range s.weight {
			if w > 0 {
				rows, weights = append(rows, s.data.Dictionary().Names(s.data.Transaction(i))), append(weights, int(w))
				strata = append(strata, fmt.Sprint(g, s.stratum[i]))
			}
		}
	}
	d, err := datasets.New(rows).WithColumn("stratum", strata)
	if err == nil {
		d, err = d.WithWeights(weights)
	}
	if err != nil {
		return nil, err
	}
	result, err := findings.Find(ctx, d, findings.Options{MaxAntecedent: 1, Within: []string{"stratum"}, IgnoreSize: true, Threads: threads})
	if err != nil {
		return nil, err
	}
	pairs, number := map[string]bool{}, renumbering(d.Dictionary(), names)
	for _, f := range result.Findings {
		pairs[Rule{Antecedent: []datasets.Item{number[f.Antecedent[0]]}, Consequent: []datasets.Item{number[f.Consequent]}}.setKey()] = true
	}
	return pairs, nil
}

// A counter makes tables, for one goroutine.
type counter struct {
	byStratum []contrast.Table
	items     []datasets.Item
	rows      []uint32
}

// tables returns those of x and y among the transactions that have all that is
// given, and each sample's counts of the rule from those and x to y.
func (c *counter) tables(samples []*sample, strata int, given []datasets.Item, x, y datasets.Item) ([]contrast.Stratum, []rate) {
	if c.byStratum == nil {
		c.byStratum = make([]contrast.Table, strata)
	}
	var all []contrast.Stratum
	place, rates := map[int32]int{}, make([]rate, len(samples))
	for g, s := range samples {
		var touched []int32
		add := func(more []datasets.Item, field func(*contrast.Table) *int) {
			var ok bool
			if c.items, ok = renumber(c.items[:0], slices.Concat(given, more), s.number); !ok {
				return
			}
			c.rows = s.index.AppendRows(c.rows[:0], c.items)
			for _, row := range c.rows {
				t := &c.byStratum[s.stratum[row]]
				if *t == (contrast.Table{}) && s.weight[row] > 0 {
					touched = append(touched, s.stratum[row])
				}
				*field(t) += int(s.weight[row])
			}
		}
		if len(given) > 0 {
			add(nil, func(t *contrast.Table) *int { return &t.N })
		}
		add([]datasets.Item{x}, func(t *contrast.Table) *int { return &t.X })
		add([]datasets.Item{y}, func(t *contrast.Table) *int { return &t.Y })
		add([]datasets.Item{x, y}, func(t *contrast.Table) *int { return &t.Both })
		for _, stratum := range touched {
			t := c.byStratum[stratum]
			if c.byStratum[stratum], t.Group = (contrast.Table{}), g; len(given) == 0 {
				t.N = s.sizes[stratum]
			}
			if _, ok := place[stratum]; !ok {
				place[stratum], all = len(all), append(all, nil)
			}
			all[place[stratum]], rates[g] = append(all[place[stratum]], t), rate{rates[g].covered + t.X, rates[g].both + t.Both}
		}
	}
	return all, rates
}
