package tight

// byDistances is Algorithm 3: a depth-first search from root that carries the
// cost so far. The paper marks a vertex when it is popped, which can report a
// pair twice; we mark it when it is pushed.
func (s *search) byDistances(root uint32) {
	stack, sums, stamp := append(s.stack[:0], root), append(s.sums[:0], 0), root+1
	for len(stack) > 0 {
		top := len(stack) - 1
		v, d := stack[top], sums[top]
		stack, sums = stack[:top], sums[:top]
		mayExtend := false
		heads, costs := s.out(v)
		for i, u := range heads {
			if !s.within(root, u, d+costs[i]) {
				break // Edges come by rising cost.
			}
			if mayExtend = true; s.seen[u] != stamp {
				s.seen[u], stack, sums = stamp, append(stack, u), append(sums, d+costs[i])
			}
		}
		if !mayExtend && s.leftTight(root, v, d) {
			s.report(root, v)
		}
	}
	s.stack, s.sums = stack, sums
}
