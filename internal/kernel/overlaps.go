package kernel

import "math/bits"

// Overlaps sets counts[i] to the number of bits that mask shares with the
// column that starts at cols[i*stride].
func Overlaps(mask, cols []uint64, stride int, counts []uint32) {
	for i := range counts {
		n, col := 0, cols[i*stride:][:len(mask)]
		for j, word := range mask {
			n += bits.OnesCount64(word & col[j])
		}
		counts[i] = uint32(n)
	}
}
