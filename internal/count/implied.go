package count

import (
	"slices"

	"github.com/taut/taut/datasets"
)

// Implied returns the further items that every transaction with the items has,
// in the space of dst. count must be the items' own, and above 0.
func (x *Index) Implied(dst, items []datasets.Item, count int) []datasets.Item {
	// Most candidates fall to the first few rows. The rest fall faster to whole words.
	const rowsFirst = 4
	dst, seen, unseen, dense := dst[:0], 0, count, len(items) > 0 && x.dense(items)
	x.each(items, func(row uint32) bool {
		if seen == 0 {
			for _, item := range x.d.Transaction(int(row)) {
				if x.d.Count(item) >= count && !slices.Contains(items, item) {
					dst = append(dst, item)
				}
			}
		} else {
			dst = slices.DeleteFunc(dst, func(item datasets.Item) bool { return !x.has(row, item) })
		}
		seen, unseen = seen+1, unseen-x.d.Weight(int(row))
		switchNow := dense && seen == rowsFirst && !slices.ContainsFunc(dst, func(item datasets.Item) bool { return x.columns[item] == nil })
		return len(dst) > 0 && unseen > 0 && !switchNow
	})
	var buffer [blockSize]uint64
	for from := 0; unseen > 0 && len(dst) > 0 && from < len(x.columns[items[0]]); from += blockSize {
		block := x.intersect(&buffer, items, from)
		dst = slices.DeleteFunc(dst, func(item datasets.Item) bool { return !within(block, x.columns[item][from:]) })
	}
	return dst
}

func (x *Index) has(row uint32, item datasets.Item) bool {
	if column := x.columns[item]; column != nil {
		return column[row/64]>>(row%64)&1 != 0
	}
	_, found := slices.BinarySearch(x.rows[item], row)
	return found
}

// within reports whether b has all the bits of a.
func within(a, b []uint64) bool {
	for i, word := range a {
		if word&^b[i] != 0 {
			return false
		}
	}
	return true
}
