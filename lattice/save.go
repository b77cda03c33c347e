package lattice

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/zstd"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/par"
)

// The file format is specified in docs/lattice-format.md.
const (
	// Magic is how a saved lattice begins.
	Magic = "\x89taut-lattice\n"

	formatVersion = 1
	blockVertices = 1 << 15
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Provenance tells where a saved lattice came from. It holds no time, so the
// same run saves the same bytes.
type Provenance struct {
	Program string   `json:"program"` // what saved it, with its version
	Inputs  []string `json:"inputs"`  // the paths that were read
	Flags   []string `json:"flags"`   // how they were read
	Layout  string   `json:"layout"`
	// Recipe tells how items were made from those in the files.
	Recipe datasets.Recipe `json:"recipe,omitzero"`
}

// Save writes the lattice in a compressed, checksummed form that every later
// version of this package can Load.
func (l *Lattice) Save(ctx context.Context, w io.Writer, from Provenance, opts Options) error {
	z, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderCRC(false), zstd.WithEncoderConcurrency(par.Threads(opts.Threads)))
	if err != nil {
		return err
	}
	provenance, err := json.Marshal(from)
	if err != nil {
		return err
	}
	head := appendText(nil, string(provenance))
	head = appendNumbers(head, l.transactions, l.minCount, len(l.dict))
	for item, name := range l.dict {
		head = appendNumbers(appendText(head, name), l.itemCounts[item])
	}
	stage := job.Begin(ctx, "saving", "closed sets", int64(l.Len()))
	sections := make([][]byte, 1+(l.Len()+blockVertices-1)/blockVertices)
	pack := func(raw []byte) []byte {
		frame := z.EncodeAll(raw, nil)
		return append(appendNumbers(nil, len(raw), len(frame)), frame...)
	}
	sections[0] = pack(head)
	err = par.Blocks(ctx, opts.Threads, l.Len(), blockVertices, func(_, lo, hi int) error {
		sections[1+lo/blockVertices] = pack(l.encode(Vertex(lo), Vertex(hi)))
		stage.Add(hi - lo)
		return nil
	})
	if err != nil {
		return err
	}
	sum := crc32.New(castagnoli)
	both := io.MultiWriter(w, sum)
	for _, part := range append([][]byte{binary.LittleEndian.AppendUint16([]byte(Magic), formatVersion)}, sections...) {
		if _, err := both.Write(part); err != nil {
			return err
		}
	}
	_, err = w.Write(binary.LittleEndian.AppendUint32(nil, sum.Sum32()))
	return err
}

func (l *Lattice) encode(lo, hi Vertex) []byte {
	a, z := l.vertices[lo], l.vertices[hi]
	b := appendNumbers(nil, int(hi-lo), int(z.items-a.items), int(z.steps-a.steps), int(z.successors-a.successors))
	for v := lo; v < hi; v++ {
		x := l.vertices[v]
		b = appendNumbers(b, int(x.count), int(x.next), int(v-x.parent), l.size(v), len(l.stepsOf(v)), len(l.Successors(v)))
		next := uint32(0)
		for _, item := range l.Items(v) {
			b, next = appendNumbers(b, int(item-next)), item+1
		}
		next = x.next
		for _, s := range l.stepsOf(v) {
			b, next = appendNumbers(b, int(s.rank-next), int(s.to-v)), s.rank+1
		}
		for _, w := range l.Successors(v) {
			b = appendNumbers(b, int(w-v))
		}
	}
	return b
}

func appendNumbers(b []byte, numbers ...int) []byte {
	for _, n := range numbers {
		b = binary.AppendUvarint(b, uint64(n))
	}
	return b
}

func appendText(b []byte, s string) []byte { return append(appendNumbers(b, len(s)), s...) }
