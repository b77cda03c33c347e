// Package spill mines transactions that do not fit in memory. They go to a
// temporary file as they are read, then to the tasks of a plan in another, and
// the tasks are mined a few at a time.
package spill

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync"

	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/safefile"
	"github.com/taut/taut/internal/words"
)

// Limits say what spilling may use.
type Limits struct {
	Dir     string // for temporary files; "" is the system's
	Memory  int64  // in bytes; 0 if it is unknown
	Threads int
}

// cells returns how many cells of 4 bytes fill that fraction of the memory, up to most.
func (l Limits) cells(fraction, most int) int {
	return int(min(max(cmp.Or(l.Memory, 4<<30)/int64(4*fraction), 16), int64(most)))
}

// A Shelf holds blocks of bytes in numbered bins: in memory up to some size, and
// then in a file that has no name, so that it cannot outlive the process.
type Shelf struct {
	dir  string
	room int // the bytes that may yet stay in memory

	mu   sync.Mutex
	file *os.File
	size int64 // of the file
	bins []bin
}

type bin struct {
	blocks []block
	cells  int // that they take when unpacked
}

type block struct {
	held []byte // nil if it is in the file
	at   int64
	size int
}

// NewShelf returns a shelf that keeps up to room bytes in memory.
func NewShelf(dir string, bins, room int) *Shelf {
	return &Shelf{dir: cmp.Or(dir, os.TempDir()), room: room, bins: make([]bin, bins)}
}

// Put adds a copy of data, which stands for that many cells. It is safe for concurrent use.
func (s *Shelf) Put(bin int, data []byte, cells int) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	b := block{at: s.size, size: len(data)}
	if len(data) <= s.room {
		b.held, s.room = slices.Clone(data), s.room-len(data)
	} else {
		if s.file == nil {
			if s.file, err = safefile.Unnamed(s.dir); err != nil {
				return fmt.Errorf("the data does not fit in memory, and no temporary file can be made in %s: %w; give --temp-dir a folder that can be written to", s.dir, cause(err))
			}
		}
		if _, err := s.file.WriteAt(data, s.size); err != nil {
			return fmt.Errorf("cannot write a temporary file in %s after %s: %w; free some space there, or give --temp-dir a folder on a larger disk", s.dir, Megabytes(s.size), cause(err))
		}
		s.size += int64(len(data))
	}
	s.bins[bin].blocks, s.bins[bin].cells = append(s.bins[bin].blocks, b), s.bins[bin].cells+cells
	return nil
}

// cause leaves out the path of a file that nobody can see.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}

// Megabytes words a size, rounded up.
func Megabytes(bytes int64) string { return words.Number(int((bytes+999_999)/1e6)) + " MB" }

// each visits the blocks of a bin from several goroutines. data is valid during the call only.
func (s *Shelf) each(ctx context.Context, bin, threads int, visit func(worker int, data []byte) error) error {
	blocks, buffers := s.bins[bin].blocks, make([][]byte, par.Threads(threads))
	return par.Blocks(ctx, threads, len(blocks), 1, func(w, i, _ int) error {
		b := blocks[i]
		if b.held != nil {
			return visit(w, b.held)
		}
		buffers[w] = slices.Grow(buffers[w][:0], b.size)[:b.size]
		if _, err := s.file.ReadAt(buffers[w], b.at); err != nil {
			return fmt.Errorf("cannot read back a temporary file in %s: %w; give --temp-dir a folder on another disk", s.dir, cause(err))
		}
		return visit(w, buffers[w])
	})
}

// Close gives the space back.
func (s *Shelf) Close() {
	if s.file != nil {
		_ = s.file.Close() // Nothing in it is wanted.
	}
	s.bins = nil
}
