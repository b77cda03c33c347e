package parts

import (
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/trace"
)

// A Search is where the closed sets of some tasks go: to Visit, or else to a Trace.
type Search struct {
	*Scope
	Threads int
	// Visit is called from every goroutine at once. The items are valid during the call only.
	Visit func(worker int, items []datasets.Item, count int) error
	Trace *trace.Trace
	keys  []uint64
}

// A Job is a task with its rows. Mining it for a trace sets Steps, which lead from its node.
type Job struct {
	Task
	Rows  Rows
	Steps []trace.Step
}

// Keys returns the key of each rank, or nil if there is no trace.
func (s *Search) Keys() []uint64 {
	if s.keys == nil && s.Trace != nil {
		s.keys = s.Trace.Keys(len(s.Order))
	}
	return s.keys
}

// Key returns the key of a node, or 0 if there is no trace.
func (s *Search) Key(n *Node) (key uint64) {
	if keys := s.Keys(); keys != nil {
		for _, rank := range n.Closed {
			key += keys[rank]
		}
	}
	return key
}

// Items returns the items of a node, rising.
func (s *Search) Items(n *Node) []datasets.Item {
	items := slices.Clone(s.Order[s.Width:])
	for _, rank := range n.Closed {
		items = append(items, s.Order[rank])
	}
	slices.Sort(items)
	return items
}

// Join reports the closed sets that a plan found by counting, given the steps of
// each of its shares. It returns the steps of the task that was split.
func (s *Search) Join(p *Plan, shares [][]trace.Step) ([]trace.Step, error) {
	steps := make([][]trace.Step, len(p.Branches))
	for i, share := range p.Shares {
		steps[share.Branch] = append(steps[share.Branch], shares[i]...)
	}
	for i := len(p.Branches) - 1; i > 0; i-- {
		b := p.Branches[i]
		key, rank := s.Key(b.Node), b.Next-1
		if !b.Duplicate {
			rank |= trace.Child
			if err := s.Report(b.Node, steps[i]); err != nil {
				return nil, err
			}
		}
		steps[b.Parent] = append(steps[b.Parent], trace.Step{Rank: rank, KeyLo: uint32(key), KeyHi: uint32(key >> 32)})
	}
	return steps[0], nil
}

// Report reports a node, given all its steps in any order.
func (s *Search) Report(n *Node, steps []trace.Step) error {
	if int(n.Count) < s.MinCount { // The bottom can be infrequent.
		return nil
	}
	items := s.Items(n)
	if s.Trace == nil {
		return s.Visit(0, items, int(n.Count))
	}
	slices.SortFunc(steps, func(a, b trace.Step) int { return int(a.Rank&^trace.Child) - int(b.Rank&^trace.Child) })
	node := trace.Node{Key: s.Key(n), Count: n.Count, Next: n.Next, Items: uint32(len(items)), Steps: uint32(len(steps))}
	s.Trace.Runs = append(s.Trace.Runs, trace.Run{Nodes: []trace.Node{node}, Items: items, Steps: steps})
	return nil
}

// Finish is Join for a plan of the whole search, and reports the bottom too.
func (s *Search) Finish(p *Plan, shares [][]trace.Step) error {
	steps, err := s.Join(p, shares)
	if err != nil {
		return err
	}
	return s.Report(p.Branches[0].Node, steps)
}
