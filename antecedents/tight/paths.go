package tight

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/words"
)

// maxLength bounds the vertices in one path, which a cheap cycle makes long.
const maxLength = 50_000_000

// A Path is a walk along edges; it may pass a vertex more than once.
type Path struct {
	Vertices []int
	Cost     float64
}

// Paths yields the tight paths of the paper's Definition 1, by first vertex,
// with the tolerance of Cost. It holds only the current path in memory, and the
// caller may keep each. Costs may be zero or negative, but a cycle that costs
// 0 or less is an error, which comes before any path. An error ends the sequence.
func (g *Graph) Paths(ctx context.Context, bound float64, opts Options) iter.Seq2[Path, error] {
	return func(yield func(Path, error) bool) {
		j, err := Cost(bound).judge(g.smallestCost(), nil)
		order, _ := g.postorder(nil)
		var least, most []float64
		if err == nil {
			least, most, err = g.reach(ctx, order)
		}
		if err != nil {
			yield(Path{}, err)
			return
		}
		_, entry := g.nearest()
		chains, negative := g.findChains(order), slices.ContainsFunc(least, func(c float64) bool { return c < 0 })
		stage := job.Begin(ctx, "finding tight paths", "paths", 0)
		var w walk
		var root uint32
		stopped := false
		// A prefix is worth going on with if some continuation ends within the
		// bound, and some leaves no room for an edge before the root.
		promising := func(v uint32, d float64) bool {
			const rounding = 1e-9
			return j.within(root, v, d+least[v]*(1+rounding)) && !j.within(root, v, entry[root]+d+most[v]*(1+rounding))
		}
		arrive := func(v uint32, d float64) bool {
			_, costs := g.out(v)
			switch {
			case !j.within(root, v, d), j.within(root, v, entry[root]+d), len(costs) > 0 && j.within(root, v, d+costs[0]):
			case len(w.path) == 1 && !opts.Singletons:
			case stage.Add(1) > int64(opts.MaxPaths) && opts.MaxPaths > 0:
				err = fmt.Errorf("%w: there are more than %s tight paths; lower the bound, or raise --max-paths", ErrLimit, words.Number(opts.MaxPaths))
			default:
				p := Path{make([]int, len(w.path)), d}
				for i, f := range w.path {
					p.Vertices[i] = int(f.vertex)
				}
				stopped = !yield(p, nil)
			}
			return err == nil && !stopped
		}
		for ; int(root) < g.len() && err == nil && !stopped; root++ {
			if !negative && chains.fallsShort(root, entry[root], j.below) {
				continue
			}
			if failed := w.run(ctx, &g.adjacency, root, promising, arrive); failed != nil {
				err = failed
			}
		}
		if err != nil {
			yield(Path{}, err)
		}
	}
}

// A walk is Algorithm 2's search over all paths from a root. The paper keeps a
// tree of every path tried; in strict depth-first order only the branch to the
// current vertex is ever needed, and that is all we keep.
type walk struct {
	path  []frame
	ticks int
}

type frame struct {
	vertex, edge uint32 // edge is the next to try
	cost         float64
}

// run calls arrive at the end of each path whose prefixes are all promising,
// until it returns false.
func (w *walk) run(ctx context.Context, g *adjacency, root uint32, promising, arrive func(v uint32, d float64) bool) error {
	w.path = append(w.path[:0], frame{root, g.starts[root], 0})
	for more := arrive(root, 0); more && len(w.path) > 0; {
		if w.ticks++; w.ticks%4096 == 0 && ctx.Err() != nil {
			return job.Err(ctx)
		}
		top := &w.path[len(w.path)-1]
		if top.edge == g.starts[top.vertex+1] {
			w.path = w.path[:len(w.path)-1]
			continue
		}
		v, d := g.heads[top.edge], top.cost+g.costs[top.edge]
		if top.edge++; !promising(v, d) {
			continue
		}
		if len(w.path) == maxLength {
			return fmt.Errorf("%w: a path has over %s vertices; lower the bound", ErrLimit, words.Number(maxLength))
		}
		w.path = append(w.path, frame{v, g.starts[v], d})
		more = arrive(v, d)
	}
	return nil
}

// byPaths finds tight pairs as the ends of tight paths.
func (s *search) byPaths(root uint32) {
	within := func(v uint32, d float64) bool { return s.within(root, v, d) }
	err := s.walk.run(s.ctx, &s.adjacency, root, within, func(v uint32, d float64) bool {
		heads, costs := s.out(v)
		if (len(heads) == 0 || !within(heads[0], d+costs[0])) && s.leftTight(root, v, d) && s.seen[v] != root+1 {
			s.seen[v] = root + 1
			s.report(root, v)
		}
		return s.err == nil
	})
	if err != nil {
		s.err = err
	}
}

// reach returns the least and the greatest cost of a walk from each vertex, the
// empty one included. It fails on a cycle that costs 0 or less.
func (g *Graph) reach(ctx context.Context, order []uint32) (least, most []float64, err error) {
	most = make([]float64, g.len())
	for v := range most {
		most[v] = math.Inf(1) // It is still so when seen from a cycle through v.
	}
	for _, u := range order {
		heads, costs := g.out(u)
		dearest := 0.0
		for i, v := range heads {
			dearest = max(dearest, costs[i]+most[v])
		}
		most[u] = dearest
	}
	least, cycle, err := g.cheapest(ctx, order)
	if cycle != nil {
		err = fmt.Errorf("the cycle %s costs 0 or less in all, so paths within any bound can circle it for ever; make its total cost positive", g.spell(cycle))
	}
	return least, most, err
}

// cheapest is Bellman-Ford. In this order, one sweep settles an acyclic graph.
func (g *Graph) cheapest(ctx context.Context, order []uint32) (least []float64, cycle []uint32, err error) {
	least = make([]float64, g.len())
	// gain is by how much an edge improves on the best walk from u so far.
	gain := func(u, edge uint32) (by, rounding float64) {
		c, rest := g.costs[edge], least[g.heads[edge]]
		return least[u] - c - rest, 1e-13 * (math.Abs(c) - rest - least[u])
	}
	for changed := true; changed && cycle == nil; {
		if changed = false; ctx.Err() != nil {
			return nil, nil, job.Err(ctx)
		}
		for _, u := range order {
			for edge := g.starts[u]; edge < g.starts[u+1]; edge++ {
				if by, rounding := gain(u, edge); by > rounding {
					least[u], changed = g.costs[edge]+least[g.heads[edge]], true
				}
			}
		}
		// The gains round a cycle add up to minus its cost. So a cycle of edges
		// that lose nothing costs 0 or less, and in the end any such cycle is one.
		_, cycle = g.postorder(func(u, edge uint32) bool {
			by, rounding := gain(u, edge)
			return by >= -10*rounding
		})
	}
	return least, cycle, nil
}
