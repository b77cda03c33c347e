package miner

import "github.com/taut/taut/internal/mem"

// pairCounts holds the count of every pair of items, for data that is far larger
// than the cache. One pass over the rows in order then replaces, for each item,
// a pass over its rows scattered through memory.
type pairCounts struct {
	parts [][]uint32 // a triangle for each part of the rows
}

// triangle returns where the pairs of e with the items before it start.
func triangle(e uint32) int { return int(e) * (int(e) - 1) / 2 }

// newPairCounts returns nil unless the rows take over 16 MB, and the triangles
// much less than they do.
func (s *search) newPairCounts(p *lists, parts int) (c *pairCounts, err error) {
	size := triangle(uint32(len(p.ranks)))
	if len(p.cells) < 4<<20 || 4*parts*size > len(p.cells) {
		return nil, nil
	}
	c = &pairCounts{make([][]uint32, parts)}
	for i := range c.parts {
		if c.parts[i], err = mem.Make[uint32](s.ctx, size); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (c *pairCounts) add(part int, p *lists, rows []uint32) {
	for _, row := range rows {
		items, weight := p.row(row)
		for i, e := range items {
			counts := c.parts[part][triangle(e):]
			for _, item := range items[:i] {
				counts[item] += weight
			}
		}
	}
}

// lookUp is count for the rows of item e, from the pair counts.
func (w *worker) lookUp(p *lists, e uint32) []uint32 {
	items := w.u32.Take(len(p.ranks))[:0]
	for item := range uint32(len(p.ranks)) {
		count := p.counts[e]
		if item != e {
			count = 0
			for _, counts := range p.pairs.parts {
				count += counts[triangle(max(e, item))+int(min(e, item))]
			}
		}
		if count >= w.least {
			items, w.tally[item] = append(items, item), count
		}
	}
	return items
}
