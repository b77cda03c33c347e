package cluster

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/parts"
)

// A batch is baskets as Arrow holds a list of dictionary-coded strings.
type batch struct {
	names                  [][]byte
	starts, items, weights []uint32
}

var errBatch = errors.New("a batch does not hold what its header says: its offsets must rise and stay within their arrays")

// parse reads a frame. After its kind and three bytes of padding come four
// numbers: of baskets, items, names and weights (0, or one for each basket).
// Then, all in 32 bits: the offsets of the baskets (one more than those), the
// items, the weights, the offsets of the names (one more than those); then the
// bytes of the names. An item of -1 is a missing one.
func (b *batch) parse(f frame) error {
	rest, short := f[4:], false
	take := func(dst []uint32, n uint64) []uint32 {
		if short = short || 4*n > uint64(len(rest)); short {
			return nil
		}
		dst = slices.Grow(dst[:0], int(n))[:n]
		for i := range dst {
			dst[i] = le.Uint32(rest[4*i:])
		}
		rest = rest[4*n:]
		return dst
	}
	sizes := take(nil, 4)
	if short || sizes[3] != 0 && sizes[3] != sizes[0] {
		return errBatch
	}
	b.starts, b.items, b.weights = take(b.starts, uint64(sizes[0])+1), take(b.items, uint64(sizes[1])), take(b.weights, uint64(sizes[3]))
	bounds := take(nil, uint64(sizes[2])+1)
	tiles := func(offsets []uint32, size int) bool {
		return slices.IsSorted(offsets) && uint64(offsets[len(offsets)-1]) <= uint64(size)
	}
	if short || !tiles(b.starts, len(b.items)) || !tiles(bounds, len(rest)) {
		return errBatch
	}
	for _, item := range b.items {
		if item >= sizes[2] && item != parts.None {
			return errors.New("an item of a batch has no name")
		}
	}
	b.names = b.names[:0]
	for i := range sizes[2] {
		b.names = append(b.names, rest[bounds[i]:bounds[i+1]])
	}
	return nil
}

// chunkCells is the size from which a chunk is cut, unless its names outweigh that.
const chunkCells = 1 << 20

// Pack turns batches into chunks, which the later passes read, and ends with their census.
func (s *Step) Pack(ctx context.Context) error {
	var (
		b      batch
		sum    censusSum
		packer parts.Packer
		rows   parts.Rows
		chunk  frame
	)
	err := s.each(ctx, func(f frame) error {
		if err := b.parse(f); err != nil {
			return err
		}
		names, number := distinct(b.names)
		tally := parts.NewTally(len(names))
		for i := range len(b.starts) - 1 {
			items, weight := b.items[b.starts[i]:b.starts[i+1]], uint32(1)
			if len(b.weights) > 0 {
				weight = b.weights[i]
			}
			n := 0
			for _, item := range items {
				if item != parts.None {
					items[n] = number[item]
					n++
				}
			}
			if weight > 0 {
				tally.Add(items[:n], nil, weight)
				rows = rows.Add(items[:n], weight)
			}
			if len(rows) >= max(chunkCells, 16*len(names)) || i == len(b.starts)-2 {
				chunk = packer.Pack(parts.AppendNames(append(chunk[:0], kindChunk), names), rows)
				if err := s.write(keyData, chunk); err != nil {
					return err
				}
				rows = rows[:0]
			}
		}
		sum.add(names, tally.Count, tally.Total, tally.Rows)
		return nil
	}, kindBatch)
	if err != nil {
		return err
	}
	return s.write(keySummary, sum.census().Append(frame{kindCensus}))
}

// distinct returns each name once, and where each of them went.
func distinct(names [][]byte) (kept []string, number []uint32) {
	seen := make(map[string]uint32, len(names))
	for _, name := range names {
		n, ok := seen[string(name)]
		if !ok {
			n, kept = uint32(len(kept)), append(kept, string(name))
			seen[kept[n]] = n
		}
		number = append(number, n)
	}
	return kept, number
}

type censusSum struct {
	counts      map[string]int
	total, rows int
}

func (c *censusSum) add(names []string, count func(int) int, total, rows int) {
	if c.total, c.rows = c.total+total, c.rows+rows; c.counts == nil {
		c.counts = map[string]int{}
	}
	for i, name := range names {
		if n := count(i); n > 0 {
			c.counts[name] += n
		}
	}
}

func (c *censusSum) addFrame(f frame) error {
	r := f.body()
	other := r.Census()
	c.add(other.Dictionary, func(i int) int { return other.Counts[i] }, other.Total, other.Rows)
	return r.Err
}

func (c *censusSum) census() *parts.Census {
	census := &parts.Census{Dictionary: slices.Sorted(maps.Keys(c.counts)), Total: c.total, Rows: c.rows}
	for _, name := range census.Dictionary {
		census.Counts = append(census.Counts, c.counts[name])
	}
	return census
}

// numbering gives names their numbers; a name that it lacks is left out.
type numbering map[string]uint32

// open returns the numbers of a chunk's items, and its packed rows.
func (n numbering) open(chunk frame) (number []uint32, packed []byte, err error) {
	r := chunk.body()
	for _, name := range r.Names() {
		x, ok := n[string(name)]
		if !ok {
			x = parts.None
		}
		number = append(number, x)
	}
	return number, r.Rest, r.Err
}

// chunks returns the rest of the input as the rows of a whole search. It can be read once.
func (s *Step) chunks(scope *parts.Scope) parts.Source {
	ranks := make(numbering, scope.Width)
	for rank, item := range scope.Order[:scope.Width] {
		ranks[scope.Dictionary[item]] = uint32(rank)
	}
	return func(ctx context.Context, threads int, visit func(int, parts.Rows) error) error {
		errs := make([]error, par.Threads(threads))
		var failed atomic.Bool
		par.Do(len(errs), func(worker int) {
			var packer parts.Packer
			var rows parts.Rows
			errs[worker] = s.each(ctx, func(f frame) error {
				number, packed, err := ranks.open(f)
				if err != nil || failed.Load() {
					return err
				}
				if rows, err = packer.UnpackAs(rows[:0], packed, number); err != nil {
					return err
				}
				return visit(worker, rows)
			}, kindChunk)
			if errs[worker] != nil {
				failed.Store(true)
			}
		})
		return cmp.Or(errs...)
	}
}
