package antecedents

import (
	"math"
	"math/bits"
	"slices"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/kernel"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/lattice"
)

// A climb asks for the pairs of closed sets u ⊊ v with γ·s(u) ≤ s(v) < ceiling(u).
//
// It is the paper's Algorithm 4 for 64 roots at once, a bit each. Neighbours in
// the lattice's numbering share most of their items, and so most of what lies
// above them, which is then walked once rather than 64 times.
type climb struct {
	ceiling   func(u lattice.Vertex) int
	maximal   bool // only where no successor of v is within γ·s(u) too
	reflexive bool // u = v as well
	visit     func(worker int, u, v lattice.Vertex) error
}

// floor returns the least count that a rule from u can have.
func (s *search) floor(u lattice.Vertex) int {
	return max(s.Confidence.need(s.l.Count(u)), s.l.MinCount())
}

func (s *search) climb(c climb) error {
	stage := job.Begin(s.ctx, "finding rules", "closed sets", int64(s.l.Len()))
	climbers := par.PerWorker[climber](s.Threads)
	return par.Blocks(s.ctx, s.Threads, s.l.Len(), 2048, func(w, lo, hi int) (err error) {
		k := climbers[w]
		if k.l == nil {
			*k = climber{climb: c, l: s.l, worker: w, queue: newQueue(s.l.Len())}
			if k.reached, err = mem.Make[uint64](s.ctx, s.l.Len()); err != nil {
				return err
			}
		}
		for u := lattice.Vertex(lo); u < lattice.Vertex(hi) && err == nil; u++ {
			floor, ceiling := s.floor(u), c.ceiling(u)
			if floor < ceiling && (c.reflexive || mostAbove(s.l, u) >= floor) {
				k.roots = append(k.roots, uint64(floor)<<32|uint64(u))
			}
			if len(k.roots) == 64 || int(u) == hi-1 {
				if err = k.walk(); err == nil {
					err = job.Err(s.ctx)
				}
			}
		}
		stage.Add(hi - lo)
		return err
	})
}

// A climber is one worker's state.
type climber struct {
	climb
	l       *lattice.Lattice
	worker  int
	roots   []uint64 // floor and vertex
	reached []uint64 // by vertex: the roots below it; all zero between walks
	queue   queue

	floors   kernel.Ladder // by bit
	ceilings kernel.Ladder // sorted on their own
	under    [65]uint64    // the roots with the i lowest ceilings
}

func (k *climber) start() {
	slices.Sort(k.roots)
	var byCeiling [64]uint64
	for i := range k.floors {
		k.floors[i], k.ceilings[i] = math.MaxUint32, math.MaxUint32
	}
	for i, root := range k.roots {
		u := lattice.Vertex(root)
		k.floors[i], k.reached[u] = uint32(root>>32), 1<<i
		byCeiling[i] = min(uint64(k.ceiling(u)), math.MaxUint32)<<32 | uint64(i)
		k.queue.push(u)
	}
	slices.Sort(byCeiling[:len(k.roots)])
	for i, c := range byCeiling[:len(k.roots)] {
		k.ceilings[i], k.under[i+1] = uint32(c>>32), k.under[i]|1<<uint32(c)
	}
}

// walk visits the pairs of the gathered roots. Vertices are taken in rising
// order, so all that lies below one has been seen before it.
func (k *climber) walk() error {
	k.start()
	l, roots := k.l, k.roots
	k.roots = k.roots[:0]
	for v, ok := k.queue.pop(); ok; v, ok = k.queue.pop() {
		above, most := l.Successors(v), 0
		if k.maximal && len(above) > 0 {
			most = l.Count(above[0])
		}
		within, beyond, over := kernel.Rungs(&k.floors, &k.ceilings, uint32(l.Count(v)), uint32(most))
		alive := k.reached[v] & (1<<within - 1)
		k.reached[v] = 0
		lowest := int(k.floors[bits.TrailingZeros64(alive)&63])
		for _, x := range above {
			if l.Count(x) < lowest {
				break
			}
			k.reached[x] |= alive
			k.queue.push(x)
		}
		for alive &^= (1<<beyond - 1) | k.under[over]; alive != 0; alive &= alive - 1 {
			if u := lattice.Vertex(roots[bits.TrailingZeros64(alive)]); u != v || k.reflexive {
				if err := k.visit(k.worker, u, v); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// A queue is a set of vertices in three levels of bits, from which the lowest
// is popped. Once popping has begun, only higher vertices may be pushed.
type queue struct {
	leaves, twigs, boughs []uint64
	at                    int // no bough before it has a bit
}

func newQueue(n int) queue {
	return queue{make([]uint64, n>>6+1), make([]uint64, n>>12+1), make([]uint64, n>>18+1), 0}
}

func (q *queue) push(v lattice.Vertex) {
	q.leaves[v>>6] |= 1 << (v & 63)
	q.twigs[v>>12] |= 1 << (v >> 6 & 63)
	q.boughs[v>>18] |= 1 << (v >> 12 & 63)
}

func (q *queue) pop() (lattice.Vertex, bool) {
	for q.boughs[q.at] == 0 {
		if q.at++; q.at == len(q.boughs) {
			q.at = 0
			return 0, false
		}
	}
	twig := q.at<<6 + bits.TrailingZeros64(q.boughs[q.at])
	leaf := twig<<6 + bits.TrailingZeros64(q.twigs[twig])
	v := leaf<<6 + bits.TrailingZeros64(q.leaves[leaf])
	if q.leaves[leaf] &= q.leaves[leaf] - 1; q.leaves[leaf] == 0 {
		if q.twigs[twig] &= q.twigs[twig] - 1; q.twigs[twig] == 0 {
			q.boughs[q.at] &= q.boughs[q.at] - 1
		}
	}
	return lattice.Vertex(v), true
}
