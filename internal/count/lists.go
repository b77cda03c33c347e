package count

import (
	"context"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/kernel"
	"github.com/taut/taut/internal/mem"
)

// lists hold sparse transactions as rows of rising places, with each item's
// occurrences (Uno, Kiyomi and Arimura, LCM ver. 2). A row goes by the position
// of its first item in cells, and is read only up to an item that it is known
// to have, so it needs no length. Rows of one item are left out.
type lists struct {
	cells []uint32
	rows  []uint32 // by item, those that have it
	ends  []uint32 // by item: where its rows end
}

// header is the number of cells before a row: the halves of its weight.
const header = 2

func (p *lists) weight(row uint32) Tally {
	return Tally(p.cells[row-1])<<32 | Tally(p.cells[row-2])
}

func (p *lists) rowsOf(e int) []uint32 {
	if e == 0 {
		return nil
	}
	return p.rows[p.ends[e-1]:p.ends[e]]
}

// toStarts turns sizes into the starts of ranges laid end to end, and returns their sum.
func toStarts(sizes []uint32) (total uint32) {
	for i, size := range sizes {
		sizes[i], total = total, total+size
	}
	return total
}

// recode fills the root with the transactions. Each row ends in one more item,
// after all the others, by which the whole of it can be read.
func (r *Root) recode(ctx context.Context, d *datasets.Dataset) (err error) {
	last := uint32(len(r.items))
	places := slices.Repeat([]uint32{last}, len(r.dictionary))
	for place, item := range r.items {
		places[item] = uint32(place)
	}
	p := &r.lists
	if p.cells, err = mem.Make[uint32](ctx, d.Occurrences()+(header+1)*d.Len()); err != nil {
		return err
	}
	rows, err := mem.Make[uint32](ctx, d.Len())
	if err != nil {
		return err
	}
	rows, p.ends = rows[:0], make([]uint32, last+1)
	top := uint32(0)
	for i := range d.Len() {
		row, size := p.cells[top+header:], uint32(0)
		for _, item := range d.Transaction(i) {
			if row[size] = places[item]; places[item] != last {
				size++
			}
		}
		if size < 2 {
			continue
		}
		weight := r.weigh(d, i)
		p.cells[top], p.cells[top+1], row[size] = uint32(weight), uint32(weight>>32), last
		for _, place := range row[:size] {
			p.ends[place]++
		}
		rows, top = append(rows, top+header), top+header+size+1
	}
	if err := job.Err(ctx); err != nil {
		return err
	}
	if layout := p.layOut(rows); r.prefersColumns(&r.level, r.tally, len(rows), layout.words, room(r.MaxLength, 0)) {
		if layout.bits, err = mem.Make[uint64](ctx, layout.words*len(r.items)); err != nil {
			return err
		}
		same := make([]uint32, last)
		for place := range same {
			same[place] = uint32(place) + 1
		}
		r.columns = layout.fill(p, rows, same, make([]segment, 0, len(layout.sizes)))
		r.lists = lists{}
		return nil
	}
	if p.rows, err = mem.Make[uint32](ctx, int(toStarts(p.ends))); err != nil {
		return err
	}
	p.deliver(rows, last)
	return p.sortRows(ctx, rows)
}

// deliver lists each row under its items. ends must hold where the lists start.
func (p *lists) deliver(rows []uint32, last uint32) {
	for _, row := range rows {
		for _, place := range p.cells[row:] {
			if place == last {
				break
			}
			p.rows[p.ends[place]] = row
			p.ends[place]++
		}
	}
}

// sortRows writes the rows anew from the lists, item by item, which compares
// nothing. Meanwhile a row's first cell holds where its next item goes, so each
// is written one cell late, and then moved.
func (p *lists) sortRows(ctx context.Context, rows []uint32) error {
	for _, row := range rows {
		p.cells[row] = row + 1
	}
	start := uint32(0)
	for place, end := range p.ends {
		for _, row := range p.rows[start:end] {
			p.cells[p.cells[row]] = uint32(place)
			p.cells[row]++
		}
		start = end
	}
	for _, row := range rows {
		copy(p.cells[row:], p.cells[row+1:p.cells[row]])
	}
	return job.Err(ctx)
}

// countLists appends the places before e that are frequent with it, rising, and
// their tallies. It returns how many cells it read, too.
func (w *walker) countLists(p *lists, e int, places []uint32, tallies []Tally) ([]uint32, []Tally, int) {
	rows, sums, cells := p.rowsOf(e), w.sums[:e], 0
	const ahead = 16
	for i, row := range rows {
		if i%ahead == 0 {
			kernel.Prefetch(p.cells, rows[min(i+ahead, len(rows)):min(i+2*ahead, len(rows))], 13)
		}
		cells += addRow(sums, p.cells[row:], p.weight(row))
	}
	if 4*cells > e {
		for place, sum := range sums {
			if sum >= w.least {
				places, tallies = append(places, uint32(place)), append(tallies, sum)
			}
		}
		clear(sums)
		return places, tallies, cells
	}
	// Few sums were touched, so they are found again from the rows.
	for _, row := range rows {
		for at := row; int(p.cells[at]) < e; at++ {
			place := p.cells[at]
			if sums[place] < w.least {
				sums[place] = 0
			} else if w.places[place] == 0 {
				places, w.places[place] = append(places, place), 1
			}
		}
	}
	slices.Sort(places)
	for _, place := range places {
		tallies, sums[place], w.places[place] = append(tallies, sums[place]), 0, 0
	}
	return places, tallies, cells
}

// addRow adds the weight to the sums of a row's items, up to the first that has
// no sum, and returns how many they are. Inlined, its loop runs out of registers.
//
//go:noinline
func addRow(sums []Tally, row []uint32, weight Tally) int {
	for i, place := range row {
		if uint(place) >= uint(len(sums)) {
			return i
		}
		sums[place] += weight
	}
	return len(row)
}

// project gives next the rows of item e, cut down to the items at those places.
func (w *walker) project(p *lists, e int, places []uint32, cells int, own Tally, next *level) {
	for i, place := range places {
		w.places[place] = uint32(i) + 1
	}
	rows := p.rowsOf(e)
	if layout := p.layOut(rows); w.prefersColumns(next, own, len(rows), layout.words, room(w.maxLength, len(w.prefix))) {
		layout.bits = w.u64.Take(layout.words * len(places))
		clear(layout.bits)
		next.columns = layout.fill(p, rows, w.places[:e], w.segments.Take(len(layout.sizes))[:0])
	} else {
		next.lists = w.narrowLists(p, rows, w.places[:e], uint32(len(places)), cells)
	}
	for _, place := range places {
		w.places[place] = 0
	}
}

func (w *walker) narrowLists(p *lists, rows, places []uint32, last uint32, cells int) lists {
	q := lists{cells: w.u32.Take(cells + (header+1)*len(rows)), ends: w.u32.Take(int(last))}
	kept, top := w.u32.Take(len(rows))[:0], uint32(0)
	clear(q.ends)
	for _, row := range rows {
		out, size := q.cells[top+header:], uint32(0)
		for _, place := range p.cells[row:] {
			if uint(place) >= uint(len(places)) {
				break
			}
			out[size] = places[place] - 1
			size += -places[place] >> 31 // No branch: it would be a coin toss.
		}
		if size < 2 {
			continue
		}
		q.cells[top], q.cells[top+1], out[size] = p.cells[row-2], p.cells[row-1], last
		for _, place := range out[:size] {
			q.ends[place]++
		}
		kept, top = append(kept, top+header), top+header+size+1
	}
	q.rows = w.u32.Take(int(toStarts(q.ends)))
	q.deliver(kept, last)
	return q
}
