package lattice

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
)

// maxRatio bounds how much a section may claim to unpack to. Every vertex
// records a count and distances to others, which no real data packs so tightly.
const maxRatio = 20_000

func damaged(what string) error {
	return fmt.Errorf("the saved lattice is damaged: %s; copy it again, or mine the data again", what)
}

var errStructure = damaged("its contents are inconsistent")

// Load reads a lattice that Save wrote. It checks the whole file, and allocates
// only for what the file really holds.
func Load(ctx context.Context, r io.Reader, opts Options) (*Lattice, Provenance, error) {
	var from Provenance
	sections, err := readSections(ctx, r, opts)
	if err != nil {
		return nil, from, err
	}
	l := &Lattice{}
	if err := l.decodeHead(&decoder{b: sections[0]}, &from); err != nil {
		return nil, from, err
	}
	if err := l.decodeBlocks(ctx, sections[1:], opts); err != nil {
		return nil, from, err
	}
	return l, from, nil
}

func readSections(ctx context.Context, r io.Reader, opts Options) ([][]byte, error) {
	start := make([]byte, len(Magic)+2)
	n, err := io.ReadFull(r, start)
	switch version := binary.LittleEndian.Uint16(start[len(Magic):]); {
	case err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF):
		return nil, err
	case n < len(start):
		return nil, damaged("it is cut short")
	case string(start[:len(Magic)]) != Magic || version == 0:
		return nil, damaged("it does not begin as one")
	case version > formatVersion:
		return nil, fmt.Errorf("the saved lattice has format version %d, newer than the version %d that this taut reads; upgrade taut, or mine the data again", version, formatVersion)
	}
	file := bytes.NewBuffer(start)
	if _, err := file.ReadFrom(r); err != nil {
		return nil, err
	}
	end := file.Len() - 4
	if end <= len(start) || crc32.Checksum(file.Bytes()[:end], castagnoli) != binary.LittleEndian.Uint32(file.Bytes()[end:]) {
		return nil, damaged("its checksum is wrong, so it is cut short or changed")
	}
	var frames [][]byte
	var sizes []int
	for d := (decoder{b: file.Bytes()[len(start):end]}); d.at < len(d.b); {
		size, frame := d.number(math.MaxInt32), d.text()
		if d.bad || size > maxRatio*len(frame) {
			return nil, damaged("it claims impossible sizes")
		}
		frames, sizes = append(frames, frame), append(sizes, size)
	}
	z, err := zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderConcurrency(par.Threads(opts.Threads)))
	if err != nil {
		return nil, err
	}
	defer z.Close()
	job.Begin(ctx, "loading", "bytes", 0).Add(end)
	return frames, par.Blocks(ctx, opts.Threads, len(frames), 1, func(_, i, _ int) error {
		raw, err := mem.Make[byte](ctx, sizes[i]+64) // The decoder is faster with room to spare.
		if err != nil {
			return err
		}
		if frames[i], err = z.DecodeAll(frames[i], raw[:0]); err != nil || len(frames[i]) != sizes[i] {
			return damaged("a section does not unpack to the size it claims")
		}
		return nil
	})
}

// A decoder reads varints. After a fault it sets bad, and returns zeros.
type decoder struct {
	b   []byte
	at  int
	bad bool
}

// number reads a number that must not exceed most.
func (d *decoder) number(most int) int {
	n := uint64(0)
	for shift := uint(0); d.at < len(d.b) && shift < 63; shift += 7 {
		c := d.b[d.at]
		d.at++
		if n |= uint64(c&0x7f) << shift; c < 0x80 {
			if int(n) > most {
				break
			}
			return int(n)
		}
	}
	d.bad, d.at = true, len(d.b)
	return 0
}

// length reads how many things follow, each of a byte or more.
func (d *decoder) length() int { return d.number(len(d.b) - d.at - 1) }

func (d *decoder) text() []byte {
	n := d.length()
	if n > len(d.b)-d.at {
		d.bad = true
		return nil
	}
	d.at += n
	return d.b[d.at-n : d.at]
}

func (l *Lattice) decodeHead(d *decoder, from *Provenance) error {
	if json.Unmarshal(d.text(), from) != nil {
		return errStructure
	}
	l.transactions, l.minCount = d.number(math.MaxInt32), d.number(math.MaxInt)
	for i := range d.length() {
		l.dict, l.itemCounts = append(l.dict, string(d.text())), append(l.itemCounts, d.number(l.transactions))
		if d.bad || i > 0 && l.dict[i] <= l.dict[i-1] {
			return errStructure
		}
	}
	if d.bad || d.at < len(d.b) || l.minCount < 1 {
		return errStructure
	}
	l.rankItems()
	return nil
}

// extent is a place in each of the lattice's arrays.
type extent struct{ vertices, items, steps, successors int }

func (l *Lattice) decodeBlocks(ctx context.Context, blocks [][]byte, opts Options) (err error) {
	decoders, at := make([]decoder, len(blocks)), make([]extent, len(blocks)+1)
	for i, b := range blocks {
		d := &decoders[i]
		d.b = b
		n := extent{d.length(), d.length(), d.length(), d.length()}
		if d.bad || 6*n.vertices+n.items+2*n.steps+n.successors > len(b) {
			return damaged("it claims impossible sizes")
		}
		at[i+1] = extent{at[i].vertices + n.vertices, at[i].items + n.items, at[i].steps + n.steps, at[i].successors + n.successors}
	}
	total := at[len(blocks)]
	if (total.vertices == 0) != (l.minCount > l.transactions) || uint64(total.successors) >= math.MaxUint32 {
		return errStructure
	}
	if err := l.allocate(ctx, total.vertices, total.items, total.steps); err != nil {
		return err
	}
	if l.successors, err = mem.Make[Vertex](ctx, total.successors); err != nil {
		return err
	}
	l.vertices[total.vertices].successors = uint32(total.successors)
	err = par.Blocks(ctx, opts.Threads, len(blocks), 1, func(_, i, _ int) error { return l.decodeBlock(decoders[i], at[i], at[i+1]) })
	if err != nil {
		return err
	}
	return par.Blocks(ctx, opts.Threads, l.Len(), blockVertices, func(_, lo, hi int) error { return l.check(Vertex(lo), Vertex(hi)) })
}

func (l *Lattice) decodeBlock(d decoder, at, end extent) error {
	for ; at.vertices < end.vertices && !d.bad; at.vertices++ {
		v := at.vertices
		x := vertex{items: uint32(at.items), steps: uint32(at.steps), successors: uint32(at.successors)}
		x.count, x.next, x.parent = uint32(d.number(l.transactions)), uint32(d.number(len(l.order))), Vertex(v-d.number(v))
		l.vertices[v] = x
		items := l.items[at.items:][:d.number(end.items-at.items)]
		steps := l.steps[at.steps:][:d.number(end.steps-at.steps)]
		successors := l.successors[at.successors:][:d.number(end.successors-at.successors)]
		at.items, at.steps, at.successors = at.items+len(items), at.steps+len(steps), at.successors+len(successors)
		next, farthest := 0, l.Len()-1-v
		for i := range items {
			if d.at < len(d.b) && d.b[d.at] < 0x80 { // Most gaps take one byte.
				next += int(d.b[d.at])
				d.at++
			} else {
				next += d.number(len(l.dict))
			}
			if next >= len(l.rank) || l.rank[next] == infrequent {
				return errStructure
			}
			items[i] = uint32(next)
			next++
		}
		next = int(x.next)
		for i := range steps {
			next += d.number(len(l.order) - 1 - next)
			steps[i] = step{uint32(next), Vertex(v + d.number(farthest))}
			next++
		}
		for i := range successors {
			successors[i] = Vertex(v + d.number(farthest))
		}
	}
	if d.bad || at != end || d.at < len(d.b) {
		return errStructure
	}
	return nil
}

// check makes sure of what the algorithms need in order to end: counts fall
// along every step and edge.
func (l *Lattice) check(lo, hi Vertex) error {
	ok := lo > 0 || l.Count(0) == l.transactions
	for v := lo; v < hi; v++ {
		most := l.Count(v) - 1
		ok = ok && l.Count(v) >= l.minCount
		for _, s := range l.stepsOf(v) {
			ok = ok && l.Count(s.to) <= most
		}
		for _, w := range l.Successors(v) {
			ok, most = ok && l.Count(w) <= most, l.Count(w)
		}
	}
	if !ok {
		return errStructure
	}
	return nil
}
