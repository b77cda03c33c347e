// Package feed lets a load hand its transactions over as it reads them, instead
// of keeping them. It travels in a context, so that package datasets need not
// export it.
package feed

import "context"

// None is the final number of a provisional item that is no item.
const None = ^uint32(0)

// A Taker receives the transactions of one load. Its methods are never called at
// once, and must copy what they keep. Items are provisional numbers, from 0 up, in
// any order and with repeats. An error ends the load.
type Taker interface {
	// Wants is asked after every block, with the bytes that the load holds. Once it
	// says yes, all that is held is handed over, and so is all that follows.
	Wants(held int64) bool
	// Rows takes whole transactions: the i-th ends before items[ends[i]]. weights is
	// nil, or says how many times each occurred, which may be 0.
	Rows(items, ends, weights []uint32) error
	// Line takes some items, perhaps none, of the transaction that has the id. More
	// may come at any time. An id is any bytes.
	Line(id []byte, items []uint32) error
	// End comes last, if anything was handed over. Provisional item i is
	// names[number[i]], or None. Several may be one item. The names are distinct and
	// in byte order, and some may occur nowhere.
	End(names []string, number []uint32) error
}

type key struct{}

// With returns a context in which a load offers its transactions to t. If t takes
// them, the load returns a dataset that has a Source and no transactions. A load
// that must keep columns, values or ids, or derive items, makes no offer.
func With(ctx context.Context, t Taker) context.Context { return context.WithValue(ctx, key{}, t) }

// From returns the taker of a context, or nil.
func From(ctx context.Context) Taker {
	t, _ := ctx.Value(key{}).(Taker)
	return t
}
