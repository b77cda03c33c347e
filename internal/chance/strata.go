package chance

import (
	"fmt"
	"slices"

	"github.com/taut/taut/datasets"
)

// Strata divide a dataset into the transactions that may be compared: those of equal
// size, and with equal values in some columns. They are safe for concurrent use.
type Strata struct {
	Data    *datasets.Dataset
	Of      []uint32 // by transaction
	Weights []uint32 // by transaction; 0 leaves one out
	Rows    []uint32 // the transactions that take part, by rising stratum
	All     Profile  // the weight of each stratum
	Sized   bool     // size is one of the things that they go by

	rivalry []float64 // by stratum: the odds that two items have there by chance
	roles   []role
	memo    memo
}

// A Cell is a count within one stratum.
type Cell struct{ Stratum, Count uint32 }

// A Profile counts some transactions by rising stratum. No count is 0.
type Profile []Cell

// Total returns the sum of the counts.
func (p Profile) Total() (n int) {
	for _, c := range p {
		n += int(c.Count)
	}
	return n
}

// NewStrata divides d by size, if sized, and by the columns. weights, unless nil,
// stand in for the dataset's own.
func NewStrata(d *datasets.Dataset, sized bool, columns []string, weights []uint32) (*Strata, error) {
	s := &Strata{Data: d, Of: make([]uint32, d.Len()), Weights: weights, Sized: sized, roles: rolesOf(d)}
	if weights == nil {
		s.Weights = make([]uint32, d.Len())
		for i := range s.Weights {
			s.Weights[i] = uint32(d.Weight(i))
		}
	}
	if sized {
		s.measure()
	}
	for _, name := range columns {
		c, ok := d.Column(name)
		if !ok {
			return nil, fmt.Errorf("the transactions do not hold the column %q; read them with it in Options.Keep", name)
		}
		numbers := map[[2]uint32]uint32{}
		for i, stratum := range s.Of {
			key := [2]uint32{stratum, c.Of[i]}
			if s.Of[i], ok = numbers[key]; !ok {
				s.Of[i] = uint32(len(numbers))
				numbers[key] = s.Of[i]
			}
		}
	}
	s.sort()
	if sized {
		s.weighRivalry(s.rivalry, s.All, s.Rows)
	}
	return s, nil
}

// measure makes each transaction's size its stratum.
func (s *Strata) measure() {
	anyAdded := slices.ContainsFunc(s.roles, func(r role) bool { return r != plain })
	for i := range s.Of {
		items := s.Data.Transaction(i)
		if s.Of[i] = uint32(len(items)); anyAdded {
			for _, item := range items {
				if s.roles[item] != plain {
					s.Of[i]--
				}
			}
		}
	}
}

// Len returns one more than the highest number of a stratum.
func (s *Strata) Len() int { return len(s.rivalry) }

func (s *Strata) sort() {
	n := 0
	if len(s.Of) > 0 {
		n = int(slices.Max(s.Of)) + 1
	}
	next, totals := make([]int, n+1), make([]uint32, n)
	for i, stratum := range s.Of {
		next[stratum+1] += int(min(s.Weights[i], 1))
		totals[stratum] += s.Weights[i]
	}
	for stratum, total := range totals {
		if next[stratum+1] += next[stratum]; total > 0 {
			s.All = append(s.All, Cell{uint32(stratum), total})
		}
	}
	s.Rows, s.rivalry = make([]uint32, next[n]), make([]float64, n)
	for i, stratum := range s.Of {
		if s.Weights[i] > 0 {
			s.Rows[next[stratum]] = uint32(i)
			next[stratum]++
		}
	}
}

// weighRivalry finds how much items compete for the places in transactions of one
// size. Chance alone then gives two of them odds of about 1 - 1/d (Hájek, 1964).
// It looks at the rows, which rise by stratum, and which the profile counts.
func (s *Strata) weighRivalry(odds []float64, among Profile, rows []uint32) {
	counts := make([]uint32, len(s.roles))
	for _, c := range among {
		var seen []datasets.Item
		for ; len(rows) > 0 && s.Of[rows[0]] == c.Stratum; rows = rows[1:] {
			for _, item := range s.Data.Transaction(int(rows[0])) {
				if counts[item] == 0 {
					seen = append(seen, item)
				}
				counts[item] += s.Weights[rows[0]]
			}
		}
		var spread uint64 // Summed as integers, so that the order of the rows changes no bit.
		n, d := uint64(c.Count), 0.0
		for _, item := range seen {
			if a := uint64(counts[item]); s.roles[item] == plain {
				if spread += a * (n - a); spread > 1<<62 {
					d, spread = d+float64(spread), 0
				}
			}
			counts[item] = 0
		}
		if d = (d + float64(spread)) / float64(n*(n-1)); d > 1 {
			odds[c.Stratum] = 1 - 1/d
		}
	}
}

// A role tells how an item bears on the size of its transaction.
type role uint8

const (
	plain      role = iota // it takes up one place
	label                  // a column's value takes none
	lack                   // it says that a plain item takes none
	summary                // a category beside its items stands for any number of places
	lackOfMany             // it says that a category's items take none
)

func rolesOf(d *datasets.Dataset) []role {
	dict, recipe := d.Dictionary(), d.Recipe()
	roles := make([]role, len(dict))
	for item, name := range dict {
		if !d.Added(datasets.Item(item)) {
			continue
		}
		if roles[item] = summary; (datasets.Recipe{With: recipe.With}).Adds(name) {
			roles[item] = label
		}
		for i, absent := range recipe.Absent {
			if (datasets.Recipe{Absent: recipe.Absent[i : i+1]}).Adds(name) {
				other, ok := dict.Item(absent)
				if roles[item] = lack; ok && d.Added(other) {
					roles[item] = lackOfMany
				}
			}
		}
	}
	return roles
}

// Testable reports whether chance is known for two items meeting more often, or, if
// apart, less. It is not where they are tied by construction, nor where the room that
// a whole category takes up would pass for an association.
func (s *Strata) Testable(x, y datasets.Item, apart bool) bool {
	a, b := min(s.roles[x], s.roles[y]), max(s.roles[x], s.roles[y])
	switch {
	case s.Data.Related(x, y):
		return false
	case !s.Sized || a == label || b == label:
		return true
	case apart:
		return b == plain
	}
	lacks := func(r role) bool { return r == lack || r == lackOfMany }
	return lacks(a) == lacks(b) || b == lack
}

// makesRoom reports whether one item is the lack of a rival of the other, which
// alone makes the two meet more often in transactions of one size.
func (s *Strata) makesRoom(x, y datasets.Item) bool {
	return s.Sized && min(s.roles[x], s.roles[y]) == plain && max(s.roles[x], s.roles[y]) == lack
}

// odds returns the odds that a test of testable items is made against in a stratum.
func (s *Strata) odds(stratum uint32, t *Test) float64 {
	switch {
	case t.Apart && s.Sized && s.roles[t.X] == plain && s.roles[t.Y] == plain:
		return s.rivalry[stratum]
	case t.rivalry != nil:
		return 1 / t.rivalry[stratum]
	}
	return 1
}
