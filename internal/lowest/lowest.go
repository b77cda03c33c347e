// Package lowest finds the lowest support that leaves at most so many sets.
package lowest

import (
	"errors"
	"slices"
	"sync/atomic"

	"github.com/taut/taut/internal/par"
)

// A Probe returns the counts of the sets at minCount, and whether that is all of
// them. It may give up once there are more than enough, and return any of them.
type Probe func(minCount, enough int) (counts []uint32, whole bool, err error)

// Count returns the lowest count from floor to ceiling that leaves at most limit
// sets. A guess, unless 0, is tried first: it is best a little too low. With an
// error comes the lowest count that was found to be within the limit.
func Count(limit, floor, ceiling, guess int, probe Probe) (int, error) {
	limit, floor = max(limit, 1), max(floor, 1)
	// The answer lies in [lo, hi]. Probes come down from above, where they are
	// cheap, and one that overshoots is abandoned.
	lo, hi := floor, max(ceiling, floor)
	next := hi / 2
	if guess > 0 {
		next = min(guess, hi-1)
	}
	for lo < hi {
		at := max(next, lo)
		counts, whole, err := probe(at, 3*limit)
		if err != nil {
			return hi, err
		}
		switch n := len(counts); {
		case n > limit:
			slices.Sort(counts)
			if lo = int(counts[n-limit-1]) + 1; whole {
				return lo, nil
			}
		case !whole:
			lo = at + 1
		default:
			hi, next = at, Below(at, n, limit)
		}
		if lo > floor {
			if next = (lo + hi) / 2; guess > 0 { // A guess that was too low is still nearer than the ceiling.
				next = min(next, 2*lo)
			}
		}
	}
	return hi, nil
}

// Below returns the count to try after one that left n sets, which was no more than limit.
func Below(count, n, limit int) int {
	switch {
	case n < limit/100:
		return count / 4
	case n < limit/2:
		return count / 2
	}
	return count / 4 * 3
}

// Gather is a Probe of the sets that each reports, from up to that many goroutines.
func Gather(threads, enough int, each func(report func(worker, count int) error) error) (counts []uint32, whole bool, err error) {
	errEnough := errors.New("enough")
	found := par.PerWorker[[]uint32](threads)
	var total atomic.Int64
	const batch = 64
	err = each(func(worker, count int) error {
		own := found[worker]
		*own = append(*own, uint32(count))
		if len(*own)%batch == 0 && total.Add(batch) > int64(enough) {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		return nil, false, err
	}
	for _, own := range found {
		counts = append(counts, *own...)
	}
	return counts, err == nil, nil
}
