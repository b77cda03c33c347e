package findings

import (
	"math"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/chance"
)

// A repulsion bounds how surprising it can be that an item shuns another. In a stratum
// of n where neither has over half, never meeting has a surprise of at most 4·ln 2·ab/n,
// and the sum of those is at most the product of their norms. In the other strata it is
// at most the capacity of the item that has over half.
type repulsion struct {
	norm, crowded         float64
	restNorm, restCrowded float64 // the greatest from this place on
}

func repulsions(root *node) []repulsion {
	limits, sizes := make([]repulsion, len(root.items)+1), map[uint32]uint32{}
	for _, c := range root.among {
		sizes[c.Stratum] = c.Count
	}
	for place := len(root.items) - 1; place >= 0; place-- {
		r := &limits[place]
		for _, c := range root.profiles[place] {
			if n := sizes[c.Stratum]; 2*c.Count > n {
				r.crowded += chance.LogChoose(int(n), int(c.Count))
			} else {
				r.norm += 4 * math.Ln2 * float64(c.Count) * float64(c.Count) / float64(n)
			}
		}
		r.norm = math.Sqrt(r.norm)
		r.restNorm, r.restCrowded = max(r.norm, limits[place+1].restNorm), max(r.crowded, limits[place+1].restCrowded)
	}
	return limits
}

// testPairs looks at the pairs of an item with every rarer one, those that never meet
// too: for findings that are Apart, or with Pairs for all of them.
func (w *walker) testPairs(root *node, place int, limits []repulsion) {
	own, needed := limits[place], w.needed(1)
	for other := place + 1; other < len(root.items) && w.ctx.Err() == nil; other++ {
		if r := limits[other]; !w.Pairs && own.norm*r.norm+own.crowded+r.crowded+slack < needed {
			if own.norm*r.restNorm+own.crowded+r.restCrowded+slack < needed {
				return
			}
			continue
		}
		t := root.test(other, place, w.sums[other])
		if !w.wants(w.isAbout(t.X), t.Y) {
			if t = root.test(place, other, w.sums[other]); !w.wants(w.isAbout(t.X), t.Y) {
				continue
			}
		}
		var surprise, expected float64
		if w.Pairs && w.strata.Testable(t.X, t.Y, false) {
			surprise, expected = eitherWay(w.tester, &t)
		} else if t.Apart = true; !w.strata.Testable(t.X, t.Y, true) || !w.tester.MayPass(&t, needed) {
			continue
		} else if surprise, expected = w.tester.Surprise(&t); surprise < needed {
			continue
		}
		w.found = append(w.found, w.finding([]datasets.Item{t.X}, t.Y, w.counts[t.X], &t, surprise, expected))
	}
}

// eitherWay tests a pair, and makes the test Apart if that is the more surprising kind.
func eitherWay(tester *chance.Tester, t *chance.Test) (surprise, expected float64) {
	surprise, expected = tester.Surprise(t)
	if apart := *t; float64(t.Count) < expected && tester.Testable(t.X, t.Y, true) {
		apart.Apart = true
		if lower, mean := tester.Surprise(&apart); lower > surprise {
			*t, surprise, expected = apart, lower, mean
		}
	}
	return surprise, expected
}
