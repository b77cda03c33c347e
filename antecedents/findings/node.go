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

	// Rows rise by stratum.
	strata, weights []uint32
	weighted        bool
	among           chance.Profile
	total           int

	rows     lists // the places in each row, rising; made only if they are needed
	holders  lists // the rows of each place, rising
	profiles []chance.Profile
	cells    []chance.Cell

	bits  []uint64 // a column for each place, if the rows are dense
	words int
}

// lists hold many short lists of numbers.
type lists struct {
	starts []int
	cells  []uint32
}

func (l *lists) at(i int) []uint32 { return l.cells[l.starts[i]:l.starts[i+1]] }

// sized returns a slice of that length, which holds anything, in the space of s if it fits.
func sized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// shape makes room for lists of those lengths, and turns each length into the place of its first number.
func (l *lists) shape(lengths []int) {
	l.starts = append(l.starts[:0], 0)
	for i, n := range lengths {
		lengths[i] = l.starts[i]
		l.starts = append(l.starts, l.starts[i]+n)
	}
	l.cells = sized(l.cells, l.starts[len(lengths)])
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
	n.commoner = len(n.items)
	n.prune(needed)
	n.arrange(true, nil)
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
// place. It reports whether any test there could be as surprising as is needed.
func (w *walker) descend(n, parent *node, place int, needed float64) bool {
	most := slack
	for _, c := range parent.profiles[place] {
		most += chance.LogChoose(int(c.Count), int(c.Count/2))
	}
	if most < needed {
		return false
	}
	own, sums := parent.holders.at(place), w.sums[:len(parent.items)]
	for _, row := range own {
		weight := parent.weights[row]
		for _, other := range parent.rows.at(int(row)) {
			sums[other] += weight
		}
	}
	// From here on, sums gives each item that is kept one more than its new place.
	total, item := int(sums[place]), parent.items[place]
	fewest := chance.Fewest(total, needed-slack)
	n.rest, n.items, n.commoner, w.next = append(append(n.rest[:0], parent.rest...), item), n.items[:0], 0, w.next[:0]
	for other, sum := range sums {
		if sums[other] = 0; int(sum) >= fewest && total-int(sum) >= fewest && !w.strata.Data.Related(item, parent.items[other]) {
			n.items, w.next = append(n.items, parent.items[other]), append(w.next, min(int(sum), len(own)))
			if sums[other] = uint32(len(n.items)); other < place {
				n.commoner++
			}
		}
	}
	defer clear(sums)
	if n.commoner == 0 || len(n.items) < 2 {
		return false
	}
	n.strata, n.weights, n.among, n.total, n.weighted = n.strata[:0], n.weights[:0], n.among[:0], 0, false
	n.holders.shape(w.next)
	for i, row := range own {
		n.addRow(parent.strata[row], parent.weights[row])
		for _, other := range parent.rows.at(int(row)) {
			if kept := sums[other]; kept > 0 {
				n.holders.cells[w.next[kept-1]] = uint32(i)
				w.next[kept-1]++
			}
		}
	}
	if n.weighted { // A weighted sum is only a bound on the number of rows.
		n.holders.closeGaps(w.next)
	}
	n.prune(needed)
	return n.commoner > 0 && len(n.items) >= 2
}

// closeGaps cuts each list at the given end.
func (l *lists) closeGaps(ends []int) {
	at := 0
	for i, end := range ends {
		from := l.starts[i]
		l.starts[i] = at
		at += copy(l.cells[at:], l.cells[from:end])
	}
	l.starts[len(ends)], l.cells = at, l.cells[:at]
}

// prune counts each item by stratum, and drops those that no test could show anything of.
func (n *node) prune(needed float64) {
	n.cells, n.profiles = n.cells[:0], n.profiles[:0]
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
			n.cells = n.cells[:from]
			continue
		}
		n.profiles, n.items[kept], n.holders.starts[kept] = append(n.profiles, n.cells[from:]), item, at
		at += copy(n.holders.cells[at:], rows)
		if kept++; place < n.commoner {
			commoner++
		}
	}
	n.holders.starts = append(n.holders.starts[:kept], at)
	n.items, n.commoner, n.holders.cells = n.items[:kept], commoner, n.holders.cells[:at]
}

// arrange lays the rows out in the form that counts their pairs faster, and as lists
// in any case if the node has children. next is scratch space, which it returns.
func (n *node) arrange(hasChildren bool, next []int) []int {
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
	if n.words > 0 && !hasChildren {
		return next
	}
	next = sized(next, rows)
	clear(next)
	for _, row := range n.holders.cells {
		next[row]++
	}
	n.rows.shape(next)
	for place := range m {
		for _, row := range n.holders.at(place) {
			n.rows.cells[next[row]] = uint32(place)
			next[row]++
		}
	}
	return next
}
