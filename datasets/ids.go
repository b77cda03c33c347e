package datasets

import (
	"bytes"
	"cmp"
	"hash/maphash"
)

// An idTable numbers ids in order of appearance, at a few bytes more than their
// length. Exports mostly come sorted, and while ids only rise, or only fall, each
// is known to be new, so the hash table is built when they first turn.
type idTable struct {
	pages []idPage
	n     uint32
	size  int64
	trend int      // the order of each id to the one before
	slots []uint32 // 1 + an id's number
	seed  maphash.Seed
}

// An idPage holds pageIDs ids end to end. Each is at most a few cells long.
type idPage struct {
	text []byte
	ends []uint32
}

const pageIDs = 1024

func (t *idTable) len() int { return int(t.n) }

func (t *idTable) at(n uint32) []byte {
	page, i, from := &t.pages[n/pageIDs], n%pageIDs, uint32(0)
	if i > 0 {
		from = page.ends[i-1]
	}
	return page.text[from:page.ends[i]]
}

// number returns that of the id, and whether it is new.
func (t *idTable) number(id []byte) (n uint32, fresh bool) {
	if t.slots == nil {
		order := 0
		if t.n > 0 {
			last := t.at(t.n - 1)
			order = cmp.Or(cmp.Compare(len(id), len(last)), bytes.Compare(id, last))
		}
		if t.n == 0 || order != 0 && order != -t.trend {
			t.trend = order
			return t.add(id), true
		}
		t.seed = maphash.MakeSeed()
	}
	if 2*t.len() >= len(t.slots) {
		size := 1024
		for size <= 2*t.len() {
			size *= 2
		}
		t.slots = make([]uint32, size)
		for n := range t.n {
			*t.probe(t.at(n)) = n + 1
		}
	}
	slot := t.probe(id)
	if *slot != 0 {
		return *slot - 1, false
	}
	*slot = t.n + 1
	return t.add(id), true
}

func (t *idTable) probe(id []byte) *uint32 {
	for at := maphash.Bytes(t.seed, id); ; at++ {
		if slot := &t.slots[at&uint64(len(t.slots)-1)]; *slot == 0 || bytes.Equal(t.at(*slot-1), id) {
			return slot
		}
	}
}

func (t *idTable) add(id []byte) uint32 {
	if t.n%pageIDs == 0 {
		t.pages = append(t.pages, idPage{make([]byte, 0, pageIDs*min(len(id), 64)), make([]uint32, 0, pageIDs)})
	}
	page := &t.pages[len(t.pages)-1]
	page.text = append(page.text, id...)
	page.ends = append(page.ends, uint32(len(page.text)))
	t.n, t.size = t.n+1, t.size+int64(len(id))+4
	return t.n - 1
}
