package count

import (
	"math"
	"math/bits"

	"github.com/taut/taut/internal/kernel"
)

// columns hold dense transactions as a column of bits for each item. A row has
// a bit in one segment for each binary digit of its weight, so that weights too
// are summed by counting bits.
type columns struct {
	bits     []uint64
	words    int // in a column
	segments []segment
}

// A segment is the words of a column in which each bit weighs the same.
type segment struct {
	from, to int
	weight   Tally
}

func (p *columns) column(e int) []uint64 { return p.bits[e*p.words:][:p.words] }

// A layout is columns that are yet to be filled.
type layout struct {
	columns
	sizes [64]uint32 // the rows of each segment, in the order of digits
}

// digits returns the segments of a row: the low 32 if it lacks the target.
func digits(weight Tally) uint64 {
	if weight.WithTarget() == 0 {
		return uint64(weight)
	}
	return uint64(weight.WithTarget()) << 32
}

func (p *lists) layOut(rows []uint32) (l layout) {
	for _, row := range rows {
		for m := digits(p.weight(row)); m != 0; m &= m - 1 {
			l.sizes[bits.TrailingZeros64(m)]++
		}
	}
	for _, size := range l.sizes {
		l.words += int(size+63) / 64
	}
	return l
}

// fill sets the bits of the rows. places gives each item one more than its
// column, or 0, and a row is read up to the first item beyond them.
func (l *layout) fill(p *lists, rows, places []uint32, segments []segment) columns {
	var next [64]int
	from := 0
	for digit, size := range l.sizes {
		if size > 0 {
			to := from + int(size+63)/64
			segments = append(segments, segment{from, to, 1<<digit | 1<<(digit%32)})
			next[digit], from = 64*from, to
		}
	}
	for _, row := range rows {
		for m := digits(p.weight(row)); m != 0; m &= m - 1 {
			at := &next[bits.TrailingZeros64(m)]
			setBits(l.bits[*at/64:], l.words, 1<<(*at%64), p.cells[row:], places)
			*at++
		}
	}
	l.segments = segments
	return l.columns
}

func setBits(words []uint64, stride int, bit uint64, row, places []uint32) {
	for _, place := range row {
		if uint(place) >= uint(len(places)) {
			return
		}
		kept := -places[place] >> 31 // No branch: an item that is left out adds nothing to column 0.
		words[int(places[place]-kept)*stride] |= bit & -uint64(kept)
	}
}

// prefersColumns estimates which form is faster for the sets of up to left items
// of a level. Costs are in the time that it takes to add one cell to a sum.
func (r *Root) prefersColumns(p *level, own Tally, rows, words, left int) bool {
	const perWord, perPair, perCell, perOccurrence = 0.3, 2, 2, 12
	length, n := 0.0, float64(len(p.items))
	for _, t := range p.tallies {
		length += float64(t.Count()) / float64(own.Count())
	}
	// At each further depth lists get shorter, and columns do not.
	waste := min(math.Pow(n/length, float64(left-2)), float64(own.WithTarget())/float64(r.least.WithTarget()))
	return words > 0 && n*n/2*(perPair+perWord*float64(words)*waste) < float64(rows)*length*(perOccurrence+perCell*length/2)
}

// countColumns is countLists for columns.
func (w *walker) countColumns(p *columns, e int, places []uint32, tallies []Tally) ([]uint32, []Tally) {
	own, overlaps, sums := p.column(e), w.u32.Take(e), w.sums[:e]
	for _, s := range p.segments {
		kernel.Overlaps(own[s.from:s.to], p.bits[s.from:], p.words, overlaps)
		for place, n := range overlaps {
			sums[place] += Tally(n) * s.weight
		}
	}
	for place, sum := range sums {
		if sums[place] = 0; sum >= w.least {
			places, tallies = append(places, uint32(place)), append(tallies, sum)
		}
	}
	return places, tallies
}

// narrow returns the columns at those places, each cut down to the rows of item e.
func (w *walker) narrow(p *columns, e int, places []uint32) columns {
	q, own := columns{w.u64.Take(p.words * len(places)), p.words, p.segments}, p.column(e)
	for i, place := range places {
		in, out := p.column(int(place))[:len(own)], q.column(i)[:len(own)]
		for j, word := range own {
			out[j] = in[j] & word
		}
	}
	return q
}
