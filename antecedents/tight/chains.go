package tight

// chains lets a search pass over the stretches of a graph that offer no choice:
// vertices with a single edge out, whose cost is not negative.
type chains struct {
	*adjacency
	// leap is a vertex further along the chain, or at its end the vertex itself.
	// The lengths of leaps are skew-binary (Myers, 1983), so any place on a chain
	// is a logarithmic number of leaps and edges away.
	leap []uint32
	rest []float64 // the cost to the end
}

// findChains takes the vertices in post-order. A cycle is cut where that meets it.
func (a *adjacency) findChains(order []uint32) *chains {
	c := &chains{a, make([]uint32, a.len()), make([]float64, a.len())}
	depth := make([]uint32, a.len()) // 1 at an end, and 0 before a vertex is met
	for _, u := range order {
		heads, costs := a.out(u)
		if len(heads) != 1 || costs[0] < 0 || depth[heads[0]] == 0 {
			c.leap[u], depth[u] = u, 1
			continue
		}
		v := heads[0]
		c.leap[u], c.rest[u], depth[u] = v, c.rest[v]+costs[0], depth[v]+1
		if far := c.leap[v]; depth[v]-depth[far] == depth[far]-depth[c.leap[far]] {
			c.leap[u] = c.leap[far]
		}
	}
	return c
}

// last returns the last vertex on the chain from v that is within reach, or v.
func (c *chains) last(v uint32, within func(uint32) bool) uint32 {
	for c.leap[v] != v {
		switch next := c.heads[c.starts[v]]; {
		case within(c.leap[v]):
			v = c.leap[v]
		case within(next):
			v = next
		default:
			return v
		}
	}
	return v
}

// fallsShort reports whether every path from root that is within the bound stays
// on its chain, and surely leaves room for an edge of cost entry before it.
func (c *chains) fallsShort(root uint32, entry, bound float64) bool {
	rounding := 1e-7 * (c.rest[root] + bound)
	v := c.last(root, func(v uint32) bool { return c.rest[root]-c.rest[v] <= bound+rounding })
	return c.leap[v] != v && entry+c.rest[root]-c.rest[v]+rounding <= bound
}
