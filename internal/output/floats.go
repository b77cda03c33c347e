package output

import (
	"math"
	"strconv"
)

// floats remembers how numbers were written. Measures are ratios of a few small
// counts, so most recur, and finding the shortest digits is the dearest step of a row.
type floats [1 << floatBits]struct {
	bits uint64
	text [23]byte
	size uint8 // 0 for an empty slot
}

const floatBits = 11

// append writes the shortest decimal that reads back as x.
func (f *floats) append(dst []byte, x float64) []byte {
	bits := math.Float64bits(x)
	slot := &f[bits*0x9e3779b97f4a7c15>>(64-floatBits)]
	if slot.bits == bits && slot.size > 0 {
		return append(dst, slot.text[:slot.size]...)
	}
	start, form := len(dst), byte('f')
	if a := math.Abs(x); a != 0 && (a < 1e-6 || a >= 1e21) {
		form = 'e'
	}
	if dst = strconv.AppendFloat(dst, x, form, -1, 64); len(dst)-start <= len(slot.text) {
		slot.bits, slot.size = bits, uint8(copy(slot.text[:], dst[start:]))
	}
	return dst
}
