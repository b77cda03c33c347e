package spill

import (
	"context"
	"math"

	"github.com/taut/taut/internal/feed"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/parts"
)

// A Store takes the transactions of a load once they are too many to hold, and
// keeps them in a temporary file. It must be closed.
type Store struct {
	Weighted   bool // the rows came with weights
	Weightless int  // the rows that were dropped for a weight of 0
	Singles    int  // the rows that came with one item

	limits Limits
	ctx    context.Context // of the load
	census *parts.Census   // nil until the load has ended, or if it kept the transactions
	number []uint32        // the item for each number in the file

	shelf   *Shelf
	open    parts.Rows // not yet on the shelf
	packer  parts.Packer
	packed  []byte
	lines   *lines // nil unless some have come
	written int64  // besides the shelf
}

// blockCells is the size of a block of rows.
const blockCells = 1 << 16

// Offer returns a context in which a load may hand its transactions to the store.
func Offer(ctx context.Context, limits Limits) (context.Context, *Store) {
	s := &Store{limits: limits, ctx: ctx, shelf: NewShelf(limits.Dir, 1, 0)}
	return feed.With(ctx, s), s
}

// Census returns the counts of the transactions, or nil if the load kept them.
func (s *Store) Census() *parts.Census { return s.census }

// Written returns the bytes that have gone to temporary files, and their folder.
func (s *Store) Written() (bytes int64, dir string) { return s.shelf.size + s.written, s.shelf.dir }

// Close deletes the files.
func (s *Store) Close() {
	if s.shelf.Close(); s.lines != nil {
		s.lines.shelf.Close()
	}
}

// Wants is part of feed.Taker. Mining in memory takes up to four times what the
// load holds, and numbers its cells in 32 bits.
func (s *Store) Wants(held int64) bool {
	return s.limits.Memory > 0 && held > s.limits.Memory/5 || held > 2*math.MaxUint32
}

// Rows is part of feed.Taker.
func (s *Store) Rows(items, ends, weights []uint32) error {
	start := uint32(0)
	s.Weighted = s.Weighted || weights != nil
	for i, end := range ends {
		weight := uint32(1)
		if weights != nil {
			weight = weights[i]
		}
		if weight == 0 {
			s.Weightless++
		} else if err := s.add(items[start:end], weight); err != nil {
			return err
		}
		start = end
	}
	return nil
}

func (s *Store) add(items []uint32, weight uint32) error {
	if len(items) == 1 {
		s.Singles++
	}
	if s.open = s.open.Add(items, weight); len(s.open) < blockCells {
		return nil
	}
	return s.flush()
}

func (s *Store) flush() error {
	s.packed = s.packer.Pack(s.packed[:0], s.open)
	err := s.shelf.Put(0, s.packed, len(s.open))
	s.open = s.open[:0]
	return err
}

// Line is part of feed.Taker.
func (s *Store) Line(id []byte, items []uint32) error {
	if s.lines == nil {
		s.lines = newLines(s.limits)
	}
	return s.lines.add(id, items)
}

// End is part of feed.Taker. It takes the census.
func (s *Store) End(names []string, number []uint32) error {
	if s.lines != nil {
		stage := job.Begin(s.ctx, "grouping by id", "transactions", 0)
		err := s.lines.group(s.ctx, &s.written, func(items []uint32) error {
			stage.Add(1)
			return s.add(items, 1)
		})
		if s.lines = nil; err != nil {
			return err
		}
	}
	if err := s.flush(); err != nil {
		return err
	}
	s.open, s.packed, s.packer = nil, nil, parts.Packer{}
	tallies, err := s.tally(len(names), number)
	if err != nil {
		return err
	}
	c, item := &parts.Census{}, make([]uint32, len(names))
	for _, t := range tallies {
		c.Total, c.Rows = c.Total+t.Total, c.Rows+t.Rows
	}
	for i, name := range names {
		count := 0
		for _, t := range tallies {
			count += t.Count(i)
		}
		if item[i] = parts.None; count > 0 {
			item[i], c.Dictionary, c.Counts = uint32(len(c.Counts)), append(c.Dictionary, name), append(c.Counts, count)
		}
	}
	s.census, s.number = c, compose(number, item)
	return nil
}

func (s *Store) tally(items int, number []uint32) ([]*parts.Tally, error) {
	tallies := make([]*parts.Tally, min(par.Threads(s.limits.Threads), 1+s.limits.cells(8, math.MaxInt32)/(4*items+1)))
	for i := range tallies {
		tallies[i] = parts.NewTally(items)
	}
	packers, stage := par.PerWorker[parts.Packer](len(tallies)), job.Begin(s.ctx, "counting items", "transactions", 0)
	return tallies, s.shelf.each(s.ctx, 0, len(tallies), func(w int, data []byte) error {
		t := *tallies[w] // A copy is on no other goroutine's cache line.
		err := packers[w].Each(data, len(number), func(items []uint32, weight uint32) { t.Add(items, number, weight) })
		stage.Add(t.Rows - tallies[w].Rows)
		*tallies[w] = t
		return err
	})
}

// compose returns the numbers that first and then second give.
func compose(first, second []uint32) []uint32 {
	both := make([]uint32, len(first))
	for i, x := range first {
		if both[i] = x; x != parts.None {
			both[i] = second[x]
		}
	}
	return both
}

// pass returns the transactions as a source, with their items so numbered.
func (s *Store) pass(number []uint32) parts.Source {
	number = compose(s.number, number)
	return func(ctx context.Context, threads int, visit func(int, parts.Rows) error) error {
		workers, stage := par.PerWorker[unpacker](threads), job.Begin(ctx, "splitting", "blocks", int64(len(s.shelf.bins[0].blocks)))
		return s.shelf.each(ctx, 0, threads, func(worker int, data []byte) (err error) {
			w := workers[worker]
			if w.rows, err = w.UnpackAs(w.rows[:0], data, number); err != nil {
				return err
			}
			stage.Add(1)
			return visit(worker, w.rows)
		})
	}
}

// Search finds the closed sets at minCount. It fills in the scope of the search.
func (s *Store) Search(ctx context.Context, minCount int, search parts.Search) (err error) {
	if search.Scope, err = parts.NewScope(s.census, minCount); err != nil {
		return err
	}
	m := Miner{Limits: s.limits, Search: &search}
	m.Limits.Threads = search.Threads
	err = m.Whole(ctx, s.pass(search.Numbers()))
	s.written += m.Written
	return err
}

// SampleCells returns how many items a sample may hold.
func (s *Store) SampleCells() int { return s.limits.taskCells() / 2 }

// Sets returns how many closed sets can safely be held during a search.
func (s *Store) Sets() int { return s.limits.cells(300, math.MaxInt32) }

// Sample offers some of the transactions, from all over the file.
func (s *Store) Sample(ctx context.Context, sample *parts.Sample) error {
	var packer parts.Packer
	// Reading a block costs the same however few of its rows are taken, so most are passed over.
	blocks := s.shelf.bins[0].blocks
	stride, some := max(1, min(sample.Every/4, len(blocks)/256)), Shelf{dir: s.shelf.dir, file: s.shelf.file, bins: make([]bin, 1)}
	for i := 0; i < len(blocks); i += stride {
		some.bins[0].blocks = append(some.bins[0].blocks, blocks[i])
	}
	sample.Every /= stride
	return some.each(ctx, 0, 1, func(_ int, data []byte) error {
		return packer.Each(data, len(s.number), func(items []uint32, weight uint32) { sample.Offer(items, s.number, weight) })
	})
}
