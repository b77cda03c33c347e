package tight

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/words"
)

// An Algorithm finds tight pairs. All give the same ones.
type Algorithm int

// The algorithms have the paper's numbers.
const (
	Auto       Algorithm = iota // the fastest at hand
	Tightening                  // correspondence tightening
	PathTree                    // every tight path; exponential on most lattices
	Distances                   // depth-first search, adding up costs
	Weights                     // depth-first search, subtracting vertex weights
)

var algorithmNames = []string{"auto", "tightening", "paths", "distances", "weights"}

// String returns the name that ParseAlgorithm reads.
func (a Algorithm) String() string {
	if a < 0 || int(a) >= len(algorithmNames) {
		return strconv.Itoa(int(a))
	}
	return algorithmNames[a]
}

// ParseAlgorithm reads "auto", a number from 1 to 4, or an algorithm's name.
func ParseAlgorithm(s string) (Algorithm, error) {
	for a, name := range algorithmNames {
		if s == name || a > 0 && s == strconv.Itoa(a) {
			return Algorithm(a), nil
		}
	}
	return 0, words.Unknown("algorithm", s, append(slices.Clone(algorithmNames), "1", "2", "3", "4"))
}

// Options tune a search. The zero value is ready to use.
type Options struct {
	Algorithm  Algorithm // for pairs
	Singletons bool      // also give the results of a single vertex
	Threads    int       // for pairs; 0 means one per core
	MaxPaths   int       // for paths: fail with ErrLimit rather than give more; 0 is no limit
}

// A Pair is the two ends of a tight path.
type Pair struct {
	From, To int
	Cost     float64
}

// Pairs returns the tight pairs, ordered by their vertices.
func (w *Weighted) Pairs(ctx context.Context, bound Bound, opts Options) ([]Pair, error) {
	found := par.PerWorker[[]Pair](opts.Threads)
	err := w.VisitPairs(ctx, bound, opts, func(worker int, p Pair) error {
		*found[worker] = append(*found[worker], p)
		return nil
	})
	if err != nil {
		return nil, err
	}
	var pairs []Pair
	for _, own := range found {
		pairs = append(pairs, *own...)
	}
	slices.SortFunc(pairs, func(a, b Pair) int { return cmp.Or(a.From-b.From, a.To-b.To) })
	return pairs, nil
}

// VisitPairs calls visit with each tight pair, in no fixed order, from every
// goroutine at once, each with its own worker number.
func (w *Weighted) VisitPairs(ctx context.Context, bound Bound, opts Options, visit func(worker int, p Pair) error) error {
	j, err := bound.judge(w.smallest, w.counts)
	if err != nil {
		return err
	}
	searches := par.PerWorker[search](opts.Threads)
	var c *chains
	if opts.Algorithm == Auto {
		c = w.findChains(w.order)
	}
	for i, s := range searches {
		*s = search{Weighted: w, chains: c, judge: *j, ctx: ctx, report: func(u, v uint32) {
			if s.err == nil && (u != v || opts.Singletons) {
				s.err = visit(i, Pair{int(u), int(v), w.weights[v] - w.weights[u]})
			}
		}}
	}
	stage := job.Begin(ctx, "finding tight pairs", "vertices", int64(w.len()))
	var from func(*search, uint32)
	switch opts.Algorithm {
	case Tightening:
		return searches[0].tighten()
	case PathTree:
		from = (*search).byPaths
	case Distances:
		from = (*search).byDistances
	case Weights, Auto:
		from = (*search).byWeights
	default:
		return words.Unknown("algorithm", opts.Algorithm.String(), algorithmNames)
	}
	return par.Blocks(ctx, opts.Threads, w.len(), 64, func(worker, lo, hi int) error {
		s := searches[worker]
		if s.seen == nil {
			s.seen = make([]uint32, w.len())
		}
		for root := uint32(lo); root < uint32(hi) && s.err == nil; root++ {
			// If even the farthest vertex leaves room for a predecessor, all do.
			if far := w.farthest[root]; s.leftTight(root, far, w.weights[far]-w.weights[root]) {
				from(s, root)
			}
		}
		stage.Add(hi - lo)
		return s.err
	})
}

// A search is one worker's state.
type search struct {
	*Weighted
	judge
	ctx    context.Context
	report func(u, v uint32)
	err    error
	seen   []uint32 // stamped with root + 1, so that it is never cleared
	chains *chains  // nil for the paper's algorithms as they stand
	stack  []uint32
	sums   []float64
	walk   walk
}

// leftTight reports whether the way from root to v, of cost d, has no room for
// a predecessor of root. From a source, the infinite cost is within no bound.
func (s *search) leftTight(root, v uint32, d float64) bool {
	return !s.within(s.closest[root], v, s.entry[root]+d)
}
