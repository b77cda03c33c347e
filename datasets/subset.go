package datasets

import (
	"fmt"
	"math"
	"slices"

	"github.com/taut/taut/internal/job"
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

// subset returns those transactions with those weights, and all else that they have.
func (d *Dataset) subset(rows []int, weight func(i int) int) *Dataset {
	part := &Dataset{dict: d.dict, counts: make([]int, len(d.dict)), starts: make([]int, 1, len(rows)+1), source: d.source, origins: d.origins}
	if d.values != nil {
		part.values = []float64{}
	}
	part.source.IDs = nil
	for _, i := range rows {
		w := weight(i)
		for _, item := range d.Transaction(i) {
			part.counts[item] += w
		}
		part.items, part.values = append(part.items, d.Transaction(i)...), append(part.values, d.Values(i)...)
		part.starts, part.repeats = append(part.starts, len(part.items)), part.repeats+w-1
		if d.source.IDs != nil {
			part.source.IDs = append(part.source.IDs, d.source.IDs[i])
		}
	}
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
	if !slices.Contains(d.counts, 0) {
		return
	}
	old, number := *d, make([]Item, len(d.dict))
	d.dict, d.counts, d.origins = nil, nil, nil
	for item, count := range old.counts {
		if number[item] = Item(len(d.dict)); count > 0 {
			d.dict, d.counts = append(d.dict, old.dict[item]), append(d.counts, count)
		}
	}
	for i, item := range d.items {
		d.items[i] = number[item]
	}
	for item, o := range old.origins {
		if old.counts[item] == 0 {
			continue
		}
		kept := origin{added: o.added, column: o.column}
		for _, other := range o.tied {
			if old.counts[other] > 0 {
				kept.tied = append(kept.tied, number[other])
			}
		}
		d.origins = append(d.origins, kept)
	}
}
