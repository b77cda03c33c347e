package antecedents

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/lattice"
)

// A Recommender applies every valid rule to baskets, without listing the rules.
// It is safe for concurrent use.
type Recommender struct {
	l          *lattice.Lattice
	confidence Confidence
	offers     []atomic.Pointer[[]offer] // by vertex; filled in when first needed
}

// An offer is an item that follows from a closed set with enough confidence,
// and the closure of the two.
type offer struct {
	item datasets.Item
	to   lattice.Vertex
}

// NewRecommender returns a recommender for the rules of l that reach the confidence.
func NewRecommender(l *lattice.Lattice, confidence Confidence) (*Recommender, error) {
	confidence, err := confidence.orDefault()
	return &Recommender{l, confidence, make([]atomic.Pointer[[]offer], l.Len())}, err
}

// Recommend returns, for each item that the basket lacks, the best valid rule
// that leads to it from some of the basket's items (at least one). Rules come by
// falling confidence, then falling count, then by item. top, unless 0, limits
// their number. The time follows the number of closed sets that the basket meets.
func (r *Recommender) Recommend(basket []datasets.Item, top int) []Rule {
	l := r.l
	basket = slices.DeleteFunc(sets.Union(basket, nil), func(item datasets.Item) bool { return l.ItemCount(item) < l.MinCount() })
	if len(basket) == 0 {
		return nil
	}
	m := matcher{Recommender: r, basket: basket, best: map[datasets.Item]Rule{}}
	ordered := slices.Clone(basket)
	l.SortItems(ordered)
	if l.ItemCount(ordered[len(ordered)-1]) == l.Transactions() {
		m.consider(0)
	}
	m.descend(0, ordered)

	items := bestItems(m.best, top)
	rules := make([]Rule, len(items))
	for i, item := range items {
		rules[i] = m.best[item]
		have := sets.AppendDiff(nil, basket, sets.AppendDiff(nil, basket, l.Items(rules[i].from)))
		fewest, _ := l.SmallestGenerator(have)
		if len(fewest) == 0 {
			fewest = have[:1]
		}
		rules[i].sides = &sides{antecedent: fewest, consequent: items[i : i+1]}
	}
	return rules
}

// bestItems returns the items with the best rules, up to top of them unless that is 0.
func bestItems(best map[datasets.Item]Rule, top int) []datasets.Item {
	items := make([]datasets.Item, 0, len(best))
	for item := range best {
		items = append(items, item)
	}
	slices.SortFunc(items, func(a, b datasets.Item) int { return cmp.Or(compareCounts(best[a], best[b]), cmp.Compare(a, b)) })
	if top > 0 && top < len(items) {
		items = items[:top]
	}
	return items
}

type matcher struct {
	*Recommender
	basket []datasets.Item
	best   map[datasets.Item]Rule
	stack  []datasets.Item
}

// descend meets each closure of u plus some of the items once.
func (m *matcher) descend(u lattice.Vertex, items []datasets.Item) {
	l, base := m.l, len(m.stack)
	for _, item := range slices.Backward(items) { // Backward, so that the later ones are known to be frequent.
		v, ok := l.Extend(u, item)
		if !ok || v == u {
			continue
		}
		later := m.stack[base:]
		// If it brings in an earlier item of the basket, it is met from that one.
		if len(l.Items(v)) == len(l.Items(u))+1 || !slices.ContainsFunc(l.Items(v), func(x datasets.Item) bool {
			return x != item && sets.Has(m.basket, x) && !sets.Has(l.Items(u), x) && !slices.Contains(later, x)
		}) {
			m.consider(v)
			m.descend(v, later)
		}
		m.stack = slices.Insert(m.stack, base, item)
	}
	m.stack = m.stack[:base]
}

func (m *matcher) consider(u lattice.Vertex) {
	for _, o := range m.offersOf(u) {
		if sets.Has(m.basket, o.item) {
			continue
		}
		r := between(m.l, u, o.to, nil)
		if old, ok := m.best[o.item]; !ok || cmp.Or(compareCounts(r, old), sets.Compare(r.Antecedent(), old.Antecedent())) < 0 {
			m.best[o.item] = r
		}
	}
}

// offersOf returns the offers of u. Any beyond its own items is an offer of one
// of its successors too, since less is asked of those.
func (r *Recommender) offersOf(u lattice.Vertex) []offer {
	if known := r.offers[u].Load(); known != nil {
		return *known
	}
	l, floor := r.l, r.confidence.need(r.l.Count(u))
	var offers []offer
	for _, item := range l.Items(u) {
		offers = append(offers, offer{item, u})
	}
	for _, v := range l.Successors(u) {
		if l.Count(v) < floor {
			break
		}
		for _, o := range r.offersOf(v) {
			if l.Count(o.to) >= floor && !sets.Has(l.Items(u), o.item) {
				offers = append(offers, o)
			}
		}
	}
	slices.SortFunc(offers, func(a, b offer) int { return cmp.Or(cmp.Compare(a.item, b.item), l.Count(b.to)-l.Count(a.to)) })
	offers = slices.Clone(slices.CompactFunc(offers, func(a, b offer) bool { return a.item == b.item }))
	r.offers[u].Store(&offers)
	return offers
}
