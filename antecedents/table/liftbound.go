package table

import (
	"sync"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/lattice"
)

// A liftBound tells, with no look-up of the consequent, that a rule cannot be
// among the top. Lift is N·s(XY) / (s(X)·s(Y)), and s(Y) is at least s(XY). It is
// also at least N less the transactions that lack each of its items, which
// settles most rules of dense data.
type liftBound struct {
	n     float64
	l     *lattice.Lattice // may be nil
	lacks func() []uint64  // by vertex: for each of its items, the transactions without it
}

// newLiftBound returns nil unless the table is ranked by lift.
func (t *Table) newLiftBound() *liftBound {
	if t.sort == nil || t.sort.Name != "lift" {
		return nil
	}
	l := t.source.Lattice
	return &liftBound{float64(t.source.Transactions), l, sync.OnceValue(func() []uint64 {
		lacks := make([]uint64, l.Len())
		for v := range lacks {
			items, have := l.Items(lattice.Vertex(v)), 0
			for _, item := range items {
				have += l.ItemCount(item)
			}
			lacks[v] = uint64(len(items)*l.Transactions() - have)
		}
		return lacks
	})}
}

// mayReach reports false only if the lift of r is below bar. The sums for the
// second bound are made once a worker has seen enough rules to pay for them.
func (b *liftBound) mayReach(r antecedents.Rule, bar float64, seen int) bool {
	bar *= (1 - 1e-12) * float64(r.AntecedentCount())
	if b.n < bar {
		return false
	}
	if !r.HasLattice() || seen < b.l.Len()/8 {
		return true
	}
	u, v := r.Closures()
	if len(r.Antecedent()) != len(b.l.Items(u)) { // The consequent may have items of u.
		return true
	}
	lacks := b.lacks()
	return b.n*float64(r.Count()) >= bar*(b.n-float64(lacks[v]-lacks[u]))
}
