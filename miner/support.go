package miner

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/exact"
	"github.com/taut/taut/internal/par"
)

// MinCount turns a support, as people write it, into a count of the given
// number of transactions. A whole number ("25", "1") is a count. A share
// ("0.01", "1%", "1/100") is rounded up exactly: 0.07 of 100 is 7.
func MinCount(support string, transactions int) (int, error) {
	r, ok := exact.Parse(support)
	isCount := strings.Trim(strings.TrimSpace(support), "0123456789") == ""
	switch {
	case !ok || r.Sign() <= 0:
		return 0, fmt.Errorf("support %q is not a positive number; give a count such as 25, or a share such as 0.01 or 1%%", support)
	case isCount && r.Num().BitLen() > 62:
		return 0, fmt.Errorf("support %q is too large; give a count of transactions", support)
	case isCount:
		return int(r.Num().Int64()), nil
	case r.Cmp(big.NewRat(1, 1)) > 0:
		return 0, fmt.Errorf("support %q is a share above 100%%; give a whole count such as 25, or a share such as 0.01 or 1%%", support)
	}
	n := new(big.Int).Mul(r.Num(), big.NewInt(int64(transactions)))
	n.Add(n, r.Denom()).Sub(n, big.NewInt(1)).Quo(n, r.Denom())
	return max(1, int(n.Int64())), nil
}

// MinCountFor returns the lowest count, not under floor, that leaves at most
// limit closed sets (limit ≥ 1). If ctx ends first, it returns the error with
// the lowest count that it has found to be within the limit.
func MinCountFor(ctx context.Context, d *datasets.Dataset, limit, floor int, opts Options) (int, error) {
	limit, floor = max(limit, 1), max(floor, 1)
	// The answer lies in [lo, hi]. Probes come down from above, where they are
	// cheap, and one that overshoots is abandoned.
	lo, hi := floor, max(d.Total(), floor)
	for step := 2; lo < hi; {
		probe := max(hi/step, lo)
		if lo > floor {
			probe = (lo + hi) / 2
		}
		counts, whole, err := sampleCounts(ctx, d, probe, 3*limit, opts)
		if err != nil {
			return hi, err
		}
		if len(counts) <= limit {
			hi, step = probe, 2
			if len(counts) < limit/100 {
				step = 4
			}
			continue
		}
		slices.Sort(counts)
		lo = int(counts[len(counts)-limit-1]) + 1
		if whole {
			return lo, nil
		}
	}
	return hi, nil
}

// sampleCounts returns the counts of the closed sets at minCount, and whether
// that is all of them: it gives up after enough.
func sampleCounts(ctx context.Context, d *datasets.Dataset, minCount, enough int, opts Options) (counts []uint32, whole bool, err error) {
	errEnough := errors.New("enough")
	found := par.PerWorker[[]uint32](opts.Threads)
	var total atomic.Int64
	const batch = 64
	err = Visit(ctx, d, minCount, opts, func(worker int, s Itemset) error {
		own := found[worker]
		*own = append(*own, uint32(s.Count))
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
