package antecedents

import (
	"cmp"
	"context"
	"iter"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/sets"
)

// A ShortRecommender applies listed rules to baskets. It suits short rules,
// which are few and need no lattice. It is safe for concurrent use.
type ShortRecommender struct {
	// The antecedents form a tree, in which each adds a higher item to its parent.
	children map[branch]int
	nodes    []antecedentNode
}

type branch struct {
	parent int
	item   datasets.Item
}

type antecedentNode struct {
	rules      []Rule
	items      []datasets.Item // beside rules: their consequents
	isExtended bool
}

// NewShortRecommender returns a recommender for those of the rules that have one
// item as their consequent; Options.MaxConsequent spares finding the others.
func NewShortRecommender(ctx context.Context, rules iter.Seq2[Rule, error]) (*ShortRecommender, error) {
	s := &ShortRecommender{map[branch]int{}, make([]antecedentNode, 1)}
	var y []datasets.Item
	for r, err := range rules {
		if err = cmp.Or(err, job.Err(ctx)); err != nil {
			return nil, err
		}
		if y = r.AppendConsequent(y[:0]); len(y) == 1 {
			n := s.node(r.Antecedent())
			n.rules, n.items = append(n.rules, r), append(n.items, y[0])
		}
	}
	return s, nil
}

// node returns the node of an antecedent, which it adds if need be.
func (s *ShortRecommender) node(antecedent []datasets.Item) *antecedentNode {
	at := 0
	for _, item := range antecedent {
		child, ok := s.children[branch{at, item}]
		if !ok {
			child, s.nodes = len(s.nodes), append(s.nodes, antecedentNode{})
			s.children[branch{at, item}], s.nodes[at].isExtended = child, true
		}
		at = child
	}
	return &s.nodes[at]
}

// Recommend returns, for each item that the basket lacks, the first rule in the
// order of Compare that leads to it from the basket's items. Rules come by
// falling confidence, then falling count, then by item. top, unless 0, limits
// their number.
func (s *ShortRecommender) Recommend(basket []datasets.Item, top int) []Rule {
	basket = sets.Union(basket, nil)
	best := map[datasets.Item]Rule{}
	var descend func(at int, later []datasets.Item)
	descend = func(at int, later []datasets.Item) {
		n := &s.nodes[at]
		for i, item := range n.items {
			if old, ok := best[item]; ok && Compare(n.rules[i], old) < 0 || !ok && !sets.Has(basket, item) {
				best[item] = n.rules[i]
			}
		}
		for i := 0; n.isExtended && i < len(later); i++ {
			if child, ok := s.children[branch{at, later[i]}]; ok {
				descend(child, later[i+1:])
			}
		}
	}
	descend(0, basket)
	var rules []Rule
	for _, item := range bestItems(best, top) {
		rules = append(rules, best[item])
	}
	return rules
}
