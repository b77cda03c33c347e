package parts

import (
	"encoding/binary"
	"errors"
	"math/bits"
	"slices"
)

// group is how many numbers share a width.
const group = 128

// AppendArray packs numbers: how many there are, and then each group of them in
// as few bits as its largest needs. On item numbers, which seldom repeat in
// sequence, that comes near a general compressor at many times its speed.
func AppendArray(b []byte, numbers []uint32) []byte {
	b = binary.AppendUvarint(b, uint64(len(numbers)))
	for g := range slices.Chunk(numbers, group) {
		all := uint32(0)
		for _, x := range g {
			all |= x
		}
		width := bits.Len32(all)
		b = append(b, byte(width))
		end, word, filled := len(b)+(len(g)*width+7)/8, uint64(0), 0
		for _, x := range g {
			word |= uint64(x) << (filled & 63)
			if filled += width; filled >= 32 {
				b, word, filled = binary.LittleEndian.AppendUint32(b, uint32(word)), word>>32, filled-32
			}
		}
		b = binary.LittleEndian.AppendUint32(b, uint32(word))[:end]
	}
	return b
}

// ErrDamaged reports bytes that were not written by this package.
var ErrDamaged = errors.New("the packed data is damaged")

// A Reader unpacks arrays. After an error it gives empty ones.
type Reader struct {
	Rest []byte
	Err  error
}

// Array unpacks the next array, into the space of dst if that is enough.
func (r *Reader) Array(dst []uint32) []uint32 {
	n, size := binary.Uvarint(r.Rest)
	if r.Err != nil || size <= 0 || n > group*uint64(len(r.Rest)) {
		r.Err = ErrDamaged
		return nil
	}
	b := r.Rest[size:]
	dst = slices.Grow(dst[:0], int(n))[:n]
	var padded [4*group + 8]byte
	for g := range slices.Chunk(dst, group) {
		if len(b) == 0 || b[0] > 32 || len(b) <= (len(g)*int(b[0])+7)/8 {
			r.Err = ErrDamaged
			return nil
		}
		width := uint(b[0])
		b = b[1+copy(padded[:(uint(len(g))*width+7)/8], b[1:]):]
		at, mask := uint(0), uint64(1)<<width-1
		for i := range g {
			g[i] = uint32(binary.LittleEndian.Uint64(padded[at/8%(4*group):]) >> (at % 8) & mask)
			at += width
		}
	}
	r.Rest = b
	return dst
}

// A Packer packs and unpacks rows. It keeps its scratch space between uses.
type Packer struct{ lengths, repeats, items []uint32 }

// Pack appends the rows to b.
func (p *Packer) Pack(b []byte, rows Rows) []byte {
	p.lengths, p.repeats, p.items = p.lengths[:0], p.repeats[:0], p.items[:0]
	for len(rows) > 0 {
		items, weight, rest := rows.Next()
		p.lengths, p.repeats, p.items = append(p.lengths, uint32(len(items))), append(p.repeats, weight-1), append(p.items, items...)
		rows = rest
	}
	return AppendArray(AppendArray(AppendArray(b, p.lengths), p.repeats), p.items)
}

// Unpack appends to dst the rows in b, whose items must be below limit.
func (p *Packer) Unpack(dst Rows, b []byte, limit int) (Rows, error) {
	err := p.Each(b, limit, func(items []uint32, weight uint32) { dst = dst.Add(items, weight) })
	return dst, err
}

// UnpackAs is Unpack with the items numbered as AddAs does.
func (p *Packer) UnpackAs(dst Rows, b []byte, number []uint32) (Rows, error) {
	err := p.Each(b, len(number), func(items []uint32, weight uint32) { dst = dst.AddAs(items, number, weight) })
	return dst, err
}

// Each visits the rows in b, whose items must be below limit.
func (p *Packer) Each(b []byte, limit int, visit func(items []uint32, weight uint32)) error {
	r := Reader{Rest: b}
	p.lengths, p.repeats, p.items = r.Array(p.lengths), r.Array(p.repeats), r.Array(p.items)
	items := p.items
	if r.Err != nil || len(p.lengths) != len(p.repeats) || len(items) > 0 && int(slices.Max(items)) >= limit {
		return ErrDamaged
	}
	for i, n := range p.lengths {
		if uint64(n) > uint64(len(items)) {
			return ErrDamaged
		}
		visit(items[:n], p.repeats[i]+1)
		items = items[n:]
	}
	return nil
}
