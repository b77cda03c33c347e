// Package cluster holds the steps of a search that something else, such as
// Spark, spreads over processes. Each step reads frames and writes frames; the
// caller moves them, and looks into none but batches and statuses.
//
// A frame is a key and a length, each of 32 bits and little-endian, and then that
// many bytes. docs/scale.md describes the steps.
package cluster

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"
	"sync"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/parts"
	"github.com/taut/taut/internal/spill"
)

// The first byte of a frame tells what it holds. All but batches and statuses end in a checksum.
const (
	kindBatch  = 'B' // baskets, from the caller
	kindChunk  = 'K' // the same, packed
	kindCensus = 'C'
	kindPlan   = 'P'
	kindCounts = 'N' // of a pass that a plan asked for
	kindRows   = 'R' // of a share
	kindRuns   = 'S' // closed sets
	kindDone   = 'D' // the end of a part's result
)

// The keys of the frames that a step writes, unless they go by part.
const (
	keyData    = 0
	keySummary = 1 // a census beside chunks, or a status in JSON
)

// A Step is one process's streams and limits.
type Step struct {
	spill.Limits
	in  *bufio.Reader
	out io.Writer

	reading, writing sync.Mutex
	// planSum is the checksum of the plan that was read. The checksums of what
	// follows from a plan start from it, so that nothing passes for another plan's.
	planSum uint32
}

// New returns a step on those streams.
func New(in io.Reader, out io.Writer, limits spill.Limits) *Step {
	return &Step{Limits: limits, in: bufio.NewReaderSize(in, 1<<16), out: out}
}

var (
	le         = binary.LittleEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	errShort   = errors.New("a frame is cut short")
)

// frame is the bytes of one, with its kind first.
type frame []byte

func (f frame) kind() byte { return f[0] }

func (f frame) body() *parts.Reader { return &parts.Reader{Rest: f[1 : len(f)-4]} }

func (s *Step) checksum(b []byte) uint32 {
	if slices.Contains([]byte{kindChunk, kindCensus, kindPlan}, b[0]) {
		return crc32.Checksum(b, castagnoli)
	}
	return crc32.Update(s.planSum, castagnoli, b)
}

// next reads a frame of one of those kinds into the space of buffer. At the end it returns nil.
func (s *Step) next(ctx context.Context, buffer frame, kinds ...byte) (frame, error) {
	s.reading.Lock()
	defer s.reading.Unlock()
	if err := job.Err(ctx); err != nil {
		return nil, err
	}
	var head [8]byte
	if n, err := io.ReadFull(s.in, head[:]); n == 0 && errors.Is(err, io.EOF) {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("%w: %w", errShort, err)
	}
	f := buffer[:0]
	for size := int64(le.Uint32(head[4:])); int64(len(f)) < size; { // A false length takes no more memory than what follows it.
		n := int(min(size-int64(len(f)), max(int64(len(f)), 1<<22)))
		f = slices.Grow(f, n)[:len(f)+n]
		if _, err := io.ReadFull(s.in, f[len(f)-n:]); err != nil {
			return nil, fmt.Errorf("%w: %w", errShort, err)
		}
	}
	switch {
	case len(f) < 5:
		return nil, errShort
	case !slices.Contains(kinds, f.kind()):
		return nil, fmt.Errorf("a frame is of kind %q, where one of %q is due", f.kind(), kinds)
	case f.kind() != kindBatch && s.checksum(f[:len(f)-4]) != le.Uint32(f[len(f)-4:]):
		return nil, fmt.Errorf("a frame of kind %q is damaged, or belongs to another plan", f.kind())
	}
	return f, nil
}

// each visits the rest of the frames, which are valid during the call only.
func (s *Step) each(ctx context.Context, visit func(frame) error, kinds ...byte) (err error) {
	var f frame
	for {
		if f, err = s.next(ctx, f, kinds...); f == nil {
			return err
		}
		if err := visit(f); err != nil {
			return err
		}
	}
}

// write ends a frame with its checksum, and sends it.
func (s *Step) write(key int, f frame) error { return s.send(key, le.AppendUint32(f, s.checksum(f))) }

func (s *Step) send(key int, payload []byte) error {
	if uint64(len(payload)) > math.MaxUint32 {
		return fmt.Errorf("size %w: a frame holds under 4 GB", job.ErrLimit)
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	if _, err := s.out.Write(le.AppendUint32(le.AppendUint32(nil, uint32(key)), uint32(len(payload)))); err != nil {
		return err
	}
	_, err := s.out.Write(payload)
	return err
}

// A Status tells the caller where a run stands.
type Status struct {
	Transactions int  `json:"transactions"`
	Items        int  `json:"items"`
	Support      int  `json:"support"`
	Again        bool `json:"again"` // a plan needs a pass, or a choice of support needs a run at Support
	Parts        int  `json:"parts,omitempty"`
	Closed       int  `json:"closed,omitempty"`
}

// Tell sends a status.
func (s *Step) Tell(status Status) error {
	text, err := json.Marshal(status)
	if err != nil {
		return err
	}
	return s.send(keySummary, text)
}
