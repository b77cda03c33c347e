package findings

import (
	"cmp"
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
	ctx     context.Context
	tester  *chance.Tester
	found   []Finding
	effort  *effort
	unspent int // work that effort has yet to be told of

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
	if w.unspent += work; w.unspent < 1<<16 {
		return nil
	}
	return w.settle()
}

func (w *walker) settle() error {
	work := int64(w.unspent)
	if w.unspent = 0; w.effort.limit > 0 && w.effort.done.Add(work) > w.effort.limit {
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
	root.fewest = chance.Fewest(root.total, p.needed(1)-slack)
	limits, e := repulsions(root), &effort{limit: job.Allowance(ctx)}
	if e.limit == 0 && p.MaxAntecedent == 0 && !p.Pairs {
		e.limit = baseWork + perCell*int64(p.strata.Data.Occurrences())
	}
	stage, walkers := job.Begin(ctx, "testing", "items", int64(len(root.items))), make([]*walker, par.Threads(p.Threads))
	err = par.Blocks(ctx, p.Threads, len(root.items), 1, func(worker, place, _ int) error {
		if walkers[worker] == nil {
			walkers[worker] = &walker{plan: p, ctx: ctx, effort: e, tester: chance.NewTester(p.strata, p.index), sums: make([]uint32, len(root.items)), shares: make([]share, p.strata.Len())}
		}
		defer stage.Add(1)
		return cmp.Or(walkers[worker].visit(root, place, limits), walkers[worker].settle())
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

// visit makes the tests of the item at that place, and those below it. limits is nil
// except at the root.
func (w *walker) visit(n *node, place int, limits []repulsion) error {
	var child *node
	if depth := len(n.rest) + 1; depth < w.longest {
		if len(w.nodes) < depth {
			w.nodes = append(w.nodes, &node{})
		}
		child = w.nodes[depth-1]
		w.descend(child, n, place, w.neededFrom(depth+1))
		n.children.put(place, child)
	}
	before := len(w.found)
	work := w.countPartners(n, place)
	if limits != nil {
		w.testPairs(n, place, limits)
	}
	if !w.Pairs && len(w.partners) > 0 {
		work += w.testTogether(n, place)
	}
	w.clearSums(n, place, work)
	if err := w.spend(work + perFinding*(len(w.found)-before)); err != nil || child == nil || child.commoner == 0 || len(child.items) < 2 {
		return err
	}
	if child.addBits(); len(child.rest)+1 < w.longest {
		child.children = newShelf(child, false)
	}
	child.fewest = chance.Fewest(child.total, w.needed(len(child.rest)+1)-slack)
	err := w.spend(8 * len(child.holders.cells))
	for place := 0; place < child.commoner && err == nil; place++ {
		err = w.visit(child, place, nil)
	}
	return err
}

// countPartners sets sums to the overlaps of an item with those after it, and partners
// to the places where that is enough to surprise. It returns the work done.
func (w *walker) countPartners(n *node, place int) (work int) {
	sums, partners, fewest := w.sums[:len(n.items)], w.partners[:0], uint32(n.fewest)
	if n.words > 0 {
		kernel.Overlaps(n.bits[place*n.words:][:n.words], n.bits[(place+1)*n.words:], n.words, sums[place+1:])
		for other := place + 1; other < len(sums); other++ {
			if sums[other] >= fewest {
				partners = append(partners, uint32(other))
			}
		}
		work = (len(sums) - place) * (n.words/2 + 1)
	} else {
		for _, row := range n.holders.at(place) {
			cells, weight := n.rows.at(int(row)), n.weights[row]
			for i := len(cells) - 1; int(cells[i]) > place; i-- {
				if sums[cells[i]] += weight; sums[cells[i]]-fewest < weight { // It has just reached that.
					partners = append(partners, cells[i])
				}
			}
			work += len(cells)
		}
	}
	w.partners = partners
	return work + 2*len(partners)*min(len(n.among), 32)
}

func (w *walker) clearSums(n *node, place, work int) {
	if len(n.items)-place <= 16*work {
		clear(w.sums[place:len(n.items)])
		return
	}
	for _, row := range n.holders.at(place) {
		for _, other := range n.rows.at(int(row)) {
			w.sums[other] = 0
		}
	}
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
	about := w.isAbout(x) || slices.ContainsFunc(n.rest, w.isAbout)
	for _, other := range w.partners {
		y := n.items[other]
		forward := w.wants(about, y)
		backward := int(other) < n.commoner && w.wants(about || w.isAbout(y), x)
		if !forward && !backward {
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
			w.confirm(n, int(other), place, w.sums[other])
		}
		if forward && (len(n.rest) > 0 || !backward) { // A pair is one test in either direction.
			w.confirm(n, place, int(other), w.sums[other])
		}
	}
	for _, c := range n.profiles[place] {
		w.shares[c.Stratum] = share{}
	}
	return work
}

// confirm makes every test of the rule from the node's rest and one place to another,
// and keeps it if it passes them all. The quick bounds go first.
func (w *walker) confirm(n *node, from, to int, count uint32) {
	first := n.test(from, to, count)
	w.antecedent, w.tests = append(append(w.antecedent[:0], n.rest...), first.X), append(w.tests[:0], first)
	needed := w.needed(len(w.antecedent))
	w.rests.Release(0)
	for i := len(n.rest) - 1; i >= 0; i-- {
		t := first
		t.X, t.Rest = n.rest[i], append(append(w.rests.Take(len(n.rest))[:0], w.antecedent[:i]...), w.antecedent[i+1:]...)
		known := false
		if i == len(n.rest)-1 {
			t.Among = n.parent.profiles[n.origins[from]]
			t.WithY, known = n.parent.children.with(n.origins[from], n.origins[to])
		}
		if !known {
			t.Among, t.WithY = w.tester.Profile(t.Rest), w.tester.Profile(t.Rest, t.Y)
		}
		if w.tests = append(w.tests, t); !w.tester.MayPass(&w.tests[len(w.tests)-1], needed) {
			return
		}
	}
	if slices.ContainsFunc(w.antecedent, func(x datasets.Item) bool { return !w.strata.Testable(x, first.Y, false) }) {
		return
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
