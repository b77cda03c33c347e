package datasets

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"hash/maphash"
	"io"
	"math/bits"
	"slices"
	"sync"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/mem"
	"github.com/taut/taut/internal/par"
)

// tdChunk is how much text a worker parses at a time.
const tdChunk = 256 << 10

// readTD reads a transaction a line. Workers take turns to cut whole lines from
// r, and parse them at once, each numbering words in its own way.
func (l *loader) readTD(r io.Reader) error {
	if err := l.use(TD, false); err != nil {
		return err
	}
	if err := l.flush(); err != nil {
		return err
	}
	source := &tdSource{ctx: l.ctx, r: r}
	var sharing sync.Mutex // guards the loader, and the parts that are parsed
	var parsed []*tdPart
	par.Do(par.Threads(l.opts.Threads), func(int) {
		p := &tdParser{slots: make([]tdSlot, 256), shift: 56, seed: maphash.MakeSeed(), comments: !l.opts.Verbatim}
		var text []byte
		for {
			var part *tdPart
			if text, part = source.next(text); part == nil {
				return
			}
			if p.parse(text, part); part.err == nil {
				part.err = p.keep(l.ctx, part)
			}
			if part.err == nil {
				sharing.Lock()
				part.err = l.takePart(p, part, &parsed)
				sharing.Unlock()
			}
			if part.err != nil {
				source.stop()
			}
		}
	})
	line := 1
	for _, part := range source.parts {
		if line += part.lines; part.err != nil {
			return &grid.LineError{Line: line, Err: part.err}
		}
	}
	if !errors.Is(source.err, io.EOF) {
		return source.err
	}
	for _, part := range source.parts {
		if l.tallyRows(skippedComments, part.comments, false); len(part.ends) > 0 {
			l.rows.append(part.block)
		}
	}
	return nil
}

const skippedComments = "skipped %s of comment"

// takePart names the new words of a part, and offers all that was parsed to the taker.
func (l *loader) takePart(p *tdParser, part *tdPart, parsed *[]*tdPart) error {
	for _, word := range p.words[len(p.names):] {
		item := l.names.item(word)
		p.names, p.missing = append(p.names, item), p.missing || item == noItem
	}
	if p.missing {
		part.dropMissing()
	}
	*parsed, l.rows.bytes = append(*parsed, part), l.rows.bytes+part.bytes()
	if !l.wanted() {
		return nil
	}
	for _, part := range *parsed {
		if len(part.ends) > 0 {
			l.rows.append(part.block)
		}
		part.block = block{}
	}
	*parsed, p.free, p.grown = nil, nil, 0
	return l.handOver()
}

// A tdPart is the outcome of parsing one chunk.
type tdPart struct {
	block
	comments int
	lines    int // before the error, if there is one
	err      error
}

// dropMissing removes the lines that hold nothing but missing values.
func (p *tdPart) dropMissing() {
	names := *p.names
	ends, start := p.ends[:0], uint32(0)
	for _, end := range p.ends {
		if slices.ContainsFunc(p.items[start:end], func(word Item) bool { return names[word] != noItem }) {
			ends = append(ends, end)
		}
		start = end
	}
	p.ends = ends
}

type tdSource struct {
	ctx   context.Context
	mu    sync.Mutex
	r     io.Reader
	rest  []byte // the start of a line that the last chunk cut
	parts []*tdPart
	err   error
}

func (s *tdSource) stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.err = io.EOF
}

// next returns whole lines in buf, and the place for their outcome.
func (s *tdSource) next(buf []byte) ([]byte, *tdPart) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.err != nil {
		return nil, nil
	}
	buf = append(buf[:0], s.rest...)
	for squeezed := 0; s.err == nil; {
		from := len(buf)
		buf = slices.Grow(buf, tdChunk+16)
		for len(buf) < from+tdChunk && s.err == nil {
			var n int
			n, s.err = s.r.Read(buf[len(buf) : from+tdChunk])
			buf = buf[:len(buf)+n]
		}
		if s.err != nil {
			break
		}
		// A CR at the very end may be half of a CRLF.
		if end := bytes.LastIndexAny(buf[from:len(buf)-1], "\r\n"); end >= 0 {
			if end += from + 1; buf[end-1] == '\r' && buf[end] == '\n' {
				end++
			}
			s.rest, buf = append(s.rest[:0], buf[end:]...), buf[:end]
			break
		}
		if tail := len(buf) - grid.MaxField - 1; tail >= 0 && !bytes.ContainsAny(buf[tail:], " \t\v\f") {
			s.err = io.EOF // The parser will refuse this word.
		} else if len(buf) > 2*squeezed+longLine {
			buf, s.err = squeeze(s.ctx, buf)
			squeezed = len(buf)
		}
	}
	s.parts = append(s.parts, &tdPart{})
	return buf, s.parts[len(s.parts)-1]
}

// longLine is the length from which a line loses its repeated words as it is read.
const longLine = 4 << 20

// squeeze leaves one of each word in the start of a line, whose last word may be
// unfinished. Memory then follows the distinct items, however long the line.
func squeeze(ctx context.Context, line []byte) ([]byte, error) {
	const bytesPerWord = 256 // here, in the parser and in the dictionary
	if bytes.IndexByte(line, '\r') >= 0 || bytes.IndexByte(line, '\n') >= 0 {
		return line, nil // It has just ended.
	}
	seen, n, start := map[string]bool{}, 0, 0
	for i, c := range line {
		if !isSpace[c] {
			continue
		}
		if word := line[start:i]; len(word) > 0 && !seen[string(word)] {
			if seen[string(word)] = true; len(seen) > maxNames {
				return nil, errTooManyNames
			}
			if len(seen)%(1<<16) == 0 {
				if err := job.Reserve(ctx, bytesPerWord*int64(len(seen))); err != nil {
					return nil, err
				}
			}
			n += copy(line[n:], line[start:i+1])
		}
		start = i + 1
	}
	line = line[:n+copy(line[n:], line[start:])]
	return line, job.Reserve(ctx, 4*int64(len(line)))
}

// A tdParser numbers words through a hash table. A word of up to seven bytes is
// its own key; a longer one has a hash with the top bit set, and is compared.
type tdParser struct {
	slots    []tdSlot
	shift    uint
	seed     maphash.Seed
	words    [][]byte
	names    []Item // of the words
	missing  bool   // some word is no item
	comments bool   // are skipped
	items    []Item
	ends     []uint32
	free     []uint32
	grown    int
}

type tdSlot struct {
	key  uint64
	word Item
}

var errLongWord = errors.New("an item's name is over the limit of 1 MB; check that this is a text file of transactions")

func (p *tdParser) parse(text []byte, out *tdPart) {
	size := len(text) + 1
	text = append(text, "\n\n\n\n\n\n\n\n\n"...) // Ends the last line, and lets words be loaded whole.
	items, ends, start := p.items[:0], p.ends[:0], 0
	for i := p.skipComment(text, 0, out); i < size; {
		const ones = 0x0101010101010101
		chunk := binary.LittleEndian.Uint64(text[i:])
		// The lowest flag marks the first byte that is a space or below.
		n := bits.TrailingZeros64((chunk-0x21*ones)&^chunk&(0x80*ones)) / 8
		key := chunk & (1<<(8*n&63) - 1)
		if n == 8 || !isSpace[text[i+n]] {
			if n, key, out.err = p.longWord(text[i:]); out.err != nil {
				return
			}
		}
		if n > 0 {
			slot := &p.slots[key*0x9e3779b97f4a7c15>>(p.shift&63)]
			if slot.key != key || int64(key) < 0 {
				if slot = p.find(key, text[i:i+n]); len(p.words) > maxNames {
					out.err = errTooManyNames
					return
				}
			}
			items = append(items, slot.word)
		}
		i += n + 1
		if c := text[i-1]; c == '\n' || c == '\r' {
			if i < size && (c == '\n' || text[i] != '\n' || i == size-1) {
				out.lines++
			}
			if len(items) > start {
				start = len(items)
				ends = append(ends, uint32(start))
			}
			if text[i] < '0' {
				i = p.skipComment(text, i, out)
			}
		}
	}
	p.items, p.ends = items, ends
}

// skipComment returns the end of the line that starts at i if it is a comment, or else i.
func (p *tdParser) skipComment(text []byte, i int, out *tdPart) int {
	if !p.comments || !grid.IsComment(text[i:]) {
		return i
	}
	out.comments++
	return i + bytes.IndexAny(text[i:], "\r\n")
}

// keep moves what was parsed last into large allocations, which take far fewer
// page faults than one for each chunk would.
func (p *tdParser) keep(ctx context.Context, out *tdPart) (err error) {
	n, size := len(p.items), len(p.items)+len(p.ends)
	if len(p.free) < size {
		p.grown = min(p.grown+p.grown/2+size, 2<<20)
		if p.free, err = mem.Make[uint32](ctx, max(p.grown, size)); err != nil {
			return err
		}
	}
	copy(p.free[copy(p.free, p.items):], p.ends)
	out.block, p.free = block{items: p.free[:n:n], ends: p.free[n:size:size], names: &p.names}, p.free[size:]
	return nil
}

var isSpace = [256]bool{' ': true, '\t': true, '\n': true, '\v': true, '\f': true, '\r': true}

// longWord returns the length and key of the word that text starts with.
func (p *tdParser) longWord(text []byte) (n int, key uint64, err error) {
	for ; !isSpace[text[n]]; n++ {
		if text[n] == 0 {
			return 0, 0, grid.ErrBinary
		}
	}
	if n > grid.MaxField {
		return 0, 0, errLongWord
	}
	return n, maphash.Bytes(p.seed, text[:n]) | 1<<63, nil
}

func (p *tdParser) find(key uint64, word []byte) *tdSlot {
	if 4*len(p.words) > len(p.slots) {
		old := p.slots
		p.slots, p.shift = make([]tdSlot, 2*len(old)), p.shift-1
		for _, s := range old {
			if s.key != 0 {
				*p.probe(s.key, p.words[s.word]) = s
			}
		}
	}
	slot := p.probe(key, word)
	if slot.key == 0 {
		*slot = tdSlot{key, Item(len(p.words))}
		p.words = append(p.words, bytes.Clone(word))
	}
	return slot
}

func (p *tdParser) probe(key uint64, word []byte) *tdSlot {
	for at := key * 0x9e3779b97f4a7c15 >> (p.shift & 63); ; at = (at + 1) & uint64(len(p.slots)-1) {
		if s := &p.slots[at]; s.key == 0 || s.key == key && (int64(key) > 0 || bytes.Equal(p.words[s.word], word)) {
			return s
		}
	}
}
