package input

import (
	"context"
	"errors"
	"fmt"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/parts"
	"github.com/taut/taut/internal/spill"
	"github.com/taut/taut/internal/trace"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

// Spilled is transactions in a temporary file.
type Spilled struct {
	*spill.Store
	source datasets.Source
}

// newSpilled adds to the source what the load would have noted of transactions that it held.
func newSpilled(store *spill.Store, source datasets.Source) *Spilled {
	c := store.Census()
	if store.Weightless > 0 {
		source.Notes = append(source.Notes, "dropped "+words.Count(store.Weightless, "transaction")+" of weight 0")
	}
	if store.Weighted {
		source.Notes = append(source.Notes, "weights on "+words.Count(c.Rows, "row"))
	}
	if store.Singles == c.Rows && c.Rows > 2 && len(c.Dictionary) > 1 {
		source.Warnings = append(source.Warnings, "every transaction has one item; if that is wrong, see taut info and give --layout, --delimiter or --split")
	}
	return &Spilled{store, source}
}

// ReadOrSpill sets Data to what load returns, unless that is too large for the
// limits. It then sets Spilled, and the input must be closed.
func (in *Input) ReadOrSpill(ctx context.Context, limits spill.Limits, load func(context.Context) (*datasets.Dataset, error)) error {
	ctx, store := spill.Offer(ctx, limits)
	d, err := load(ctx)
	switch c := store.Census(); {
	case err != nil || c == nil:
		in.Data = d
	case c.Total == 0:
		err = errors.New("no transactions: every weight is 0; check --weight")
	default:
		in.Spilled = newSpilled(store, d.Source())
		return nil
	}
	store.Close()
	return err
}

// Close deletes the temporary files, if there are any, and forgets what was mined.
func (in *Input) Close() {
	if in.Spilled != nil {
		in.Spilled.Close()
	}
	in.Spilled, in.mined = nil, nil
}

// Note says that the transactions were spilled, and where to.
func (s *Spilled) Note() string {
	bytes, dir := s.Written()
	return fmt.Sprintf("The transactions were too many to mine in memory, so %s were spilled to temporary files in %s.", spill.Megabytes(bytes), dir)
}

func (s *Spilled) lattice(ctx context.Context, minCount, threads int) (*lattice.Lattice, error) {
	return lattice.FromSearch(ctx, s.Census(), minCount, lattice.Options{Threads: threads}, func(t *trace.Trace) error {
		return s.Search(ctx, minCount, parts.Search{Threads: threads, Trace: t})
	})
}
