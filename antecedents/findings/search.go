package findings

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/chance"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/kernel"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/words"
)

// A rule needs a test of each item of its antecedent, among the transactions that have
// the others. The search makes only the one with the fewest transactions, that of the
// commonest item, and the other tests only for the few rules that pass it. So it visits
// the rests of antecedents, rarest item first, and counts the pairs within each.

// A walker is one goroutine's share of the search.
type walker struct {
	*plan
	ctx    context.Context
	tester *chance.Tester
	found  []Finding
	effort *effort

	nodes    []*node  // by depth, from 1
	sums     []uint32 // by place; zero between uses
	partners []uint32
	next     []int
	// By stratum, what one transaction with another item adds to the mean and the variance
	// of its overlap with the item at hand, and the stratum's weight. Zero between uses.
	shares []share

	antecedent []datasets.Item
	rests      mem.Stack[datasets.Item]
	tests      []chance.Test
}

type share struct{ mean, variance, n float64 }

// An effort counts the work of a search, in a way that no thread count changes.
type effort struct {
	done  atomic.Int64
	limit int64 // 0 for none
}

// Work is counted in about nanoseconds of one core.
const (
	perCandidate = 400
	perFinding   = 100_000 // Far more than its time, since nobody reads a million.
	baseWork     = 150e9
	perCell      = 3000
)

func (w *walker) spend(work int) error {
	if e := w.effort; e.limit > 0 && e.done.Add(int64(work)) > e.limit {
		return fmt.Errorf("search %w: in data this dense, a great many sets of 4 items go together. Give --max-antecedent 2 or 1, or narrow the search with --about ITEM; --max-antecedent 3 makes it go on to the end", job.ErrLimit)
	}
	return job.Err(w.ctx)
}

// mostPairs keeps a list of every pair to what memory and patience allow.
const mostPairs = 10_000_000

// search returns the findings in any order, and perhaps in several directions.
func (p *plan) search(ctx context.Context) ([]Finding, error) {
	needed := p.neededFrom(1)
	if p.Pairs {
		s := p.sizes
		few := min(s.about, s.targets)
		if needed = 0; few*(s.items-few)+few*(few-1)/2 > mostPairs {
			return nil, fmt.Errorf("size %w: %s make over %s pairs; choose some with --about or --include, or drop --pairs", job.ErrLimit, words.Count(s.items, "item"), words.Number(mostPairs))
		}
	}
	root, err := p.root(ctx, needed)
	if err != nil {
		return nil, err
	}
	limits, e := repulsions(root), &effort{}
	if p.MaxAntecedent == 0 && !p.Pairs {
		e.limit = baseWork + perCell*int64(p.strata.Data.Occurrences())
	}
	stage, walkers := job.Begin(ctx, "testing", "items", int64(len(root.items))), make([]*walker, par.Threads(p.Threads))
	err = par.Blocks(ctx, p.Threads, len(root.items), 1, func(worker, place, _ int) error {
		if walkers[worker] == nil {
			walkers[worker] = &walker{plan: p, ctx: ctx, effort: e, tester: chance.NewTester(p.strata, p.index), sums: make([]uint32, len(root.items)), shares: make([]share, p.strata.Len())}
		}
		defer stage.Add(1)
		return walkers[worker].visit(root, place, limits)
	})
	var found []Finding
	for _, w := range walkers {
		if w != nil {
			found = append(found, w.found...)
		}
	}
	return found, err
}

// neededFrom returns the least surprise that an antecedent of k or more items needs.
func (p *plan) neededFrom(k int) float64 { return slices.Min(p.levels[k-1:]) }

// visit makes the tests of the item at that place, and then those below it. limits
// is nil except at the root.
func (w *walker) visit(n *node, place int, limits []repulsion) error {
	before := len(w.found)
	work := w.countPartners(n, place)
	if limits != nil {
		w.testPairs(n, place, limits)
	}
	if !w.Pairs {
		work += w.testTogether(n, place)
	}
	for _, other := range w.partners {
		w.sums[other] = 0
	}
	depth := len(n.rest) + 1
	if err := w.spend(work + perFinding*(len(w.found)-before)); err != nil || depth == w.longest || place == 0 {
		return err
	}
	if len(w.nodes) < depth {
		w.nodes = append(w.nodes, &node{})
	}
	child := w.nodes[depth-1]
	if !w.descend(child, n, place, w.neededFrom(depth+1)) {
		return nil
	}
	w.next = child.arrange(depth+1 < w.longest, w.next)
	err := w.spend(8 * len(child.holders.cells))
	for place := 0; place < child.commoner && err == nil; place++ {
		err = w.visit(child, place, nil)
	}
	return err
}

// countPartners sets sums to the overlaps of an item with those after it, and partners
// to the places where that may not be 0. It returns the work done.
func (w *walker) countPartners(n *node, place int) (work int) {
	w.partners = w.partners[:0]
	if n.words > 0 {
		kernel.Overlaps(n.bits[place*n.words:][:n.words], n.bits[(place+1)*n.words:], n.words, w.sums[place+1:len(n.items)])
		for other := place + 1; other < len(n.items); other++ {
			w.partners = append(w.partners, uint32(other))
		}
		return len(w.partners) * (n.words/2 + 2*len(n.among))
	}
	for _, row := range n.holders.at(place) {
		cells, weight := n.rows.at(int(row)), n.weights[row]
		for i := len(cells) - 1; int(cells[i]) > place; i-- {
			if w.sums[cells[i]] == 0 {
				w.partners = append(w.partners, cells[i])
			}
			w.sums[cells[i]] += weight
		}
		work += len(cells)
	}
	return work
}

func (n *node) test(place, other int, count uint32) chance.Test {
	return chance.Test{X: n.items[place], Y: n.items[other], Rest: n.rest, Among: n.among, WithX: n.profiles[place], WithY: n.profiles[other], Count: int(count)}
}

// testTogether tests an item with each of its partners. It returns the work done.
func (w *walker) testTogether(n *node, place int) (work int) {
	among, x, needed := n.among, n.items[place], w.needed(len(n.rest)+1)
	for _, c := range n.profiles[place] {
		for among[0].Stratum < c.Stratum {
			among = among[1:]
		}
		all, a := float64(among[0].Count), float64(c.Count)
		w.shares[c.Stratum] = share{a / all, a * (all - a) / (all * all * max(all-1, 1)), all}
	}
	fewest, about := chance.Fewest(n.total, needed-slack), w.isAbout(x) || slices.ContainsFunc(n.rest, w.isAbout)
	for _, other := range w.partners {
		y := n.items[other]
		forward := w.wants(about, y)
		backward := int(other) < n.commoner && w.wants(about || w.isAbout(y), x)
		if int(w.sums[other]) < fewest || !forward && !backward {
			continue
		}
		var mean, variance float64
		for _, c := range n.profiles[other] {
			s, b := &w.shares[c.Stratum], float64(c.Count)
			mean, variance = mean+b*s.mean, variance+b*(s.n-b)*s.variance
		}
		if !chance.MayExceed(mean, variance, int(w.sums[other]), needed) {
			continue
		}
		work += perCandidate
		if backward {
			w.confirm(n, n.test(int(other), place, w.sums[other]))
		}
		if forward && (len(n.rest) > 0 || !backward) { // A pair is one test in either direction.
			w.confirm(n, n.test(place, int(other), w.sums[other]))
		}
	}
	for _, c := range n.profiles[place] {
		w.shares[c.Stratum] = share{}
	}
	return work
}

// confirm makes every test of the rule from the node's rest and first.X to first.Y,
// and keeps it if it passes them all. The quick bounds go first.
func (w *walker) confirm(n *node, first chance.Test) {
	w.antecedent, w.tests = append(append(w.antecedent[:0], n.rest...), first.X), append(w.tests[:0], first)
	if slices.ContainsFunc(w.antecedent, func(x datasets.Item) bool { return !w.strata.Testable(x, first.Y, false) }) {
		return
	}
	needed := w.needed(len(w.antecedent))
	w.rests.Release(0)
	for i := len(n.rest) - 1; i >= 0; i-- {
		rest := append(append(w.rests.Take(len(n.rest))[:0], w.antecedent[:i]...), w.antecedent[i+1:]...)
		t := chance.Test{X: n.rest[i], Y: first.Y, Rest: rest, Among: w.tester.Profile(rest), WithX: first.WithX, WithY: w.tester.Profile(rest, first.Y), Count: first.Count}
		if w.tests = append(w.tests, t); !w.tester.MayPass(&w.tests[len(w.tests)-1], needed) {
			return
		}
	}
	least, expected := math.Inf(1), 0.0
	for i := range w.tests {
		if surprise, mean := w.tester.Surprise(&w.tests[i]); surprise < needed {
			return
		} else if surprise < least {
			least, expected = surprise, mean
		}
	}
	w.found = append(w.found, w.finding(w.antecedent, first.Y, first.WithX.Total(), &first, least, expected))
}
