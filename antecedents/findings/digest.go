package findings

import (
	"slices"
	"sync/atomic"

	"github.com/taut/taut/internal/chance"
)

// A digest is what outlasts a node, for its rarer siblings. Their rules need a test among
// its transactions, and nearly all fail that, so looking it up spares most counting.
type digest struct {
	whole    bool     // else there was no room, and it tells nothing
	origins  []uint32 // the places of its items in the parent, rising
	profiles []chance.Profile
}

// A shelf holds the digests of one node's children.
type shelf struct {
	digests []digest
	ready   []atomic.Bool // for the root, whose children are shared out among goroutines
	room    atomic.Int64  // in cells
}

func newShelf(n *node, shared bool) *shelf {
	s := &shelf{digests: make([]digest, n.commoner)}
	s.room.Store(4<<20 + 2*int64(len(n.holders.cells)))
	if shared {
		s.ready = make([]atomic.Bool, n.commoner)
	}
	return s
}

// put stores the digest of the child at that place.
func (s *shelf) put(place int, child *node) {
	const perItem = 4
	if d := &s.digests[place]; len(child.items) < 2 {
		d.whole = true
	} else if d.whole = s.room.Add(-int64(len(child.cells)+perItem*len(child.items))) >= 0; d.whole {
		cells := slices.Clone(child.cells)
		d.origins, d.profiles = slices.Clone(child.origins), make([]chance.Profile, len(child.profiles))
		for i, p := range child.profiles {
			d.profiles[i], cells = cells[:len(p)], cells[len(p):]
		}
	}
	if s.ready != nil {
		s.ready[place].Store(true)
	}
}

// with returns the profile of a pair of the node's items. If ok, nil means that no test
// among the transactions of the first could show anything of the second.
func (s *shelf) with(place, other uint32) (p chance.Profile, ok bool) {
	if s.ready != nil && !s.ready[place].Load() {
		return nil, false
	}
	d := &s.digests[place]
	if i, found := slices.BinarySearch(d.origins, other); found {
		return d.profiles[i], true
	}
	return nil, d.whole
}
