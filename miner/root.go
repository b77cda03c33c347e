package miner

import (
	"slices"
	"sync/atomic"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/trace"
)

// rootBlock is how many transactions a worker recodes at a time.
const rootBlock = 4096

// searchRoot turns the dataset into the first subproblem and searches it.
func (s *search) searchRoot(d *datasets.Dataset) error {
	root := node{count: uint32(d.Total())}
	number := make([]uint32, len(d.Dictionary())) // rank + 1, or 0 for an item left out
	var ranks, counts []uint32
	for rank, item := range s.order {
		if d.Count(item) == d.Total() { // These rank last.
			root.items = append(root.items, item)
			continue
		}
		number[item] = uint32(rank) + 1
		ranks, counts = append(ranks, uint32(rank)), append(counts, uint32(d.Count(item)))
	}
	if len(ranks) <= 64 {
		return s.rootRows(d, &root, number, &rowMasks{counts: counts, ranks: ranks, live: uint64(1)<<len(ranks) - 1})
	}
	p := &lists{ranks: ranks, counts: counts}
	if err := s.recode(d, number, p); err != nil {
		return err
	}
	return s.rootLists(&root, p)
}

func (s *search) rootRows(d *datasets.Dataset, root *node, number []uint32, p *rowMasks) (err error) {
	if p.rows, err = mem.Make[uint64](s.ctx, d.Len()); err != nil {
		return err
	}
	if p.weights, err = mem.Make[uint32](s.ctx, d.Len()); err != nil {
		return err
	}
	err = par.Blocks(s.ctx, len(s.workers), d.Len(), rootBlock, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			mask := uint64(0)
			for _, item := range d.Transaction(i) {
				mask |= 1 << (number[item] - 1) // A shift by 2^32 - 1 gives 0.
			}
			p.rows[i], p.weights[i] = mask, uint32(d.Weight(i))
		}
		return nil
	})
	if err != nil {
		return err
	}
	size := s.workers[0].mergeRows(p.rows, p.weights, p.live)
	p.rows, p.weights = p.rows[:size], p.weights[:size]
	s.pool.wanted.Store(int32(4 * (len(s.workers) - 1)))
	par.Do(len(s.workers), func(id int) {
		if id == 0 {
			s.workers[0].solveRows(root, p)
		}
		s.workers[id].help()
	})
	return nil
}

// recode fills p with the transactions, as rising ranks.
func (s *search) recode(d *datasets.Dataset, number []uint32, p *lists) (err error) {
	if p.starts, err = mem.Make[uint32](s.ctx, d.Len()); err != nil {
		return err
	}
	tops := make([]uint32, (d.Len()+rootBlock-1)/rootBlock+1)
	err = par.Blocks(s.ctx, len(s.workers), d.Len(), rootBlock, func(_, lo, hi int) error {
		size := 2 * uint32(hi-lo)
		for i := lo; i < hi; i++ {
			for _, item := range d.Transaction(i) {
				size += atLeast(number[item], 1)
			}
		}
		tops[lo/rootBlock+1] = size
		return nil
	})
	if err != nil {
		return err
	}
	for i := 1; i < len(tops); i++ {
		tops[i] += tops[i-1]
	}
	if p.cells, err = mem.Make[uint32](s.ctx, int(tops[len(tops)-1])); err != nil {
		return err
	}
	return par.Blocks(s.ctx, len(s.workers), d.Len(), rootBlock, func(_, lo, hi int) error {
		top := tops[lo/rootBlock]
		for i := lo; i < hi; i++ {
			items, row, size := d.Transaction(i), p.cells[top+2:], 0
			short := len(items) <= 32
			for _, item := range items {
				if number[item] == 0 {
					continue
				}
				if short {
					insert(row, row[:size], number[item]-1)
				} else {
					row[size] = number[item] - 1
				}
				size++
			}
			if !short {
				slices.Sort(row[:size])
			}
			p.starts[i], p.cells[top], p.cells[top+1] = top, uint32(size), uint32(d.Weight(i))
			top += 2 + uint32(size)
		}
		return nil
	})
}

// rootLists is solveLists with every step shared out, since on large data the
// first level is most of the work.
func (s *search) rootLists(root *node, p *lists) error {
	// A part costs a counter per item, so small data gets few.
	parts := min(len(s.workers), 1+len(p.cells)/(8*len(p.ranks)))
	part := func(i int) []uint32 { return p.starts[i*len(p.starts)/parts : (i+1)*len(p.starts)/parts] }
	next := make([][]uint32, parts)
	eachPart := func(f func(i int, rows []uint32)) {
		par.Do(parts, func(i int) {
			for rows := range slices.Chunk(part(i), rootBlock) {
				if !s.stopped() {
					f(i, rows)
				}
			}
		})
	}
	for i := range next {
		next[i] = make([]uint32, len(p.ranks))
	}
	pairs, err := s.newPairCounts(p, parts)
	if err != nil {
		return err
	}
	eachPart(func(i int, rows []uint32) {
		if p.countLive(rows, next[i]); pairs != nil {
			pairs.add(i, p, rows)
		}
	})
	p.pairs = pairs
	total := uint32(0)
	for e := range p.ranks {
		for _, sizes := range next {
			sizes[e], total = total, total+sizes[e]
		}
	}
	occurrences, err := mem.Make[uint32](s.ctx, int(total))
	if err != nil {
		return err
	}
	eachPart(func(i int, rows []uint32) { p.deliver(rows, next[i], occurrences) })

	ends, steps := next[parts-1], make([]trace.Step, len(p.ranks))
	var taken atomic.Uint32
	par.Do(len(s.workers), func(id int) {
		w := s.workers[id]
		for e := taken.Add(1) - 1; int(e) < len(ends) && !s.stopped(); e = taken.Add(1) - 1 {
			w.record.Cut()
			start := uint32(0)
			if e > 0 {
				start = ends[e-1]
			}
			w.extendLists(root, p, e, occurrences[start:ends[e]])
			if s.keys != nil {
				steps[e], w.steps = w.steps[0], w.steps[:0]
			}
		}
		w.help()
	})
	w := s.workers[0]
	w.record.Cut()
	w.steps = steps
	w.finish(root, 0)
	return nil
}
