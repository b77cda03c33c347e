// Package sets works on sets held as rising slices.
package sets

import "slices"

// AppendDiff appends the elements of a that are not in b.
func AppendDiff(dst, a, b []uint32) []uint32 {
	j := 0
	for _, x := range a {
		for j < len(b) && b[j] < x {
			j++
		}
		if j == len(b) || b[j] != x {
			dst = append(dst, x)
		}
	}
	return dst
}

// AppendAdded is AppendDiff for a b that is a subset of a, without its branches.
func AppendAdded(dst, a, b []uint32) []uint32 {
	n, j := len(dst), 0
	dst = slices.Grow(dst, len(a))[:n+len(a)]
	for i, x := range a {
		if j == len(b) {
			n += copy(dst[n:], a[i:])
			break
		}
		same := int((uint64(x^b[j]) - 1) >> 63)
		dst[n] = x
		n += 1 - same
		j += same
	}
	return dst[:n]
}

// Union returns the elements of a and b, which need not be sorted, in a new set.
func Union(a, b []uint32) []uint32 {
	u := slices.Concat(a, b)
	slices.Sort(u)
	return slices.Compact(u)
}

// Has reports whether x is in a.
func Has(a []uint32, x uint32) bool {
	_, ok := slices.BinarySearch(a, x)
	return ok
}

// Subset reports whether every element of a is in b.
func Subset(a, b []uint32) bool {
	j := 0
	for _, x := range a {
		for j < len(b) && b[j] < x {
			j++
		}
		if j == len(b) || b[j] != x {
			return false
		}
	}
	return true
}

// Compare orders sets by size, and then element by element.
func Compare(a, b []uint32) int {
	if len(a) != len(b) {
		return len(a) - len(b)
	}
	return slices.Compare(a, b)
}

// Most returns the greatest count of the elements below n, or 0.
func Most(n int, count func(uint32) int) (most int) {
	for x := range uint32(n) {
		most = max(most, count(x))
	}
	return most
}
