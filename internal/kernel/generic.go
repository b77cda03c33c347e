//go:build !amd64 || noasm

package kernel

import (
	"runtime"
	"unsafe"
)

// Select copies the rows that have bit, with their weights. It returns how many
// there are, and the bits that they all have.
func Select(rows []uint64, weights []uint32, bit uint64, outRows []uint64, outWeights []uint32) (n int, all uint64) {
	return selectGo(rows, weights, bit, outRows, outWeights)
}

// Count adds up, for each of the 16 bits from byte offset (0 to 6), the weights
// of the rows that have it. It returns the bits whose sum reaches least.
func Count(rows []uint64, weights []uint32, offset int, least uint32, counts *[16]uint32) (frequent uint64) {
	return countGo(rows, weights, offset, least, counts)
}

// Narrow intersects each column with mask. The ids of those that hold all of
// mask go to full; the others that keep least bits are copied, with their ids.
func Narrow(cols []uint64, ids []uint32, mask uint64, least int, outCols []uint64, outIDs, full []uint32) (n, nFull int) {
	return narrowGo(cols, ids, mask, least, outCols, outIDs, full)
}

// Holder returns the place of the first column that holds all of mask, which is
// not 0, or else the number of columns.
func Holder(cols []uint64, mask uint64) int { return holderGo(cols, mask) }

// Sift writes the places of those of the first size counts that reach least to
// out, and returns how many there are. It zeroes the counts. They are at most 64,
// and least is from 1 to 64.
func Sift(counts []uint8, size int, least uint8, out []uint32) int {
	return siftGo(counts, size, least, out)
}

// Rungs returns how many numbers of a are at most x, how many at most y, and
// how many of b are at most x.
func Rungs(a, b *Ladder, x, y uint32) (ax, ay, bx uint) { return rungsGo(a, b, x, y) }

// Prefetch asks for the elements of s at those places to be brought into the
// cache. Plain Go can only read them, which still overlaps the misses.
func Prefetch[T any](s []T, at []uint32, _ uintptr) {
	sum := byte(0)
	for _, i := range at {
		if int(i) < len(s) {
			sum += *(*byte)(unsafe.Pointer(&s[i]))
		}
	}
	runtime.KeepAlive(sum)
}
