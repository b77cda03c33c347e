package tight

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/words"
)

// A Weighted is an acyclic graph in which each edge costs the difference between
// the weights of its ends, so that all paths between two vertices cost the same.
type Weighted struct {
	adjacency
	weights  []float64
	counts   []uint32 // nil on a bare graph
	order    []uint32 // successors first
	closest  []uint32 // predecessor
	entry    []float64
	farthest []uint32 // the heaviest vertex that each leads to
	smallest float64
}

// Weighted recovers vertex weights from the costs. It fails, naming the place,
// on a cycle, a negative cost, or costs that no weights explain. Vertices keep
// their numbers.
func (g *Graph) Weighted() (*Weighted, error) {
	const remedy = "tight pairs need costs that are differences of vertex weights, so ask for tight paths instead (taut paths)"
	order, cycle := g.postorder(nil)
	if cycle != nil {
		return nil, fmt.Errorf("the graph has the cycle %s; %s", g.spell(cycle), remedy)
	}
	w := &Weighted{adjacency: g.adjacency, weights: g.spread(order), order: order}
	for u := range uint32(g.len()) {
		heads, costs := g.out(u)
		for i, v := range heads {
			from, to, other := words.Quote(g.names[u]), "", w.weights[v]-w.weights[u]
			if costs[i] >= 0 && math.Abs(other-costs[i]) <= 1e-9*costs[i]+1e-12*(math.Abs(w.weights[u])+math.Abs(w.weights[v])) {
				continue
			}
			if to = words.Quote(g.names[v]); costs[i] < 0 {
				return nil, fmt.Errorf("the edge from %s to %s has a negative cost; %s", from, to, remedy)
			}
			return nil, fmt.Errorf("two routes disagree at %s: the edge from %s costs %v, but the other edges put the two %.10g apart; %s", to, from, costs[i], other, remedy)
		}
	}
	w.prepare()
	return w, nil
}

// spread gives weight 0 to a source of each component, and weights to the rest
// along a spanning tree, following edges both ways.
func (g *Graph) spread(order []uint32) []float64 {
	type arc struct {
		to   uint32
		cost float64
	}
	back := make([][]arc, g.len())
	for u := range uint32(g.len()) {
		heads, costs := g.out(u)
		for i, v := range heads {
			back[v] = append(back[v], arc{u, -costs[i]})
		}
	}
	weights, seen := make([]float64, g.len()), make([]bool, g.len())
	var queue []uint32
	reach := func(v uint32, weight float64) {
		if !seen[v] {
			seen[v], weights[v], queue = true, weight, append(queue, v)
		}
	}
	for _, source := range slices.Backward(order) {
		for reach(source, 0); len(queue) > 0; queue = queue[1:] {
			u := queue[0]
			heads, costs := g.out(u)
			for i, v := range heads {
				reach(v, weights[u]+costs[i])
			}
			for _, a := range back[u] {
				reach(a.to, weights[u]+a.cost)
			}
		}
	}
	return weights
}

// Counted is a graph whose vertices have counts that fall along every edge,
// such as a *lattice.Lattice.
type Counted interface {
	Len() int
	Count(v uint32) int
	// Successors have higher numbers than v, and come by falling count.
	Successors(v uint32) []uint32
}

// NewCounted returns g with the weights log2(Count(0) / Count(v)).
func NewCounted(ctx context.Context, g Counted) (*Weighted, error) {
	edges := 0
	for v := range uint32(g.Len()) {
		edges += len(g.Successors(v))
	}
	if err := job.Reserve(ctx, 12*int64(edges)+40*int64(g.Len())); err != nil {
		return nil, err
	}
	w := &Weighted{adjacency: adjacency{[]uint32{0}, make([]uint32, 0, edges), make([]float64, 0, edges)}, counts: []uint32{}}
	for v := range uint32(g.Len()) {
		w.counts, w.order = append(w.counts, uint32(g.Count(v))), append(w.order, uint32(g.Len())-1-v)
		w.weights = append(w.weights, math.Log2(float64(g.Count(0))/float64(g.Count(v))))
	}
	for u := range uint32(g.Len()) {
		for _, v := range g.Successors(u) {
			w.heads, w.costs = append(w.heads, v), append(w.costs, w.weights[v]-w.weights[u])
		}
		w.starts = append(w.starts, uint32(len(w.heads)))
	}
	w.prepare()
	return w, job.Err(ctx)
}

func (w *Weighted) prepare() {
	w.closest, w.entry = w.nearest()
	w.smallest, w.farthest = w.smallestCost(), make([]uint32, w.len())
	for _, u := range w.order {
		w.farthest[u] = u
		heads, _ := w.out(u)
		for _, v := range heads {
			if w.weights[w.farthest[v]] > w.weights[w.farthest[u]] {
				w.farthest[u] = w.farthest[v]
			}
		}
	}
}

// Span returns the cost of the dearest path. No higher bound changes the pairs.
func (w *Weighted) Span() (span float64) {
	for u, v := range w.farthest {
		span = max(span, w.weights[v]-w.weights[u])
	}
	return span
}
