package lattice

import (
	"context"
	"fmt"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
)

// Restrict returns the lattice that Build would give at a count no lower than
// MinCount, vertex for vertex, without mining.
func (l *Lattice) Restrict(ctx context.Context, minCount int) (*Lattice, error) {
	if minCount < l.minCount {
		return nil, fmt.Errorf("the lattice was mined at support %d, and cannot give support %d; use %d or more, or mine the data again", l.minCount, minCount, l.minCount)
	}
	if minCount == l.minCount {
		return l, nil
	}
	r := &Lattice{dict: l.dict, itemCounts: l.itemCounts, transactions: l.transactions, minCount: minCount}
	r.rankItems()
	dropped := uint32(len(l.order) - len(r.order)) // The rarest items go, so ranks shift down.
	number, err := mem.Make[Vertex](ctx, l.Len())
	if err != nil {
		return nil, err
	}
	var kept []Vertex
	items, steps, edges := 0, 0, 0
	for v := range Vertex(l.Len()) {
		if l.Count(v) >= minCount {
			number[v], kept = Vertex(len(kept)), append(kept, v)
			items, steps, edges = items+l.size(v), steps+len(l.stepsOf(v)), edges+len(l.Successors(v))
		}
	}
	if err := r.allocate(ctx, len(kept), items, steps); err != nil {
		return nil, err
	}
	if r.successors, err = mem.Make[Vertex](ctx, edges); err != nil {
		return nil, err
	}
	r.items, r.steps, r.successors = r.items[:0], r.steps[:0], r.successors[:0]
	end := func() vertex {
		return vertex{items: uint32(len(r.items)), steps: uint32(len(r.steps)), successors: uint32(len(r.successors))}
	}
	for i, v := range kept {
		if i%4096 == 0 && ctx.Err() != nil {
			return nil, job.Err(ctx)
		}
		old, x := l.vertices[v], end()
		x.count, x.next, x.parent = old.count, max(old.next, dropped)-dropped, number[old.parent]
		r.vertices[i], r.items = x, append(r.items, l.Items(v)...)
		for _, s := range l.stepsOf(v) {
			if number[s.to] != 0 {
				r.steps = append(r.steps, step{s.rank - dropped, number[s.to]})
			}
		}
		for _, w := range l.Successors(v) {
			if number[w] != 0 {
				r.successors = append(r.successors, number[w])
			}
		}
	}
	r.vertices[len(kept)] = end()
	return r, nil
}
