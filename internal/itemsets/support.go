package itemsets

import (
	"context"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/datasets"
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

// AutoCount returns the support to use when none is given: the lowest that
// leaves AutoSets sets. With no limit on length those are the closed ones.
func AutoCount(ctx context.Context, d *datasets.Dataset, s miner.Selection, threads int) (floor int, err error) {
	opts := miner.Options{Threads: threads}
	if floor = 5; d.Total() < 100 {
		floor = 1
	}
	if s.MinLength == 0 && s.MaxLength == 0 {
		s = miner.Selection{}
	}
	if s.MinLength > 2 { // The search goes through the shorter sets, so they too must be bounded.
		shorter := miner.Selection{Kind: s.Kind, MaxLength: s.MaxLength}
		if floor, err = shorter.MinCountFor(ctx, d, 50*AutoSets, floor, opts); err != nil {
			return 0, err
		}
	}
	n, err := s.MinCountFor(ctx, d, AutoSets, floor, opts)
	return min(n, max(d.Total(), 1)), err
}

// TopCount returns a support that keeps the top most frequent of the sets, and
// few others. They must not be maximal ones, which change with the support.
func TopCount(ctx context.Context, d *datasets.Dataset, s miner.Selection, top, threads int) (int, error) {
	if s.MinLength == 0 && s.MaxLength == 0 && s.Kind == miner.FrequentSets {
		s.Kind = miner.ClosedSets // They are no more, and faster to count.
	}
	// One below the lowest count that leaves at most that many, there are more.
	n, err := s.MinCountFor(ctx, d, min(top, 1<<40), 1, miner.Options{Threads: threads})
	return max(n-1, 1), err
}
