package report

import (
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/lattice"
)

const (
	// wholeLattice is the most closed sets for which every edge is sent.
	wholeLattice = 3000
	// Of a larger lattice, the page gets the ends of its rules and, while it has
	// fewer than maxVertices, the nearest few neighbours of each.
	maxVertices = 40_000
	neighbours  = 3
)

// A vertex is a closed set: its place among the sets, its count, the count of
// its nearest predecessor and successor (0 for none), how many it has of each,
// and then those sent, as a number of predecessors, those, and the successors.
type vertex []int

// A graph numbers the sets and vertices that the page needs.
type graph struct {
	l        *lattice.Lattice
	d        *data
	sets     map[string]int
	vertices map[lattice.Vertex]int
	order    []lattice.Vertex
}

func newGraph(l *lattice.Lattice, d *data) *graph {
	g := &graph{l: l, d: d, sets: map[string]int{}, vertices: map[lattice.Vertex]int{}}
	if d.Whole = l != nil && l.Len() <= wholeLattice; d.Whole {
		for v := range lattice.Vertex(l.Len()) {
			g.vertex(v)
		}
	}
	return g
}

func (g *graph) set(items []datasets.Item) int {
	key := setKey(items)
	n, ok := g.sets[key]
	if !ok {
		n = len(g.sets)
		g.sets[key], g.d.Sets = n, append(g.d.Sets, append([]uint32{}, items...))
	}
	return n
}

func (g *graph) vertex(v lattice.Vertex) int {
	n, ok := g.vertices[v]
	if !ok {
		n = len(g.order)
		g.vertices[v], g.order = n, append(g.order, v)
	}
	return n
}

// implied stands for a side that follows from a rule's vertices: the items of the
// first as the antecedent, and the rest of the second's as the consequent.
const implied = -1

// place returns the numbers of a rule's sets and vertices. With no lattice, the
// vertices are the rule's own itemsets, and have no neighbours.
func (g *graph) place(r antecedents.Rule) (antecedent, consequent, from, to int) {
	x, y := r.Antecedent(), r.Consequent()
	if g.l == nil {
		both := slices.Concat(x, y)
		slices.Sort(both)
		return implied, implied, g.lone(x, r.AntecedentCount()), g.lone(both, r.Count())
	}
	u, v := r.Closures()
	antecedent, consequent = implied, implied
	if len(x) < len(g.l.Items(u)) {
		antecedent = g.set(x)
	}
	if len(x)+len(y) < len(g.l.Items(v)) {
		consequent = g.set(y)
	}
	return antecedent, consequent, g.vertex(u), g.vertex(v)
}

// lone numbers a vertex that is in no lattice. There is then one for each set.
func (g *graph) lone(items []datasets.Item, count int) int {
	n := g.set(items)
	if n == len(g.d.Vertices) {
		g.d.Vertices = append(g.d.Vertices, vertex{n, count, 0, 0, 0, 0, 0})
	}
	return n
}

// link writes the vertices out, once the ends of all rules are known.
func (g *graph) link() {
	l, ends := g.l, len(g.order)
	for i := 0; i < len(g.order); i++ {
		v := g.order[i]
		below, above := slices.Clone(l.Predecessors(v)), l.Successors(v)
		slices.SortStableFunc(below, func(a, b lattice.Vertex) int { return l.Count(a) - l.Count(b) })
		nearest := func(list []lattice.Vertex) int {
			if len(list) == 0 {
				return 0
			}
			return l.Count(list[0])
		}
		sent := func(list []lattice.Vertex) (numbers []int) {
			for j, w := range list {
				if _, known := g.vertices[w]; !g.d.Whole && (i >= ends || j == neighbours || !known && len(g.order) >= maxVertices) {
					break
				}
				numbers = append(numbers, g.vertex(w))
			}
			return numbers
		}
		down, up := sent(below), sent(above)
		x := vertex{g.set(l.Items(v)), l.Count(v), nearest(below), nearest(above), len(below), len(above), len(down)}
		g.d.Vertices = append(g.d.Vertices, slices.Concat(x, down, up))
	}
}

// setKey returns a map key for a set of items.
func setKey(items []datasets.Item) string {
	key := make([]byte, 0, 4*len(items))
	for _, x := range items {
		key = append(key, byte(x), byte(x>>8), byte(x>>16), byte(x>>24))
	}
	return string(key)
}
