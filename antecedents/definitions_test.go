package antecedents_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/tight"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/oracle"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/lattice"
)

type set = oracle.Set

// A plain rule is x → z∖x.
type plain struct{ x, z set }

func (p plain) y() set { return sets.AppendDiff(nil, p.z, p.x) }

func plainOf(r antecedents.Rule) plain {
	return plain{r.Antecedent(), sets.Union(r.Antecedent(), r.Consequent())}
}

// A world is a small random dataset with thresholds, at which ties are common.
type world struct {
	*oracle.Data
	t        *testing.T
	r        *rand.Rand
	l        *lattice.Lattice
	minCount int
	c        antecedents.Confidence
	closed   []set
}

func eachWorld(t *testing.T, rounds int, check func(w *world)) {
	r := rand.New(rand.NewPCG(1, 1))
	for range rounds {
		check(newWorld(t, r, oracle.Random(r, 5+r.IntN(20), 2+r.IntN(5), 1+3*r.Float64())))
	}
}

func newWorld(t *testing.T, r *rand.Rand, d *oracle.Data) *world {
	den := 1 + r.Uint64N(6)
	w := &world{Data: d, t: t, r: r, minCount: 1 + r.IntN(3), c: antecedents.Confidence{Num: 1 + r.Uint64N(den), Den: den}}
	w.l, w.closed = must(lattice.Build(t.Context(), d.Dataset, w.minCount, lattice.Options{})), d.Closed(w.minCount)
	return w
}

func (w *world) reaches(count, covered int) bool {
	return uint64(count)*w.c.Den >= w.c.Num*uint64(covered)
}

// valid returns every rule that meets the thresholds, empty antecedents too.
func (w *world) valid() (rules []plain) {
	for _, z := range w.Frequent(w.minCount) {
		for _, x := range oracle.Subsets(z) {
			if len(x) < len(z) && w.reaches(w.Support(z), w.Support(x)) {
				rules = append(rules, plain{x, z})
			}
		}
	}
	return rules
}

func (w *world) rules(opts antecedents.Options) (rules []antecedents.Rule) {
	opts.Confidence, opts.Threads = w.c, 1+w.r.IntN(4)
	for r, err := range antecedents.Rules(w.t.Context(), w.l, opts) {
		if p := plainOf(must(r, err)); r.Count() != w.Support(p.z) || r.AntecedentCount() != w.Support(p.x) || r.ConsequentCount() != w.Support(p.y()) {
			w.t.Fatalf("%v has wrong counts", r)
		}
		rules = append(rules, r)
	}
	return rules
}

func (w *world) expect(opts antecedents.Options, want []plain) {
	var a, b []string
	for _, r := range w.rules(opts) {
		a = append(a, fmt.Sprint(plainOf(r)))
	}
	for _, p := range want {
		b = append(b, fmt.Sprint(p))
	}
	if slices.Sort(a); !slices.Equal(a, slices.Sorted(slices.Values(b))) {
		w.t.Fatalf("%+v at support %d, confidence %v:\n got %v\nwant %v", opts, w.minCount, w.c, a, b)
	}
}

func where(rules []plain, keep func(plain) bool) []plain {
	return slices.DeleteFunc(slices.Clone(rules), func(p plain) bool { return !keep(p) })
}

// widest keeps the rules that no other covers by saying more from less.
func widest(rules []plain) []plain {
	return where(rules, func(p plain) bool {
		return !slices.ContainsFunc(rules, func(q plain) bool {
			return len(q.z)-len(q.x) > len(p.z)-len(p.x) && sets.Subset(q.x, p.x) && sets.Subset(p.z, q.z)
		})
	})
}

func (w *world) bstar() []plain {
	var pairs []plain
	supports := make([]int, len(w.closed))
	for i, x := range w.closed {
		supports[i] = w.Support(x)
	}
	for i, u := range w.closed {
		for j, v := range w.closed {
			if oracle.Below(u, v) && w.reaches(supports[j], supports[i]) {
				pairs = append(pairs, plain{u, v})
			}
		}
	}
	return widest(pairs)
}

func (w *world) confidence(x, y set) float64 {
	return float64(w.Support(sets.Union(x, y))) / float64(w.Support(x))
}

func (w *world) improvement(p plain) float64 {
	best := math.Inf(-1)
	for _, x := range oracle.Subsets(p.x) {
		if len(x) < len(p.x) {
			best = max(best, w.confidence(x, p.y()))
		}
	}
	return w.confidence(p.x, p.y()) - best
}

func TestBasesMatchDefinitions(t *testing.T) {
	eachWorld(t, 250, func(w *world) {
		valid := w.valid()
		all := where(valid, func(p plain) bool { return len(p.x) > 0 })
		w.expect(antecedents.Options{Basis: antecedents.BStar, Algorithm: tight.Algorithm(w.r.IntN(5)), LogScale: w.r.IntN(2) == 0}, w.bstar())
		w.expect(antecedents.Options{Basis: antecedents.Representative}, widest(valid))
		w.expect(antecedents.Options{Basis: antecedents.MinMax}, where(valid, func(p plain) bool { return w.IsGenerator(p.x) && len(w.Closure(p.z)) == len(p.z) }))
		w.expect(antecedents.Options{Basis: antecedents.All}, all)
		w.expect(antecedents.Options{Basis: antecedents.All, MaxAntecedent: 2, MaxConsequent: 1}, where(all, func(p plain) bool { return len(p.x) <= 2 && len(p.y()) == 1 }))
		w.expect(antecedents.Options{Basis: antecedents.All, MaxAntecedent: 1}, where(all, func(p plain) bool { return len(p.x) == 1 }))
		w.expect(antecedents.Options{Targets: set{0, 1}}, where(all, func(p plain) bool { return len(p.y()) == 1 && p.y()[0] < 2 && w.improvement(p) > 0 }))
	})
}

// These have many batches of 64 roots, with rows and items around a word's size.
func TestBStarOnLargerData(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, shape := range [][2]int{{63, 300}, {64, 65}, {65, 12}, {300, 63}, {300, 64}, {300, 9}} {
		w := newWorld(t, r, oracle.Random(r, shape[0], shape[1], 3))
		for _, w.c = range []antecedents.Confidence{{4, 5}, {1, 2}} {
			w.expect(antecedents.Options{Basis: antecedents.BStar}, w.bstar())
		}
	}
}

// follows decides by the basis alone whether it implies p (Balcázar, 2010): by
// implications or, unless p is to hold without exception, by one partial rule
// under the closure that they define.
func (w *world) follows(basis []antecedents.Rule, p plain) bool {
	closure := func(x set) set {
		for size := -1; size < len(x); {
			size = len(x)
			for _, r := range basis {
				if r.Confidence() == 1 && sets.Subset(r.Antecedent(), x) {
					x = sets.Union(x, r.Consequent())
				}
			}
		}
		return x
	}
	return sets.Subset(p.z, closure(p.x)) || w.Support(p.z) < w.Support(p.x) && slices.ContainsFunc(basis, func(r antecedents.Rule) bool {
		return sets.Subset(r.Antecedent(), closure(p.x)) && sets.Subset(p.z, closure(plainOf(r).z))
	})
}

func TestCompleteImpliesEverythingAndHasNothingToSpare(t *testing.T) {
	eachWorld(t, 200, func(w *world) {
		basis := w.rules(antecedents.Options{})
		for _, p := range w.valid() {
			if !w.follows(basis, p) {
				t.Fatalf("%v does not follow from %v", p, basis)
			}
		}
		for i, r := range basis {
			if r.Count() < w.minCount || !w.reaches(r.Count(), r.AntecedentCount()) || w.follows(slices.Delete(slices.Clone(basis), i, i+1), plainOf(r)) {
				t.Fatalf("%v is not valid, or can be dropped from %v", r, basis)
			}
		}
	})
}

func TestExplainDerivesEveryValidRule(t *testing.T) {
	eachWorld(t, 60, func(w *world) {
		basis := w.rules(antecedents.Options{})
		for _, z := range w.Frequent(w.minCount) {
			for _, x := range oracle.Subsets(z) {
				r, _ := antecedents.NewRule(w.l, x, z)
				steps, err := antecedents.Explain(t.Context(), r, antecedents.Options{Confidence: w.c, Threads: 1})
				if (err == nil) != w.reaches(w.Support(z), w.Support(x)) {
					t.Fatalf("%v: got %v", r, err)
				}
				have := x
				for i, s := range steps {
					inBasis := slices.ContainsFunc(basis, func(b antecedents.Rule) bool { return antecedents.Compare(b, s) == 0 })
					if !inBasis || !sets.Subset(s.Antecedent(), have) || s.Confidence() < 1 && i < len(steps)-1 {
						t.Fatalf("%v: the step %v of %v cannot be taken", r, s, steps)
					}
					if have = sets.Union(have, s.Consequent()); s.Confidence() < 1 {
						have = plainOf(s).z
					}
				}
				if err == nil && !sets.Subset(z, have) {
					t.Fatalf("%v does not follow from %v", r, steps)
				}
			}
		}
	})
}

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-9*math.Max(math.Abs(b), 1e-6) && !math.IsInf(b, 0)
}

func TestRivalMeasuresMatchDefinitions(t *testing.T) {
	eachWorld(t, 120, func(w *world) {
		var scorer antecedents.Scorer
		for _, r := range slices.Concat(w.rules(antecedents.Options{}), w.rules(antecedents.Options{Basis: antecedents.All})) {
			p := plainOf(r)
			u, v := w.Closure(p.x), w.Closure(p.z)
			mxs, mns, rival := 0.0, math.Inf(1), 0.0
			for _, c := range w.closed {
				if oracle.Below(v, c) {
					mxs = max(mxs, float64(w.Support(c)))
				}
				if oracle.Below(c, u) {
					mns, rival = min(mns, float64(w.Support(c))), max(rival, w.confidence(c, p.y()))
				}
			}
			su, sv := float64(w.Support(u)), float64(w.Support(v))
			for name, want := range map[string]float64{
				"width": min(sv/mxs, mns/su), "boost": sv / su / max(rival, mxs/su), "improvement": w.improvement(p),
				"lift": sv / su * float64(w.Len()) / float64(w.Support(p.y())),
			} {
				if got := scorer.Score(r, new(must(antecedents.ParseMeasure(name)))); !near(got, want) {
					t.Fatalf("%v: %s is %v, want %v", r, name, got, want)
				}
			}
			if short := r.Short(); !w.IsGenerator(short.Antecedent()) || w.Support(short.Antecedent()) != int(su) || !slices.Equal(short.Consequent(), p.y()) {
				t.Fatalf("%v was shortened to %v", r, short)
			}
		}
	})
}

func TestRecommendFindsWhatAllRulesWould(t *testing.T) {
	eachWorld(t, 150, func(w *world) {
		recommender, all := must(antecedents.NewRecommender(w.l, w.c)), w.rules(antecedents.Options{Basis: antecedents.All})
		for _, basket := range w.Frequent(0) {
			best := map[uint32]float64{}
			for _, r := range all {
				for _, item := range sets.AppendDiff(nil, r.Consequent(), basket) {
					if sets.Subset(r.Antecedent(), basket) {
						best[item] = max(best[item], r.Confidence())
					}
				}
			}
			got, last := recommender.Recommend(basket, 0), 1.0
			for _, r := range got {
				x, y := r.Antecedent(), r.Consequent()
				if len(x) == 0 || !sets.Subset(x, basket) || r.Confidence() != best[y[0]] || w.confidence(x, y) != r.Confidence() || r.Confidence() > last {
					t.Fatalf("basket %v: got %v, want the confidences %v", basket, got, best)
				}
				last = r.Confidence()
			}
			if len(got) != len(best) || len(recommender.Recommend(basket, 1)) != min(len(best), 1) {
				t.Fatalf("basket %v: got %v, want %v", basket, got, best)
			}
		}
	})
}

func TestSweepMatchesDefinition(t *testing.T) {
	eachWorld(t, 60, func(w *world) {
		exact := must(antecedents.Sweep(t.Context(), w.l, 0, antecedents.Options{}))
		spaced := must(antecedents.Sweep(t.Context(), w.l, 12, antecedents.Options{}))
		if len(spaced) != 12 {
			t.Fatalf("%d steps, want 12", len(spaced))
		}
		for _, s := range slices.Concat(spaced, exact) {
			w.c = s.Confidence
			next := exact[slices.IndexFunc(exact, func(e antecedents.Size) bool { return e.Confidence.Float() >= w.c.Float() })]
			if want := len(w.bstar()); s.Rules != want || next.Rules != want {
				t.Fatalf("at %v: got %d and %d, want %d", w.c, s.Rules, next.Rules, want)
			}
		}
	})
}

func TestUnknownTargetIsAnError(t *testing.T) {
	l := must(lattice.Build(t.Context(), datasets.New([][]string{{"tea", "jam"}, {"tea"}}), 1, lattice.Options{}))
	var got []string
	for rule, err := range antecedents.Rules(t.Context(), l, antecedents.Options{Targets: []datasets.Item{2}}) {
		got = append(got, fmt.Sprint(rule, err))
	}
	if len(got) != 1 || !strings.HasPrefix(got[0], "(no rule) the target 2 is no item") {
		t.Errorf("got %q", got)
	}
}
