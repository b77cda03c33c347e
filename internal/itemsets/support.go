package itemsets

import (
	"context"
	"errors"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/lowest"
	"github.com/taut/taut/internal/parts"
	"github.com/taut/taut/internal/spill"
	"github.com/taut/taut/internal/trace"
	"github.com/taut/taut/lattice"
	"github.com/taut/taut/miner"
)

// AutoSets is the number of sets that an automatic support aims at.
const AutoSets = 20_000

// BehindRules returns the sets whose number decides the support for those rules.
// Unless they have a MaxLength and need no lattice, those are the closed sets.
func BehindRules(opts antecedents.Options) miner.Selection {
	if opts.MaxLength <= 0 || opts.NeedsLattice() {
		return miner.Selection{}
	}
	return miner.Selection{Kind: miner.FrequentSets, MinLength: 2, MaxLength: opts.Longest()}
}

// BehindTable is BehindRules for a table.
func BehindTable(q table.Query) miner.Selection {
	if q.MaxLength == 0 || q.Longest() == 0 {
		return miner.Selection{}
	}
	return BehindRules(antecedents.Options{Basis: antecedents.All, MaxLength: q.Longest()})
}

// A Chooser finds a support for transactions, which are either Data or in a Store.
type Chooser struct {
	Data    *datasets.Dataset
	Store   *spill.Store
	Threads int
	// Mined, unless nil, is a lattice that was built on the way. It is most often at
	// a support a little under the one chosen, and then saves mining again.
	Mined *lattice.Lattice
}

func (c *Chooser) total() int {
	if c.Data != nil {
		return c.Data.Total()
	}
	return c.Store.Census().Total
}

// AutoFloor returns the least support that is ever chosen for that many transactions.
func AutoFloor(transactions int) int {
	if transactions < 100 {
		return 1
	}
	return 5
}

// Auto returns the support to use when none is given: the lowest that leaves
// AutoSets sets. With no limit on length those are the closed ones.
func (c *Chooser) Auto(ctx context.Context, s miner.Selection) (floor int, err error) {
	if floor = AutoFloor(c.total()); s.MinLength == 0 && s.MaxLength == 0 {
		s = miner.Selection{}
	}
	if s.MinLength > 2 { // The search goes through the shorter sets, so they too must be bounded.
		if floor, err = c.lowest(ctx, miner.Selection{Kind: s.Kind, MaxLength: s.MaxLength}, 50*AutoSets, floor); err != nil {
			return 0, err
		}
	}
	n, err := c.lowest(ctx, s, AutoSets, floor)
	return min(n, max(c.total(), 1)), err
}

// Top returns a support that keeps the top most frequent of the sets, and
// few others. They must not be maximal ones, which change with the support.
func (c *Chooser) Top(ctx context.Context, s miner.Selection, top int) (int, error) {
	if s.MinLength == 0 && s.MaxLength == 0 && s.Kind == miner.FrequentSets {
		s.Kind = miner.ClosedSets // They are no more, and faster to count.
	}
	// One below the lowest count that leaves at most that many, there are more.
	n, err := c.lowest(ctx, s, min(top, 1<<40), 1)
	return max(n-1, 1), err
}

// sampled is the number of rows from which a sample saves more than it costs.
const sampled = 1 << 17

// lowest is miner.Selection.MinCountFor. Where a pass over the data is dear, a
// sample tells where to mine, so that once is most often enough.
func (c *Chooser) lowest(ctx context.Context, s miner.Selection, limit, floor int) (int, error) {
	if s.Kind == "" || s.Kind == miner.MaximalSets {
		s.Kind = miner.ClosedSets
	}
	if c.Data != nil && (c.Data.Len() < sampled || !isPlain(s) || limit > AutoSets) {
		return s.MinCountFor(ctx, c.Data, limit, floor, miner.Options{Threads: c.Threads})
	}
	census, record, sample, err := c.open(ctx)
	if err != nil {
		return 0, err
	}
	guess, err := Guess(ctx, sample, census.Total, s, limit, c.Threads)
	if err != nil {
		return 0, err
	}
	ceiling := census.Total
	if s.Kind == miner.FrequentSets {
		ceiling++
	}
	return lowest.Count(limit, floor, ceiling, guess, func(minCount, enough int) ([]uint32, bool, error) {
		c.Mined = nil
		l, err := lattice.FromSearch(ctx, census, minCount, lattice.Options{Threads: c.Threads}, func(t *trace.Trace) error {
			if isPlain(s) {
				t.Limit = max(4*enough, 1<<16) // To give up costs a pass, so it must be well worth that.
				if c.Store != nil {
					t.Limit = min(t.Limit, max(enough, c.Store.Sets()))
				}
			}
			return record(minCount, t)
		})
		if errors.Is(err, trace.ErrEnough) {
			return nil, false, nil
		} else if err != nil {
			return nil, false, err
		}
		c.Mined = l
		return OfLattice(l, s, c.Threads).counts(ctx, 8*enough+1<<16)
	})
}

// open returns the census of the transactions, their search, and a sample of them.
func (c *Chooser) open(ctx context.Context) (census *parts.Census, record func(minCount int, t *trace.Trace) error, sample *parts.Sample, err error) {
	if d := c.Data; d != nil {
		census = parts.CensusOf(d)
		sample = parts.NewSample(len(census.Counts), SampleEvery(d.Len(), d.Occurrences()))
		for i := sample.Skip() - 1; i < d.Len(); i += sample.Skip() {
			sample.Add(d.Transaction(i), nil, uint32(d.Weight(i)))
		}
		return census, func(minCount int, t *trace.Trace) error {
			return miner.Record(ctx, d, minCount, miner.Options{Threads: c.Threads}, t)
		}, sample, nil
	}
	census = c.Store.Census()
	sample = parts.NewSample(len(census.Counts), max(SampleEvery(census.Rows, census.Occurrences()), census.Occurrences()/c.Store.SampleCells()))
	return census, func(minCount int, t *trace.Trace) error {
		return c.Store.Search(ctx, minCount, parts.Search{Threads: c.Threads, Trace: t})
	}, sample, c.Store.Sample(ctx, sample)
}

// isPlain reports whether those are all the closed sets.
func isPlain(s miner.Selection) bool {
	return s == miner.Selection{} || s == miner.Selection{Kind: miner.ClosedSets}
}

// counts is a lowest.Probe of the sets.
func (s *Source) counts(ctx context.Context, enough int) ([]uint32, bool, error) {
	return lowest.Gather(s.threads, enough, func(report func(worker, count int) error) error {
		return s.each(ctx, func(w int, x miner.Itemset) error { return report(w, x.Count) })
	})
}
