package datasets

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/words"
)

var errTooHeavy = fmt.Errorf("size %w: the weights must add up to less than 2^31; divide them by a common factor", job.ErrLimit)

// WithWeights returns the dataset in which transaction i occurred weights[i]
// times. A weight of 0 leaves a transaction out, and with it any item that no
// other has, so items may be numbered anew.
func (d *Dataset) WithWeights(weights []int) (*Dataset, error) {
	if len(weights) != d.Len() {
		return nil, fmt.Errorf("there are %d weights, for %d transactions; give one for each", len(weights), d.Len())
	}
	var rows []int
	total := 0
	for i, w := range weights {
		if w < 0 {
			return nil, fmt.Errorf("transaction %d has the weight %d; give 0 or more", i+1, w)
		}
		if w > math.MaxInt32-total {
			return nil, errTooHeavy
		}
		if total += w; w > 0 {
			rows = append(rows, i)
		}
	}
	return d.subset(rows, func(i int) int { return weights[i] }), nil
}

// Holdout sets aside a share of the transactions, drawn by the seed, so that what is
// found in the rest can be tried on them. A transaction with a weight is divided as
// its repeated rows would be.
// Each part has a Dictionary of its own, so match their items by name.
func (d *Dataset) Holdout(share float64, seed uint64) (rest, held *Dataset, err error) {
	if !(share > 0 && share < 1) {
		return nil, nil, optionError{fmt.Errorf("--holdout is %v; give a share above 0 and below 1, such as 0.3", share)}
	}
	left := d.Total()
	wanted := int(math.Round(share * float64(left)))
	if left < 2 {
		return nil, nil, fmt.Errorf("--holdout needs two transactions or more, and the data has %d; leave it out", left)
	} else if wanted == 0 || wanted == left {
		return nil, nil, fmt.Errorf("--holdout %v of %s leaves one part empty; give a share nearer to 0.5", share, words.Count(left, "transaction"))
	}
	// Selection sampling (Knuth's Algorithm S) sets aside exactly that many.
	random, aside := rand.New(rand.NewPCG(seed, holdoutStream)), make([]uint32, d.Len())
	var restRows, heldRows []int
	for i := range aside {
		for range d.Weight(i) {
			if random.IntN(left) < wanted {
				aside[i]++
				wanted--
			}
			left--
		}
		if aside[i] > 0 {
			heldRows = append(heldRows, i)
		}
		if int(aside[i]) < d.Weight(i) {
			restRows = append(restRows, i)
		}
	}
	rest = d.subset(restRows, func(i int) int { return d.Weight(i) - int(aside[i]) })
	held = d.subset(heldRows, func(i int) int { return int(aside[i]) })
	return rest, held, nil
}

// holdoutStream keeps the draw apart from others that use the same seed.
const holdoutStream = 0x686f6c64

// A Part is the transactions that have the same values in some columns.
type Part struct {
	Values []string // by column; "" stands for a blank
	Data   *Dataset
}

// Split returns a part for each combination of values that the columns have, in
// byte order. They must have been held, by Options.Keep or WithColumn.
func (d *Dataset) Split(columns ...string) ([]Part, error) {
	by := make([]Column, len(columns))
	for i, name := range columns {
		var ok bool
		if by[i], ok = d.Column(name); !ok {
			return nil, fmt.Errorf("the column %s was not held; name it in Options.Keep", words.Quote(name))
		}
	}
	compare := func(a, b int) (order int) {
		for i := 0; i < len(by) && order == 0; i++ {
			order = cmp.Compare(by[i].Of[a], by[i].Of[b])
		}
		return order
	}
	rows := make([]int, d.Len())
	for i := range rows {
		rows[i] = i
	}
	slices.SortFunc(rows, func(a, b int) int { return cmp.Or(compare(a, b), a-b) })
	var parts []Part
	for len(rows) > 0 {
		n := sort.Search(len(rows), func(i int) bool { return compare(rows[i], rows[0]) > 0 })
		part := Part{Data: d.subset(rows[:n], d.Weight)}
		for _, c := range by {
			part.Values = append(part.Values, c.Values[c.Of[rows[0]]])
		}
		parts, rows = append(parts, part), rows[n:]
	}
	return parts, nil
}

// subset returns those transactions with those weights, and all else that they have.
func (d *Dataset) subset(rows []int, weight func(i int) int) *Dataset {
	part := &Dataset{dict: d.dict, counts: make([]int, len(d.dict)), source: d.source, origins: d.origins, recipe: d.recipe}
	b := block{ends: make([]uint32, 0, len(rows))}
	if d.hasValues() {
		b.values = []float64{}
	}
	part.source.IDs = nil
	for _, i := range rows {
		w := weight(i)
		for _, item := range d.Transaction(i) {
			part.counts[item] += w
		}
		b.items, b.values = append(b.items, d.Transaction(i)...), append(b.values, d.Values(i)...)
		b.end()
		part.repeats += w - 1
		if d.source.IDs != nil {
			part.source.IDs = append(part.source.IDs, d.source.IDs[i])
		}
	}
	part.setBlocks(b)
	for j := 0; part.repeats > 0 && j < len(rows); j++ {
		part.weights = append(part.weights, uint32(weight(rows[j])))
	}
	for _, c := range d.columns {
		own := Column{Name: c.Name, Values: c.Values, Of: make([]uint32, len(rows))}
		for j, i := range rows {
			own.Of[j] = c.Of[i]
		}
		part.columns = append(part.columns, own)
	}
	part.dropUnused()
	return part
}

// dropUnused takes the items that occur nowhere out of the dictionary.
func (d *Dataset) dropUnused() {
	if counts := d.counts; slices.Contains(counts, 0) {
		d.keepItems(func(item int) bool { return counts[item] > 0 })
	}
}

// keepItems takes the other items out of the dictionary and the transactions.
func (d *Dataset) keepItems(keep func(item int) bool) {
	old, number := *d, make([]Item, len(d.dict))
	d.dict, d.counts, d.origins = nil, nil, nil
	for item, count := range old.counts {
		if number[item] = noItem; keep(item) {
			number[item], d.dict, d.counts = Item(len(d.dict)), append(d.dict, old.dict[item]), append(d.counts, count)
		}
	}
	for i := range d.blocks {
		d.blocks[i].renumber(number)
	}
	d.setBlocks(d.blocks...)
	for item, o := range old.origins {
		if number[item] == noItem {
			continue
		}
		kept := origin{added: o.added, column: o.column}
		for _, other := range o.tied {
			if number[other] != noItem {
				kept.tied = append(kept.tied, number[other])
			}
		}
		d.origins = append(d.origins, kept)
	}
}
