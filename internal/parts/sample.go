package parts

import "math/rand/v2"

// A Sample is some of the transactions of a census, from which to guess a support.
// No result rests on it.
type Sample struct {
	// Every is the one row in how many that Offer takes.
	Every int
	rows  Rows
	tally *Tally
	same  []uint32 // numbers each item as itself
	skip  int
	draw  *rand.Rand
}

// NewSample returns an empty sample of that many items.
func NewSample(items, every int) *Sample {
	s := &Sample{Every: max(every, 1), tally: NewTally(items), same: make([]uint32, items), draw: rand.New(rand.NewPCG(1, 1))}
	for i := range s.same {
		s.same[i] = uint32(i)
	}
	return s
}

// Skip returns how many rows on the next one to take lies.
func (s *Sample) Skip() int { return 1 + s.draw.IntN(2*s.Every-1) }

// Offer is Add for a row now and then.
func (s *Sample) Offer(items, number []uint32, weight uint32) {
	if s.skip--; s.skip <= 0 {
		s.skip = s.Skip()
		s.Add(items, number, weight)
	}
}

// Add takes a row. Unless number is nil, its items stand for those numbers.
func (s *Sample) Add(items, number []uint32, weight uint32) {
	if number == nil {
		number = s.same
	}
	s.rows = s.rows.AddAs(items, number, weight)
	s.tally.Add(items, number, weight)
}

// Census returns the counts of the rows that were taken.
func (s *Sample) Census() *Census {
	c := &Census{Dictionary: make([]string, len(s.same)), Counts: make([]int, len(s.same)), Total: s.tally.Total, Rows: s.tally.Rows}
	for item := range c.Counts {
		c.Counts[item] = s.tally.Count(item)
	}
	return c
}

// Job returns the whole search for a scope of the sample's census.
func (s *Sample) Job(scope *Scope) Job {
	j, number := Job{Task: scope.Whole(), Rows: make(Rows, 0, len(s.rows))}, scope.Numbers()
	for rows := s.rows; len(rows) > 0; {
		items, weight, rest := rows.Next()
		j.Rows, rows = j.Rows.AddAs(items, number, weight), rest
	}
	return j
}
