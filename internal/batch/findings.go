package batch

import (
	"context"
	"errors"

	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/antecedents/table"
)

// doFindings runs the one job of a unit in a batch of findings.
func (b *Batch) doFindings(ctx context.Context, u *unit) {
	r := u.records[0]
	err := b.guarded(ctx, u, 0, func(ctx context.Context) error {
		if u.Data == nil {
			return errors.New("--findings needs the transactions, which a saved lattice does not hold; give the file that it was made from")
		}
		t, err := table.Findings(ctx, u.Data, u.query())
		if err != nil {
			return err
		}
		return b.write(ctx, u, r, t)
	})
	if err != nil {
		b.fail(ctx, u, u.records, err)
		return
	}
	u.end(r)
	b.settle(ctx, u)
}

// chance returns which of the source's transactions may be compared, and at what level.
func (s *Source) chance() findings.Options {
	q := s.Query
	return findings.Options{Alpha: q.Alpha, Within: q.Within, IgnoreSize: q.IgnoreSize, OncePer: q.OncePer, Seed: q.Seed}
}
