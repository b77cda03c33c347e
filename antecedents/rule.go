package antecedents

import (
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/lattice"
)

// A Rule says that transactions with its antecedent tend to have its consequent
// too. The two sides share no item. A Rule is a small handle on its lattice, and
// may be kept and copied freely.
type Rule struct {
	l        *lattice.Lattice
	from, to lattice.Vertex // the closures of the antecedent, and of both sides
	sides    *sides         // nil for the rule from → to∖from
}

type sides struct {
	antecedent []datasets.Item
	consequent []datasets.Item // nil for the rest of to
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
	return Rule{l, from, to, &sides{x, y}}, true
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
	if r.sides != nil {
		return r.sides.antecedent
	}
	return r.l.Items(r.from)
}

// Consequent returns the items on the right, rising, in a new slice.
func (r Rule) Consequent() []datasets.Item { return r.AppendConsequent(nil) }

// AppendConsequent is Consequent that appends to dst.
func (r Rule) AppendConsequent(dst []datasets.Item) []datasets.Item {
	if r.sides != nil && r.sides.consequent != nil {
		return append(dst, r.sides.consequent...)
	}
	return sets.AppendAdded(dst, r.l.Items(r.to), r.Antecedent())
}

// Closures returns the closure of the antecedent, and that of both sides. They
// are equal when the rule is an implication, which has no exception.
func (r Rule) Closures() (antecedent, both lattice.Vertex) { return r.from, r.to }

// AntecedentCount returns the number of transactions that have the antecedent.
func (r Rule) AntecedentCount() int { return r.l.Count(r.from) }

// Count returns the number of transactions that have both sides.
func (r Rule) Count() int { return r.l.Count(r.to) }

// ConsequentCount looks up the number of transactions that have the consequent.
func (r Rule) ConsequentCount() int {
	var buffer [64]datasets.Item
	v, _ := r.l.Closure(r.AppendConsequent(buffer[:0]))
	return r.l.Count(v)
}

// Confidence returns Count / AntecedentCount.
func (r Rule) Confidence() float64 { return float64(r.Count()) / float64(r.AntecedentCount()) }

// Short returns the rule with its antecedent cut down to the fewest items that
// pick out the same transactions. Its consequent and counts are unchanged.
func (r Rule) Short() Rule {
	items, _ := r.l.SmallestGenerator(r.Antecedent())
	if len(items) < len(r.Antecedent()) {
		r.sides = &sides{items, r.Consequent()}
	}
	return r
}

// String returns the rule with its counts: "gin, limes → tonic (20 of 21)".
func (r Rule) String() string {
	if r.l == nil { // It came with an error.
		return "(no rule)"
	}
	dict := r.l.Dictionary()
	left := strings.Join(dict.Names(r.Antecedent()), ", ")
	if left == "" {
		left = "(any transaction)"
	}
	return fmt.Sprintf("%s → %s (%d of %d)", left, strings.Join(dict.Names(r.Consequent()), ", "), r.Count(), r.AntecedentCount())
}

// Compare orders the rules of one lattice totally: by falling confidence, then
// falling count, then by antecedent and consequent, the shorter first.
func Compare(a, b Rule) int {
	if d := compareCounts(a, b); d != 0 {
		return d
	}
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
