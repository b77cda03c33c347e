package spill

import (
	"context"
	"encoding/binary"
	"hash/maphash"

	"github.com/klauspost/compress/s2"

	"github.com/taut/taut/internal/parts"
)

// lines gathers the transactions of a long table whose ids are in no order. A
// hash of the id deals each line to a bin, which can then be grouped alone.
type lines struct {
	limits Limits
	seed   maphash.Seed
	shelf  *Shelf
	trays  [][]byte // by bin; a line is the length of its id, the id, the number of its items, and those
	counts []int    // by bin: the cells that grouping the tray will take
	packed []byte
}

const lineBins = 128

func newLines(limits Limits) *lines {
	return &lines{limits: limits, seed: maphash.MakeSeed(), shelf: NewShelf(limits.Dir, lineBins, 0), trays: make([][]byte, lineBins), counts: make([]int, lineBins)}
}

func (l *lines) add(id []byte, items []uint32) error {
	bin := int(maphash.Bytes(l.seed, id) % lineBins)
	tray := append(binary.AppendUvarint(l.trays[bin], uint64(len(id))), id...)
	tray = binary.AppendUvarint(tray, uint64(len(items)))
	for _, item := range items {
		tray = binary.AppendUvarint(tray, uint64(item))
	}
	const perID = 16 // in a map, should every line have an id of its own
	l.trays[bin], l.counts[bin] = tray, l.counts[bin]+perID+len(id)/4+3*len(items)
	if len(tray) < 4*l.limits.cells(16*lineBins, 1<<15) {
		return nil
	}
	return l.flush(bin)
}

func (l *lines) flush(bin int) error {
	if len(l.trays[bin]) == 0 {
		return nil
	}
	l.packed = s2.Encode(l.packed[:cap(l.packed)], l.trays[bin])
	err := l.shelf.Put(bin, l.packed, l.counts[bin])
	l.trays[bin], l.counts[bin] = l.trays[bin][:0], 0
	return err
}

// group emits each transaction, adds the size of its files to written, and closes them.
func (l *lines) group(ctx context.Context, written *int64, emit func(items []uint32) error) error {
	defer l.shelf.Close()
	total := 0
	for bin := range lineBins {
		if err := l.flush(bin); err != nil {
			return err
		}
		total += l.shelf.bins[bin].cells
	}
	l.trays, *written = nil, *written+l.shelf.size
	var g grouper
	for bin := range lineBins {
		// A bin that has most of the lines is one id, which dealing again would not split.
		if cells := l.shelf.bins[bin].cells; cells > l.limits.cells(4, 1<<28) && cells < total/2 {
			finer := newLines(l.limits)
			err := l.each(ctx, bin, finer.add)
			if err == nil {
				err = finer.group(ctx, written, emit)
			}
			if finer.shelf.Close(); err != nil {
				return err
			}
			continue
		}
		if err := l.each(ctx, bin, g.add); err != nil {
			return err
		}
		if err := g.emit(emit); err != nil {
			return err
		}
	}
	return nil
}

// each visits the lines of a bin.
func (l *lines) each(ctx context.Context, bin int, visit func(id []byte, items []uint32) error) error {
	var tray []byte
	var items []uint32
	return l.shelf.each(ctx, bin, 1, func(_ int, data []byte) (err error) {
		if tray, err = s2.Decode(tray[:cap(tray)], data); err != nil {
			return parts.ErrDamaged
		}
		rest := tray
		next := func() int {
			x, n := binary.Uvarint(rest)
			rest = rest[n:]
			return int(x)
		}
		for len(rest) > 0 && err == nil {
			size := next()
			id := rest[:size]
			rest, items = rest[size:], items[:0]
			for range next() {
				items = append(items, uint32(next()))
			}
			err = visit(id, items)
		}
		return err
	})
}

// A grouper joins lines in memory.
type grouper struct {
	ids   map[string]uint32
	pairs []uint64 // the number of an id, above an item
}

func (g *grouper) add(id []byte, items []uint32) error {
	n, known := g.ids[string(id)]
	if !known {
		if g.ids == nil {
			g.ids = map[string]uint32{}
		}
		n = uint32(len(g.ids))
		g.ids[string(id)] = n
	}
	for _, item := range items {
		g.pairs = append(g.pairs, uint64(n)<<32|uint64(item))
	}
	return nil
}

// emit gives out the transactions, and forgets them.
func (g *grouper) emit(emit func(items []uint32) error) error {
	next := make([]int, len(g.ids)+2)
	for _, p := range g.pairs {
		next[p>>32+2]++
	}
	for i := 2; i < len(next); i++ {
		next[i] += next[i-1]
	}
	items := make([]uint32, len(g.pairs))
	for _, p := range g.pairs {
		items[next[p>>32+1]] = uint32(p)
		next[p>>32+1]++
	}
	for n := range len(g.ids) {
		if err := emit(items[next[n]:next[n+1]]); err != nil {
			return err
		}
	}
	clear(g.ids)
	g.pairs = g.pairs[:0]
	return nil
}
