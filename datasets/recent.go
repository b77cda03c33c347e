package datasets

import "encoding/binary"

// recent remembers the items of short cells, ahead of a map that has them all. Such a
// cell is its own key, which spares hashing it and comparing it.
type recent [1 << recentBits]struct {
	key    uint64 // the cell's bytes, under its length
	column uint32
	item   Item
}

const recentBits = 12

// find returns the place of a cell's item, and whether that is known. If not, the
// caller must fill it in. The place is nil for a cell that is not remembered.
func (r *recent) find(column int, cell []byte) (item *Item, known bool) {
	n := len(cell)
	if n == 0 || n > 7 || cap(cell) < 8 {
		return nil, false
	}
	key := binary.LittleEndian.Uint64(cell[:8])&(1<<(8*n&63)-1) | uint64(n)<<56
	slot := &r[(key+uint64(column)<<40)*0x9e3779b97f4a7c15>>(64-recentBits)]
	known = slot.key == key && slot.column == uint32(column)
	slot.key, slot.column = key, uint32(column)
	return &slot.item, known
}
