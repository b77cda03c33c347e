package parts

import (
	"encoding/binary"
	"math"

	"github.com/taut/taut/internal/trace"
)

// This file writes and reads what passes between the processes of one run. The
// caller guards the bytes with a checksum, and nothing is kept between versions.

// AppendInts appends numbers of any size.
func AppendInts(b []byte, numbers ...int) []byte {
	for _, n := range numbers {
		b = binary.AppendUvarint(b, uint64(n))
	}
	return b
}

// Int reads a number that AppendInts wrote.
func (r *Reader) Int() int {
	n, size := binary.Uvarint(r.Rest)
	if r.Err != nil || size <= 0 || n > math.MaxInt {
		r.Err = ErrDamaged
		return 0
	}
	r.Rest = r.Rest[size:]
	return int(n)
}

// size reads a number of things that follow, each in a byte or more.
func (r *Reader) size() int {
	n := r.Int()
	if n > len(r.Rest) {
		r.Err = ErrDamaged
		return 0
	}
	return n
}

func (r *Reader) uint32() uint32 { return uint32(r.Int()) }

// AppendNames appends some texts.
func AppendNames[T string | []byte](b []byte, names []T) []byte {
	b = AppendInts(b, len(names))
	for _, name := range names {
		b = append(AppendInts(b, len(name)), name...)
	}
	return b
}

// Names reads what AppendNames wrote. They are parts of the reader's bytes.
func (r *Reader) Names() [][]byte {
	names := make([][]byte, r.size())
	for i := range names {
		n := r.size()
		names[i], r.Rest = r.Rest[:n], r.Rest[n:]
	}
	return names
}

// Append appends the census.
func (c *Census) Append(b []byte) []byte {
	return AppendInts(AppendInts(AppendNames(b, c.Dictionary), c.Counts...), c.Total, c.Rows)
}

// Census reads a census.
func (r *Reader) Census() *Census {
	c := &Census{}
	for _, name := range r.Names() {
		c.Dictionary, c.Counts = append(c.Dictionary, string(name)), append(c.Counts, r.Int())
	}
	c.Total, c.Rows = r.Int(), r.Int()
	return c
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// Append appends a plan of a whole search.
func (p *Plan) Append(b []byte) []byte {
	b = AppendInts(p.Census.Append(b), p.MinCount, p.Parts, p.Cells, p.Counters, p.Passes, int(p.Slight), bit(p.survey), len(p.Branches)-1)
	for _, br := range p.Branches[1:] {
		b = AppendInts(b, int(br.Parent), int(br.Item), int(br.Lo), int(br.Count), int(br.Next), bit(br.Duplicate))
		b = AppendArray(AppendArray(AppendArray(b, br.Closed), br.Ranks), br.Counts)
	}
	b = AppendInts(b, len(p.pending))
	for _, e := range p.pending {
		b = AppendInts(b, int(e.Parent), int(e.Item))
	}
	b = AppendInts(b, len(p.Shares))
	for _, s := range p.Shares {
		b = AppendInts(b, s.Branch, s.Part, int(s.Lo), int(s.Hi))
	}
	return b
}

// Plan reads a plan.
func (r *Reader) Plan() (*Plan, error) {
	scope, err := NewScope(r.Census(), r.Int())
	if err != nil {
		return nil, err
	}
	p := &Plan{Scope: scope, Options: Options{r.Int(), r.Int(), r.Int(), r.Int(), float64(r.Int())}, survey: r.Int() == 1}
	p.start(scope.Whole(), scope.Rows)
	for range r.size() {
		br := Branch{edge: edge{r.uint32(), r.uint32()}}
		br.Lo, br.Node = r.uint32(), &Node{Count: r.uint32(), Next: r.uint32(), Duplicate: r.Int() == 1}
		br.Closed, br.Ranks, br.Counts = r.Array(nil), r.Array(nil), r.Array(nil)
		br.Hi = uint32(len(br.Ranks))
		p.Branches = append(p.Branches, br)
	}
	for range r.size() {
		p.pending = append(p.pending, edge{r.uint32(), r.uint32()})
	}
	for range r.size() {
		s := Share{Branch: r.Int(), Part: r.Int()}
		if s.Branch >= len(p.Branches) {
			return nil, ErrDamaged
		}
		s.Task = Task{p.Branches[s.Branch].Node, r.uint32(), r.uint32()}
		p.Shares = append(p.Shares, s)
	}
	return p, r.Err
}

// AppendSteps appends some steps.
func AppendSteps(b []byte, steps []trace.Step) []byte {
	b = AppendInts(b, len(steps))
	for _, s := range steps {
		b = binary.LittleEndian.AppendUint64(AppendInts(b, int(s.Rank<<1|s.Rank>>31)), s.Key())
	}
	return b
}

// Steps reads some steps.
func (r *Reader) Steps() []trace.Step {
	steps := make([]trace.Step, r.size())
	for i := range steps {
		rank, key := r.uint32(), r.key()
		steps[i] = trace.Step{Rank: rank>>1 | rank<<31, KeyLo: uint32(key), KeyHi: uint32(key >> 32)}
	}
	return steps
}

func (r *Reader) key() (key uint64) {
	if len(r.Rest) < 8 {
		r.Err = ErrDamaged
		return 0
	}
	key, r.Rest = binary.LittleEndian.Uint64(r.Rest), r.Rest[8:]
	return key
}

// AppendRun appends a run.
func AppendRun(b []byte, run trace.Run) []byte {
	b = AppendInts(b, len(run.Nodes))
	for _, n := range run.Nodes {
		b = AppendInts(binary.LittleEndian.AppendUint64(b, n.Key), int(n.Count), int(n.Next), int(n.Items), int(n.Steps))
	}
	return AppendSteps(AppendArray(b, run.Items), run.Steps)
}

// Run reads a run.
func (r *Reader) Run() trace.Run {
	nodes := make([]trace.Node, r.size())
	for i := range nodes {
		nodes[i] = trace.Node{Key: r.key(), Count: r.uint32(), Next: r.uint32(), Items: r.uint32(), Steps: r.uint32()}
	}
	return trace.Run{Nodes: nodes, Items: r.Array(nil), Steps: r.Steps()}
}
