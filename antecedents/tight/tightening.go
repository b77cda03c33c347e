package tight

import (
	"slices"

	"github.com/taut/taut/internal/job"
)

// A Link is one element of a relation between two sets.
type Link[A, B comparable] struct {
	Left  A
	Right B
}

// Tighten returns the paper's t(R): the links that no other link surpasses by
// moving down on the left, up on the right, or both. The two functions are the
// partial orders, ≤. It takes quadratic time, and keeps the order of r.
func Tighten[A, B comparable](r []Link[A, B], leftBelow func(a, b A) bool, rightBelow func(a, b B) bool) []Link[A, B] {
	return slices.DeleteFunc(slices.Clone(r), func(p Link[A, B]) bool {
		return slices.ContainsFunc(r, func(q Link[A, B]) bool {
			return q != p && leftBelow(q.Left, p.Left) && rightBelow(p.Right, q.Right)
		})
	})
}

// TightenLeft returns t_l(R): the links whose left is minimal for their right.
func TightenLeft[A, B comparable](r []Link[A, B], below func(a, b A) bool) []Link[A, B] {
	return Tighten(r, below, func(a, b B) bool { return a == b })
}

// TightenRight returns t_r(R): the links whose right is maximal for their left.
func TightenRight[A, B comparable](r []Link[A, B], below func(a, b B) bool) []Link[A, B] {
	return Tighten(r, func(a, b A) bool { return a == b }, below)
}

// tighten is Algorithm 1: it lists the relation R of all pairs within the bound,
// and reports t_r(t_l(R)). Memory follows the size of R.
//
// The paper is given the transitive closure. R is convex, so we build it along
// the edges instead, and look only at neighbours when tightening.
func (s *search) tighten() error {
	lists := make([][]uint32, s.len()) // R_v: the vertices within the bound below v
	predecessors := make([][]uint32, s.len())
	for u := range uint32(s.len()) {
		heads, _ := s.out(u)
		for _, v := range heads {
			predecessors[v] = append(predecessors[v], u)
		}
	}
	mark, stamp := make([]int, s.len()), 0
	markAll := func(list []uint32) {
		for _, u := range list {
			mark[u] = stamp
		}
	}
	marked := func(u uint32) bool { return mark[u] == stamp }
	phases := []func(v uint32){
		func(v uint32) { // R
			list := append(s.stack[:0], v)
			for _, p := range predecessors[v] {
				for _, u := range lists[p] {
					if !marked(u) && s.within(u, v, s.weights[v]-s.weights[u]) {
						list = append(list, u)
					}
					mark[u] = stamp
				}
			}
			s.stack, lists[v] = list, slices.Clone(list)
		},
		func(v uint32) { // t_l(R)
			markAll(lists[v])
			lists[v] = slices.DeleteFunc(lists[v], func(u uint32) bool { return slices.ContainsFunc(predecessors[u], marked) })
		},
		func(v uint32) { // t_r(t_l(R))
			heads, _ := s.out(v)
			for _, later := range heads {
				markAll(lists[later])
			}
			for _, u := range lists[v] {
				if !marked(u) {
					s.report(u, v)
				}
			}
		},
	}
	for _, phase := range phases {
		for _, v := range slices.Backward(s.order) {
			if stamp++; stamp%64 == 0 && s.err == nil {
				s.err = job.Err(s.ctx)
			}
			if s.err != nil {
				return s.err
			}
			phase(v)
		}
	}
	return s.err
}
