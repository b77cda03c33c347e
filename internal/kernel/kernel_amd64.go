//go:build !noasm

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

var (
	useAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT
	useAVX512 = useAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512VL && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VPOPCNTDQ
)

// packing lets AVX2, which has no compress instruction, move the lanes chosen
// by a 4-bit mask to the front: [0:8] permutes 64-bit lanes, [8:12] 32-bit ones.
//
//nolint:unused // The assembly reads it.
var packing = func() (t [16][16]uint32) {
	for mask := range t {
		n := 0
		for lane := range uint32(4) {
			if mask>>lane&1 != 0 {
				t[mask][2*n], t[mask][2*n+1], t[mask][8+n] = 2*lane, 2*lane+1, lane
				n++
			}
		}
	}
	return t
}()

// Select copies the rows that have bit, with their weights. It returns how many
// there are, and the bits that they all have.
func Select(rows []uint64, weights []uint32, bit uint64, outRows []uint64, outWeights []uint32) (n int, all uint64) {
	last := len(rows) + Slack - 1
	_, _, _ = weights[:len(rows)], outRows[last], outWeights[last] // The assembly checks no bounds.
	switch {
	case useAVX512:
		return selectAVX512(unsafe.SliceData(rows), unsafe.SliceData(weights), len(rows), bit, &outRows[0], &outWeights[0])
	case useAVX2:
		return selectAVX2(unsafe.SliceData(rows), unsafe.SliceData(weights), len(rows), bit, &outRows[0], &outWeights[0])
	}
	return selectGo(rows, weights, bit, outRows, outWeights)
}

// Count adds up, for each of the 16 bits from byte offset (0 to 6), the weights
// of the rows that have it. It returns the bits whose sum reaches least.
func Count(rows []uint64, weights []uint32, offset int, least uint32, counts *[16]uint32) (frequent uint64) {
	_ = weights[:len(rows)]
	switch {
	case useAVX512:
		return countAVX512(unsafe.SliceData(rows), unsafe.SliceData(weights), len(rows), offset, least, counts)
	case useAVX2:
		return countAVX2(unsafe.SliceData(rows), unsafe.SliceData(weights), len(rows), offset, least, counts)
	}
	return countGo(rows, weights, offset, least, counts)
}

// Narrow intersects each column with mask. The ids of those that hold all of
// mask go to full; the others that keep least bits are copied, with their ids.
func Narrow(cols []uint64, ids []uint32, mask uint64, least int, outCols []uint64, outIDs, full []uint32) (n, nFull int) {
	last := len(cols) + Slack - 1
	_, _, _, _ = ids[:len(cols)], outCols[last], outIDs[last], full[last]
	switch {
	case useAVX512:
		return narrowAVX512(unsafe.SliceData(cols), unsafe.SliceData(ids), len(cols), mask, least, &outCols[0], &outIDs[0], &full[0])
	case useAVX2:
		return narrowAVX2(unsafe.SliceData(cols), unsafe.SliceData(ids), len(cols), mask, least, &outCols[0], &outIDs[0], &full[0])
	}
	return narrowGo(cols, ids, mask, least, outCols, outIDs, full)
}

// Holder returns the place of the first column that holds all of mask, which is
// not 0, or else the number of columns.
func Holder(cols []uint64, mask uint64) int {
	if !useAVX2 {
		return holderGo(cols, mask)
	}
	return holderAVX2(unsafe.SliceData(cols), len(cols), mask)
}

// Sift writes the places of those of the first size counts that reach least to
// out, and returns how many there are. It zeroes the counts. They are at most 64,
// and least is from 1 to 64.
func Sift(counts []uint8, size int, least uint8, out []uint32) int {
	if !useAVX2 {
		return siftGo(counts, size, least, out)
	}
	_, _ = counts[size+SiftBlock-1], out[size+Slack-1]
	return siftAVX2(&counts[0], size, least-1, &out[0])
}

// Rungs returns how many numbers of a are at most x, how many at most y, and
// how many of b are at most x.
func Rungs(a, b *Ladder, x, y uint32) (ax, ay, bx uint) {
	if !useAVX2 {
		return rungsGo(a, b, x, y)
	}
	n := uint(rungsAVX2(a, b, x, y))
	return n & 0xff, n >> 8 & 0xff, n >> 16
}

//go:noescape
func holderAVX2(cols *uint64, size int, mask uint64) (place int)

//go:noescape
func siftAVX2(counts *uint8, size int, below uint8, out *uint32) (n int)

//go:noescape
func rungsAVX2(a, b *Ladder, x, y uint32) (packed uint32)

//go:noescape
func selectAVX512(rows *uint64, weights *uint32, size int, bit uint64, outRows *uint64, outWeights *uint32) (n int, all uint64)

//go:noescape
func selectAVX2(rows *uint64, weights *uint32, size int, bit uint64, outRows *uint64, outWeights *uint32) (n int, all uint64)

//go:noescape
func countAVX512(rows *uint64, weights *uint32, size, offset int, least uint32, counts *[16]uint32) (frequent uint64)

//go:noescape
func countAVX2(rows *uint64, weights *uint32, size, offset int, least uint32, counts *[16]uint32) (frequent uint64)

//go:noescape
func narrowAVX512(cols *uint64, ids *uint32, size int, mask uint64, least int, outCols *uint64, outIDs, full *uint32) (n, nFull int)

//go:noescape
func narrowAVX2(cols *uint64, ids *uint32, size int, mask uint64, least int, outCols *uint64, outIDs, full *uint32) (n, nFull int)

// Prefetch asks for the elements of s at those places, and the ones that lie reach
// further on, to be brought into the cache. A place may be out of range.
func Prefetch[T any](s []T, at []uint32, reach uintptr) {
	size := unsafe.Sizeof(s[0])
	prefetch(unsafe.Pointer(unsafe.SliceData(s)), size, reach*size, at)
}

//go:noescape
func prefetch(base unsafe.Pointer, size, reach uintptr, at []uint32)
