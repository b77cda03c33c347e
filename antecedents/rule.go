package antecedents

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/count"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/lattice"
)

// A Rule says that transactions with its antecedent tend to have its consequent
// too. The two sides share no item. A Rule is a small handle on its lattice, or
// on counts taken from the data, and may be kept and copied freely.
type Rule struct { // With a fifth field, Go would no longer keep one in registers.
	l     *lattice.Lattice // nil if it rests on counts
	sides *sides           // nil for the rule from → to∖from
	ends
	counts
}

// ends place a rule in what it rests on. In a lattice they are the closures of
// the antecedent and of both sides, and in a count.Table the two sides. With
// neither, to is the count of the consequent.
type ends struct{ from, to uint32 }

type counts struct{ antecedent, both uint32 }

type sides struct {
	antecedent []datasets.Item
	consequent []datasets.Item // nil for the rest of to
	source     *count.Source   // nil on a lattice; if it has a Table, that holds the items
}

// between returns a rule of a lattice.
func between(l *lattice.Lattice, from, to lattice.Vertex, s *sides) Rule {
	return Rule{l, s, ends{from, to}, counts{uint32(l.Count(from)), uint32(l.Count(to))}}
}

// Counted returns the rule with those counts and those rising sides, which it
// keeps. It serves other packages of this module, and cannot be called from outside.
func Counted(source *count.Source, antecedent, consequent []datasets.Item, antecedentCount, consequentCount, both int) Rule {
	return Rule{nil, &sides{antecedent, consequent, source}, ends{to: uint32(consequentCount)}, counts{uint32(antecedentCount), uint32(both)}}
}

// HasLattice reports whether the rule comes from a lattice. If not, it has no
// Closures, cannot be explained, and lacks the measures that need a lattice.
func (r Rule) HasLattice() bool { return r.l != nil }

// numbered returns the table that holds the rule's sides, or nil.
func (r Rule) numbered() *count.Table {
	if r.l != nil {
		return nil
	}
	return r.sides.source.Table
}

func (r Rule) transactions() int {
	if r.l == nil {
		return r.sides.source.Total
	}
	return r.l.Transactions()
}

// NewRule returns the rule with those sides, less any consequent items that the
// antecedent has. It reports false if the two together are not frequent.
func NewRule(l *lattice.Lattice, antecedent, consequent []datasets.Item) (Rule, bool) {
	x := sets.Union(antecedent, nil)
	y := sets.AppendDiff([]datasets.Item{}, sets.Union(consequent, nil), x)
	to, ok := l.Closure(slices.Concat(x, y))
	if !ok {
		return Rule{}, false
	}
	from, _ := l.Closure(x)
	return between(l, from, to, &sides{antecedent: x, consequent: y}), true
}

// A maker makes one worker's rules, with few allocations.
type maker struct {
	items mem.Slab[datasets.Item]
	sides mem.Slab[sides]
}

// copy returns lasting sides.
func (m *maker) copy(antecedent, consequent []datasets.Item) *sides {
	s := &m.sides.Take(1)[0]
	if s.antecedent = m.items.Clone(antecedent); consequent != nil {
		s.consequent = m.items.Clone(consequent)
	}
	return s
}

// Antecedent returns the items on the left, rising. There may be none: the rule
// then speaks of any transaction. The caller must not change them.
func (r Rule) Antecedent() []datasets.Item {
	if t := r.numbered(); t != nil {
		return t.Items(r.from)
	}
	if r.sides != nil {
		return r.sides.antecedent
	}
	return r.l.Items(r.from)
}

// Consequent returns the items on the right, rising, in a new slice.
func (r Rule) Consequent() []datasets.Item { return r.AppendConsequent(nil) }

// AppendConsequent is Consequent that appends to dst.
func (r Rule) AppendConsequent(dst []datasets.Item) []datasets.Item {
	if t := r.numbered(); t != nil {
		return append(dst, t.Items(r.to)...)
	}
	if r.l == nil || r.sides != nil && r.sides.consequent != nil {
		return append(dst, r.sides.consequent...)
	}
	return sets.AppendAdded(dst, r.l.Items(r.to), r.Antecedent())
}

// Closures returns the closure of the antecedent, and that of both sides. They
// are equal when the rule is an implication, which has no exception. Both are 0
// for a rule that has no lattice.
func (r Rule) Closures() (antecedent, both lattice.Vertex) {
	if r.l == nil {
		return 0, 0
	}
	return r.from, r.to
}

// AntecedentCount returns the number of transactions that have the antecedent.
func (r Rule) AntecedentCount() int { return int(r.antecedent) }

// Count returns the number of transactions that have both sides.
func (r Rule) Count() int { return int(r.both) }

// ConsequentCount looks up the number of transactions that have the consequent.
func (r Rule) ConsequentCount() int {
	if t := r.numbered(); t != nil {
		return t.Count(r.to)
	}
	if r.l == nil {
		return int(r.to)
	}
	var buffer [64]datasets.Item
	v, _ := r.l.Closure(r.AppendConsequent(buffer[:0]))
	return r.l.Count(v)
}

// Confidence returns Count / AntecedentCount.
func (r Rule) Confidence() float64 { return float64(r.Count()) / float64(r.AntecedentCount()) }

// Short returns the rule with its antecedent cut down to the fewest items that
// pick out the same transactions. Its consequent and counts are unchanged.
func (r Rule) Short() Rule {
	if r.l == nil {
		return r.shortByCounts()
	}
	items, _ := r.l.SmallestGenerator(r.Antecedent())
	if len(items) < len(r.Antecedent()) {
		r.sides = &sides{antecedent: items, consequent: r.Consequent()}
	}
	return r
}

// String returns the rule with its counts: "gin, limes → tonic (20 of 21)".
func (r Rule) String() string {
	var dict datasets.Dictionary
	switch {
	case r.l != nil:
		dict = r.l.Dictionary()
	case r.sides != nil:
		dict = r.sides.source.Dictionary
	default: // It came with an error.
		return "(no rule)"
	}
	left := strings.Join(dict.Names(r.Antecedent()), ", ")
	if left == "" {
		left = "(any transaction)"
	}
	return fmt.Sprintf("%s → %s (%d of %d)", left, strings.Join(dict.Names(r.Consequent()), ", "), r.Count(), r.AntecedentCount())
}

// Compare orders the rules of one dataset totally: by falling confidence, then
// falling count, then by antecedent and consequent, the shorter first.
func Compare(a, b Rule) int {
	if d := compareCounts(a, b); d != 0 {
		return d
	}
	if a.sides == b.sides && a.numbered() != nil {
		return cmp.Compare(uint64(a.from)<<32|uint64(a.to), uint64(b.from)<<32|uint64(b.to))
	}
	return compareSides(a, b)
}

func compareSides(a, b Rule) int {
	if d := sets.Compare(a.Antecedent(), b.Antecedent()); d != 0 {
		return d
	}
	var x, y [64]datasets.Item
	return sets.Compare(a.AppendConsequent(x[:0]), b.AppendConsequent(y[:0]))
}

func compareCounts(a, b Rule) int {
	if d := int64(b.Count())*int64(a.AntecedentCount()) - int64(a.Count())*int64(b.AntecedentCount()); d != 0 {
		return int(d>>63) | 1
	}
	return b.Count() - a.Count()
}
