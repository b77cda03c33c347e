package miner

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/exact"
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
	return Selection{}.MinCountFor(ctx, d, limit, floor, opts)
}
