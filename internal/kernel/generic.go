//go:build !amd64 || noasm

package kernel

import "runtime"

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

// Prefetch asks for the rows that start at those places in cells to be brought
// into the cache. Plain Go can only read them, which still overlaps the misses.
func Prefetch(cells, rows []uint32) {
	sum := uint32(0)
	for _, row := range rows {
		sum += cells[row]
	}
	runtime.KeepAlive(sum)
}
