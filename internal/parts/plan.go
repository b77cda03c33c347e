package parts

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
)

// A Node is a closed set whose subtree is split. Its rows number their items by
// their place in Ranks.
type Node struct {
	Closed []uint32 // the ranks of its items, but for those in every transaction
	Count  uint32
	Next   uint32   // the rank after the item that led to it
	Ranks  []uint32 // of the other items that are frequent beside it, rising
	Counts []uint32 // beside Ranks
	// Duplicate is set if the closure brought in an earlier item. The set then
	// belongs to another branch, and has no subtree here.
	Duplicate bool
}

// A Task is the subtrees that add one of the items Lo to Hi-1 to a node.
type Task struct {
	*Node
	Lo, Hi uint32
}

// Options say how finely to split.
type Options struct {
	// Parts is the number of parts of about equal work. An item that would fill over
	// half of one is split by its second item.
	Parts int
	// Cells, unless 0, is how many cells of rows a task of several items should get.
	Cells int
	// Counters bounds the counters of one pass, and Passes the passes.
	Counters, Passes int
	// Slight is the work, in cells visited, that does not pay for a further pass.
	Slight float64
}

// A Plan splits a task. While Pending is not 0, it needs a pass over the task's
// rows: give what Count finds to Refine. Its tasks are then dealt into parts.
type Plan struct {
	*Scope
	Options
	// Branches begins with the task that is split. The others are whole subtrees,
	// each after its parent.
	Branches []Branch
	Shares   []Share
	density  float64 // the rows that a count of 1 stands for
	pending  []edge  // to be counted
	survey   bool    // whether that is every edge of the first branch
}

// A Branch is a node of the plan, with the items that may be added to it.
type Branch struct {
	Task
	edge // that leads to it
}

// An edge adds an item to the node of a branch.
type edge struct{ Parent, Item uint32 }

// A Share is a task of the plan. Those of a part are consecutive.
type Share struct {
	Task
	Branch, Part int
}

// NewPlan starts to split a task that has that many rows.
func NewPlan(s *Scope, t Task, rows int, opts Options) *Plan {
	p := &Plan{Scope: s, Options: opts}
	p.Parts = max(p.Parts, 1)
	p.start(t, rows)
	// Where the data dwarfs a table of all pairs, that table is cheap, and often
	// shows that most items of a row are of no use to most of the others.
	table := float64(t.Hi-t.Lo) * float64(len(t.Ranks))
	if cells := p.density * sum(t.Counts); p.Passes > 0 && table > 0 && table <= float64(opts.Counters) && cells >= 2*table && cells*t.length() > p.Slight {
		for item := t.Lo; item < t.Hi; item++ {
			p.pending = append(p.pending, edge{0, item})
		}
		p.survey = true
		return p
	}
	p.advance()
	return p
}

func (p *Plan) start(t Task, rows int) {
	p.Branches = []Branch{{Task: t}}
	p.density = min(1, float64(rows)/max(1, min(float64(t.Count), sum(t.Counts[t.Lo:t.Hi]))))
}

// Settle makes the passes that the plan needs.
func (p *Plan) Settle(ctx context.Context, rows Source, threads int) error {
	for p.Pending() > 0 {
		counts, err := p.Count(ctx, rows, threads)
		if err == nil {
			err = p.Refine(counts)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Pending returns the number of counters in the pass that the plan needs, or 0.
func (p *Plan) Pending() (n int) {
	for _, e := range p.pending {
		n += len(p.Branches[e.Parent].Ranks)
	}
	return n
}

// ErrRows reports a pass over other rows than those that were planned for.
var ErrRows = errors.New("the rows do not add up to the counts of their plan: the data changed between two passes, or some was lost or sent twice")

// Refine takes the sum of the counts of a pass.
func (p *Plan) Refine(counts []uint32) error {
	var found []Branch
	for _, e := range p.pending {
		n := len(p.Branches[e.Parent].Ranks)
		if counts[e.Item] != p.Branches[e.Parent].Counts[e.Item] {
			return ErrRows
		}
		found, counts = append(found, p.branch(e, counts[:n])), counts[n:]
	}
	if p.survey && !p.shortens(found) {
		heavy := p.heavy(p.loads())
		found = slices.DeleteFunc(found, func(b Branch) bool { return !slices.Contains(heavy, b.edge) })
	}
	p.Branches, p.survey = append(p.Branches, found...), false
	p.Passes--
	p.advance()
	return nil
}

// branch follows an edge, given the counts of the parent's items beside it.
func (p *Plan) branch(e edge, counts []uint32) Branch {
	parent := p.Branches[e.Parent]
	n := &Node{Closed: slices.Clone(parent.Closed), Count: parent.Counts[e.Item], Next: parent.Ranks[e.Item] + 1}
	first := 0
	for item, count := range counts {
		switch earlier := uint32(item) < e.Item; {
		case count == n.Count:
			n.Closed, n.Duplicate = append(n.Closed, parent.Ranks[item]), n.Duplicate || earlier
		case int(count) >= p.MinCount:
			if n.Ranks, n.Counts = append(n.Ranks, parent.Ranks[item]), append(n.Counts, count); earlier {
				first++
			}
		}
	}
	if n.Duplicate || first == len(n.Ranks) {
		n.Ranks, n.Counts, first = nil, nil, 0
	}
	return Branch{Task{n, uint32(first), uint32(len(n.Ranks))}, e}
}

// shortens reports whether those branches get fewer cells than ranges of the
// first branch would, each of which takes a row once however many items it has there.
func (p *Plan) shortens(branches []Branch) bool {
	root, cells := p.Branches[0], 0.0
	for _, b := range branches {
		cells += sum(b.Counts)
	}
	apart, ranges := sum(root.Counts[root.Lo:root.Hi])*root.length(), float64(p.Parts)
	if p.Cells > 0 {
		ranges = max(ranges, p.density*apart/float64(p.Cells))
	}
	return cells < min(apart, ranges*sum(root.Counts))
}

// advance asks for another pass, or deals the tasks.
func (p *Plan) advance() {
	loads := p.loads()
	if p.pending = nil; p.Passes > 0 {
		p.pending = p.heavy(loads)
	}
	if len(p.pending) == 0 {
		p.deal(loads)
	}
}

// heavy returns the edges that are too much for one part, as far as the counters go.
func (p *Plan) heavy(loads []load) (edges []edge) {
	loads = slices.DeleteFunc(slices.Clone(loads), func(l load) bool {
		return p.Parts == 1 || l.share*float64(p.Parts) <= 0.5 || l.work < p.Slight
	})
	slices.SortStableFunc(loads, func(a, b load) int { return cmp.Compare(b.share, a.share) })
	counters := 0
	for _, l := range loads {
		if counters += len(p.Branches[l.Parent].Ranks); counters > p.Counters && len(edges) > 0 {
			break
		}
		edges = append(edges, l.edge)
	}
	return edges
}

// deal cuts the line of edges into parts. Neighbours stay together, since a row
// goes once to a range of items.
func (p *Plan) deal(loads []load) {
	done, cells, slot, part := 0.0, 0.0, -1, -1
	for _, l := range loads {
		if at := min(int((done+l.share/2)*float64(p.Parts)), p.Parts-1); at != slot {
			slot, part = at, part+1
		}
		done, cells = done+l.share, cells+l.cells
		if n := len(p.Shares); n > 0 {
			last := &p.Shares[n-1]
			if last.Part == part && last.Branch == int(l.Parent) && last.Hi == l.Item && (p.Cells == 0 || cells <= float64(p.Cells)) {
				last.Hi++
				continue
			}
		}
		cells = l.cells
		p.Shares = append(p.Shares, Share{Task{p.Branches[l.Parent].Node, l.Item, l.Item + 1}, int(l.Parent), part})
	}
	p.Parts = part + 1
}

// Part returns the range of the shares in a part.
func (p *Plan) Part(part int) (lo, hi int) {
	find := func(part int) int {
		i, _ := slices.BinarySearchFunc(p.Shares, part, func(s Share, part int) int { return s.Part - part })
		return i
	}
	return find(part), find(part + 1)
}

// A load is the estimated cost of the subtree under an edge.
type load struct {
	edge
	cells, work float64
	share       float64 // of all the cells and all the work, in equal measure
}

// loads returns the edges that lead to no branch, in order.
func (p *Plan) loads() (loads []load) {
	taken := map[edge]bool{}
	for _, b := range p.Branches[1:] {
		taken[b.edge] = true
	}
	var cells, work float64
	for i, b := range p.Branches {
		length, depths := b.length(), b.depths(p.MinCount)
		for item := b.Lo; item < b.Hi; item++ {
			if e := (edge{uint32(i), item}); !taken[e] {
				// Rows that agree on the later items are merged, so that the commonest items cost least.
				rows := min(p.density*float64(b.Counts[item]), math.Ldexp(1, min(len(b.Ranks)-1-int(item), 40)))
				l := load{edge: e, cells: rows * length, work: rows * (length + depths[item-b.Lo])}
				loads, cells, work = append(loads, l), cells+l.cells, work+l.work
			}
		}
	}
	for i, l := range loads {
		loads[i].share = (l.cells/cells + l.work/work) / 2
	}
	return loads
}

// length returns the cells in a row that holds one given item, were items independent.
func (n *Node) length() float64 { return 3 + sum(n.Counts)/max(1, float64(n.Count)) }

// depths estimates, for each item from Lo on, in how many frequent sets of its
// subtree one of its rows lies, were items independent. That is a knapsack: each
// later item spends some of the halvings that the count can bear.
func (t Task) depths(minCount int) []float64 {
	const steps = 32
	halvings := func(count uint32) float64 { return math.Log2(float64(count) / float64(minCount)) }
	step := max(halvings(t.Count), 1e-9) / steps
	var within [steps + 1]float64 // by halvings: the sum of the chances of the sets that spend no more
	for i := range within {
		within[i] = 1
	}
	at := func(x float64) float64 {
		if x < 0 {
			return 0
		}
		i := min(int(x), steps-1)
		return within[i] + (within[i+1]-within[i])*(x-float64(i))
	}
	depths := make([]float64, len(t.Ranks)-int(t.Lo))
	for i := len(depths) - 1; i >= 0; i-- {
		count := t.Counts[int(t.Lo)+i]
		depths[i] = at(halvings(count) / step)
		chance := float64(count) / float64(t.Count)
		spent := -math.Log2(chance) / step
		for j := steps; j >= 0; j-- {
			within[j] = min(within[j]+chance*at(float64(j)-spent), 1e30)
		}
	}
	return depths
}

func sum(counts []uint32) (total float64) {
	for _, c := range counts {
		total += float64(c)
	}
	return total
}
