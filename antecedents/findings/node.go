package findings

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/chance"
	"github.com/taut/taut/internal/job"
)

// A node is the transactions that have some items, the rest of an antecedent. It
// keeps only the further items that could still be in a finding with them. Those go
// by their place in it, with the commonest of the whole dataset first.
type node struct {
	rest     []datasets.Item
	items    []datasets.Item
	commoner int // how many of the items come before all of the rest

	parent   *node
	origins  []uint32 // the places of the items in the parent
	children *shelf

	// Rows rise by stratum.
	strata, weights []uint32
	weighted        bool
	among           chance.Profile
	total           int
	fewest          int // the least overlap that could be a finding here

	rows     lists // the places in each row, rising
	holders  lists // the rows of each place, rising
	profiles []chance.Profile
	cells    []chance.Cell

	bits  []uint64 // a column for each place, if the rows are dense
	words int
}

// root returns the node of all the transactions. With Pairs it keeps every item.
func (p *plan) root(ctx context.Context, needed float64) (*node, error) {
	s, d := p.strata, p.strata.Data
	if err := job.Reserve(ctx, 12*int64(d.Occurrences())+24*int64(d.Len())); err != nil {
		return nil, err
	}
	n := &node{}
	for item, count := range p.counts {
		if count > 0 {
			n.items = append(n.items, datasets.Item(item))
		}
	}
	slices.SortFunc(n.items, func(a, b datasets.Item) int { return cmp.Or(p.counts[b]-p.counts[a], cmp.Compare(b, a)) })
	places, next := make([]uint32, len(p.counts)), make([]int, len(n.items))
	for place, item := range n.items {
		places[item] = uint32(place)
	}
	for _, i := range s.Rows {
		n.addRow(s.Of[i], s.Weights[i])
		for _, item := range d.Transaction(int(i)) {
			next[places[item]]++
		}
	}
	n.holders.shape(next)
	for row, i := range s.Rows {
		for _, item := range d.Transaction(int(i)) {
			n.holders.cells[next[places[item]]] = uint32(row)
			next[places[item]]++
		}
	}
	n.commoner, n.origins = len(n.items), make([]uint32, len(n.items))
	n.prune(needed, places)
	n.rows.transpose(&n.holders, len(s.Rows))
	n.addBits()
	n.children = newShelf(n, true)
	return n, job.Err(ctx)
}

func (n *node) addRow(stratum, weight uint32) {
	n.strata, n.weights = append(n.strata, stratum), append(n.weights, weight)
	if len(n.among) == 0 || n.among[len(n.among)-1].Stratum != stratum {
		n.among = append(n.among, chance.Cell{Stratum: stratum})
	}
	n.among[len(n.among)-1].Count += weight
	n.total, n.weighted = n.total+int(weight), n.weighted || weight != 1
}

// descend makes n the node of the parent's transactions that have the item at that
// place. If it is left with under two items, the rest of it means nothing.
func (w *walker) descend(n, parent *node, place int, needed float64) {
	n.parent, n.items, n.origins, n.commoner, w.next = parent, n.items[:0], n.origins[:0], 0, w.next[:0]
	most := slack
	for _, c := range parent.profiles[place] {
		most += chance.LogChoose(int(c.Count), int(c.Count/2))
	}
	if most < needed {
		return
	}
	own, sums := parent.holders.at(place), w.sums[:len(parent.items)]
	n.rows.gather(&parent.rows, own)
	if parent.weighted {
		for i, row := range own {
			for _, other := range n.rows.at(i) {
				sums[other] += parent.weights[row]
			}
		}
	} else {
		for _, other := range n.rows.cells {
			sums[other]++
		}
	}
	// From here on, sums gives each item that is kept one more than its new place.
	total, item := int(sums[place]), parent.items[place]
	fewest := chance.Fewest(total, needed-slack)
	n.rest = append(append(n.rest[:0], parent.rest...), item)
	for other, sum := range sums {
		if sums[other] = 0; int(sum) >= fewest && total-int(sum) >= fewest && !w.strata.Data.Related(item, parent.items[other]) {
			n.items, n.origins, w.next = append(n.items, parent.items[other]), append(n.origins, uint32(other)), append(w.next, min(int(sum), len(own)))
			if sums[other] = uint32(len(n.items)); other < place {
				n.commoner++
			}
		}
	}
	defer clear(sums)
	if len(n.items) < 2 {
		return
	}
	n.strata, n.weights, n.among, n.total, n.weighted = n.strata[:0], n.weights[:0], n.among[:0], 0, false
	for _, row := range own {
		n.addRow(parent.strata[row], parent.weights[row])
	}
	n.rows.renumber(sums)
	n.holders.shape(w.next)
	for i := range own {
		for _, kept := range n.rows.at(i) {
			n.holders.cells[w.next[kept]] = uint32(i)
			w.next[kept]++
		}
	}
	if n.weighted { // A weighted sum is only a bound on the number of rows.
		n.holders.closeGaps(w.next)
	}
	if kept := n.prune(needed, sums); n.commoner > 0 && len(n.items) < len(kept) {
		n.rows.renumber(kept)
	}
}

// prune counts each item by stratum, and drops those that no test could show anything of.
// It returns, in the space of table, what renumbers the rows.
func (n *node) prune(needed float64, table []uint32) []uint32 {
	table = table[:len(n.items)]
	n.cells, n.profiles = slices.Grow(n.cells[:0], min(len(n.holders.cells), len(n.items)*len(n.among))), n.profiles[:0]
	kept, commoner, at := 0, 0, 0
	for place, item := range n.items {
		rows, from := n.holders.at(place), len(n.cells)
		cell := chance.Cell{Stratum: n.strata[rows[0]]}
		for _, row := range rows {
			if n.strata[row] != cell.Stratum {
				n.cells, cell = append(n.cells, cell), chance.Cell{Stratum: n.strata[row]}
			}
			cell.Count += n.weights[row]
		}
		if n.cells = append(n.cells, cell); capacity(n.among, n.cells[from:]) < needed {
			n.cells, table[place] = n.cells[:from], 0
			continue
		}
		n.profiles, n.items[kept], n.origins[kept], n.holders.starts[kept] = append(n.profiles, n.cells[from:]), item, n.origins[place], at
		at += copy(n.holders.cells[at:], rows)
		if kept++; place < n.commoner {
			commoner++
		}
		table[place] = uint32(kept)
	}
	n.holders.starts = append(n.holders.starts[:kept], at)
	n.items, n.origins, n.commoner, n.holders.cells = n.items[:kept], n.origins[:kept], commoner, n.holders.cells[:at]
	return table
}

// addBits gives the node columns of bits, if they count its pairs faster than lists do.
func (n *node) addBits() {
	rows, m := len(n.strata), len(n.items)
	n.words = (rows + 63) / 64
	// A word of a column costs about a third of what a cell of a list does.
	if length := float64(len(n.holders.cells)) / float64(rows); n.weighted || float64(m)*math.Sqrt(float64(n.words+4)/3) > length*math.Sqrt(float64(rows)) {
		n.words = 0
	}
	n.bits = sized(n.bits, m*n.words)
	clear(n.bits)
	for place := 0; place < m && n.words > 0; place++ {
		column := n.bits[place*n.words:][:n.words]
		for _, row := range n.holders.at(place) {
			column[row/64] |= 1 << (row % 64)
		}
	}
}
