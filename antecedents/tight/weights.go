package tight

// byWeights is Algorithm 4: Algorithm 3 with each cost taken as a difference of
// vertex weights, so that the stack holds vertices alone. It too marks a vertex
// when it is pushed. With chains, it passes over the vertices that can end no pair.
func (s *search) byWeights(root uint32) {
	weights, seen := s.weights, s.seen
	stack, base, stamp := append(s.stack[:0], root), weights[root], root+1
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		mayExtend := false
		for _, u := range s.heads[s.starts[v]:s.starts[v+1]] {
			if !s.within(root, u, weights[u]-base) {
				break // Edges come by rising cost.
			}
			if s.chains != nil {
				u = s.chains.last(u, func(x uint32) bool { return s.within(root, x, weights[x]-base) })
			}
			if mayExtend = true; seen[u] != stamp {
				seen[u], stack = stamp, append(stack, u)
			}
		}
		if !mayExtend && s.leftTight(root, v, weights[v]-base) {
			s.report(root, v)
		}
	}
	s.stack = stack
}
