// Package tight implements J. L. Balcázar, "Tight Paths and Tight Pairs in
// Weighted Directed Graphs". A path is tight when its cost is within a bound,
// and one more edge at either end would take it beyond. Where cost depends only
// on the ends, those form a tight pair. The package knows nothing of itemsets.
package tight

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/words"
)

// ErrLimit is matched by the errors that report a result too large to give.
var ErrLimit = job.ErrLimit

// An Edge joins two named vertices.
type Edge struct {
	From, To string
	Cost     float64
}

// A Graph is a directed graph with a cost on each edge. Its vertices are
// numbered from 0, in the byte order of their names.
type Graph struct {
	adjacency
	names []string
}

// adjacency holds each vertex's edges, by rising cost.
type adjacency struct {
	starts []uint32
	heads  []uint32
	costs  []float64
}

func (a *adjacency) len() int { return len(a.starts) - 1 }

func (a *adjacency) out(v uint32) (heads []uint32, costs []float64) {
	lo, hi := a.starts[v], a.starts[v+1]
	return a.heads[lo:hi], a.costs[lo:hi]
}

// NewGraph returns the graph of those edges. An edge may repeat, with the same cost.
func NewGraph(edges []Edge) (*Graph, error) {
	return newGraph(edges, func(i int) string { return fmt.Sprintf("edge %d", i+1) })
}

// newGraph names the place of edge i with where.
func newGraph(edges []Edge, where func(i int) string) (*Graph, error) {
	g := &Graph{}
	for i, e := range edges {
		if math.IsNaN(e.Cost) || math.Abs(e.Cost) > 1e300 {
			return nil, fmt.Errorf("%s: the cost is %v; give a finite number, of at most 1e300", where(i), e.Cost)
		}
		g.names = append(g.names, e.From, e.To)
	}
	slices.Sort(g.names)
	g.names = slices.Clone(slices.Compact(g.names))
	number := make(map[string]uint32, len(g.names))
	for v, name := range g.names {
		number[name] = uint32(v)
	}
	type arc struct {
		from, to uint32
		index    int
	}
	arcs := make([]arc, len(edges))
	for i, e := range edges {
		arcs[i] = arc{number[e.From], number[e.To], i}
	}
	slices.SortFunc(arcs, func(a, b arc) int {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to), a.index-b.index)
	})
	same := func(a, b arc) bool { return a.from == b.from && a.to == b.to }
	for i := 1; i < len(arcs); i++ {
		if a, b := edges[arcs[i-1].index], edges[arcs[i].index]; same(arcs[i-1], arcs[i]) && a.Cost != b.Cost {
			return nil, fmt.Errorf("%s: the edge from %s to %s costs %v here, but %v at %s; keep one",
				where(arcs[i].index), words.Quote(a.From), words.Quote(a.To), b.Cost, a.Cost, where(arcs[i-1].index))
		}
	}
	arcs = slices.CompactFunc(arcs, same)
	slices.SortFunc(arcs, func(a, b arc) int {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(edges[a.index].Cost, edges[b.index].Cost), cmp.Compare(a.to, b.to))
	})
	g.starts = make([]uint32, len(g.names)+1)
	for _, a := range arcs {
		g.starts[a.from+1]++
		g.heads, g.costs = append(g.heads, a.to), append(g.costs, edges[a.index].Cost)
	}
	for v := range g.names {
		g.starts[v+1] += g.starts[v]
	}
	return g, nil
}

// Len returns the number of vertices.
func (g *Graph) Len() int { return len(g.names) }

// Edges returns the number of edges.
func (g *Graph) Edges() int { return len(g.heads) }

// Name returns the name of vertex v.
func (g *Graph) Name(v int) string { return g.names[v] }

// spell writes a cycle for a message.
func (g *Graph) spell(cycle []uint32) string {
	first := slices.Index(cycle, slices.Min(cycle))
	var names []string
	for i := range min(len(cycle), 20) {
		names = append(names, words.Printable(g.names[cycle[(first+i)%len(cycle)]]))
	}
	if len(cycle) > len(names) {
		names = append(names, fmt.Sprintf("… (%d vertices)", len(cycle)))
	}
	return strings.Join(names, " ")
}

// postorder lists the vertices so that each comes after those it leads to,
// cycles aside, and returns one cycle if there is any. Only the edges that
// follow accepts count; nil accepts all.
func (a *adjacency) postorder(follow func(u, edge uint32) bool) (order, cycle []uint32) {
	const fresh, open, closed = 0, 1, 2
	state, next := make([]uint8, a.len()), slices.Clone(a.starts)
	var path []uint32
	for root := range uint32(a.len()) {
		if state[root] == fresh {
			path, state[root] = append(path, root), open
		}
		for len(path) > 0 {
			u := path[len(path)-1]
			edge := next[u]
			if edge == a.starts[u+1] {
				order, path, state[u] = append(order, u), path[:len(path)-1], closed
				continue
			}
			next[u]++
			switch v := a.heads[edge]; {
			case follow != nil && !follow(u, edge):
			case state[v] == fresh:
				path, state[v] = append(path, v), open
			case state[v] == open && cycle == nil:
				cycle = slices.Clone(path[slices.Index(path, v):])
			}
		}
	}
	return order, cycle
}

// nearest returns each vertex's closest predecessor, and the cost from there:
// the paper's d0, which is infinite at a source.
func (a *adjacency) nearest() (predecessor []uint32, cost []float64) {
	predecessor, cost = make([]uint32, a.len()), slices.Repeat([]float64{math.Inf(1)}, a.len())
	for u := range uint32(a.len()) {
		heads, costs := a.out(u)
		for i, v := range heads {
			if costs[i] < cost[v] {
				predecessor[v], cost[v] = u, costs[i]
			}
		}
	}
	return predecessor, cost
}
