// Package kernel holds the engine's inner loops. Each has a plain Go form here,
// and on amd64 AVX2 and AVX-512 forms that are picked at run time. The build
// tag noasm leaves the plain forms alone.
package kernel

import (
	"encoding/binary"
	"math/bits"
)

// Slack is how many elements beyond the length of its input a kernel may write
// to each of its outputs.
const Slack = 8

// selectGo is the plain form of Select.
func selectGo(rows []uint64, weights []uint32, bit uint64, outRows []uint64, outWeights []uint32) (n int, all uint64) {
	all = ^uint64(0)
	weights = weights[:len(rows)]
	at := uint(bits.TrailingZeros64(bit)) & 63
	for i, row := range rows {
		has := row >> at & 1 // No branch: it would be a coin toss.
		outRows[n], outWeights[n] = row, weights[i]
		all &= row | (has - 1)
		n += int(has)
	}
	return n, all
}

// countGo is the plain form of Count.
func countGo(rows []uint64, weights []uint32, offset int, least uint32, counts *[16]uint32) (frequent uint64) {
	*counts = [16]uint32{}
	weights = weights[:len(rows)]
	for i, row := range rows {
		for m := uint16(row >> (uint(8*offset) & 63)); m != 0; m &= m - 1 {
			counts[bits.TrailingZeros16(m)&15] += weights[i]
		}
	}
	for i, c := range counts {
		frequent |= (uint64(least) - uint64(c) - 1) >> 63 << i
	}
	return frequent
}

// narrowGo is the plain form of Narrow.
func narrowGo(cols []uint64, ids []uint32, mask uint64, least int, outCols []uint64, outIDs, full []uint32) (n, nFull int) {
	ids = ids[:len(cols)]
	for i, col := range cols {
		col &= mask
		if col == mask {
			full[nFull] = ids[i]
			nFull++
			continue
		}
		outCols[n], outIDs[n] = col, ids[i]
		n += int(uint64(least-bits.OnesCount64(col)-1) >> 63)
	}
	return n, nFull
}

// holderGo is the plain form of Holder.
func holderGo(cols []uint64, mask uint64) int {
	for i, col := range cols {
		if mask&^col == 0 {
			return i
		}
	}
	return len(cols)
}

// SiftBlock is how many counts Sift takes at a time. That many zeros must
// follow its input.
const SiftBlock = 64

// siftGo is the plain form of Sift.
func siftGo(counts []uint8, size int, least uint8, out []uint32) (n int) {
	const ones = 0x0101010101010101
	raise := ones * uint64(128-least)
	for at := 0; at < size; at += 8 {
		for high := (binary.LittleEndian.Uint64(counts[at:]) + raise) & (128 * ones); high != 0; high &= high - 1 {
			out[n] = uint32(at + bits.TrailingZeros64(high)/8)
			n++
		}
	}
	clear(counts[:size])
	return n
}

// A Ladder is up to 64 rising numbers, padded with the greatest number.
type Ladder [64]uint32

// rungs returns how many are at most x, without a branch.
func (t *Ladder) rungs(x uint32) uint {
	atMost := func(i uint) uint { return uint((int64(t[i&63]) - int64(x) - 1) >> 63) }
	n := 32 & atMost(31)
	n += 16 & atMost(n+15)
	n += 8 & atMost(n+7)
	n += 4 & atMost(n+3)
	n += 2 & atMost(n+1)
	n += 1 & atMost(n)
	return n + 1&atMost(n)
}

// rungsGo is the plain form of Rungs.
func rungsGo(a, b *Ladder, x, y uint32) (ax, ay, bx uint) { return a.rungs(x), a.rungs(y), b.rungs(x) }
