package itemsets

import (
	"context"
	"math"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/lowest"
	"github.com/taut/taut/internal/parts"
	"github.com/taut/taut/internal/trace"
	"github.com/taut/taut/lattice"
	"github.com/taut/taut/miner"
)

// SampleEvery returns the one row in how many to guess from, given how many there
// are, and their items. Guessing mines the sample several times over.
func SampleEvery(rows, occurrences int) int {
	return max(min(32, rows>>13), occurrences>>21, 1)
}

// Guess returns a count of total transactions that, to judge by a sample of them,
// leaves somewhat more than limit of the sets.
func Guess(ctx context.Context, sample *parts.Sample, total int, s miner.Selection, limit, threads int) (int, error) {
	census, stage := sample.Census(), job.Begin(ctx, "choosing a support", "closed sets", 0)
	solve := func(minCount int, search parts.Search) (err error) {
		if search.Scope, err = parts.NewScope(census, minCount); err != nil {
			return err
		}
		jobs := []parts.Job{sample.Job(search.Scope)}
		if err := miner.Solve(ctx, &search, jobs, stage); err != nil {
			return err
		}
		return search.Report(jobs[0].Node, jobs[0].Steps)
	}
	n, err := lowest.Count(limit, 1, census.Total, 0, func(minCount, enough int) ([]uint32, bool, error) {
		if isPlain(s) {
			return lowest.Gather(threads, enough, func(report func(worker, count int) error) error {
				return solve(minCount, parts.Search{Threads: threads, Visit: func(w int, _ []datasets.Item, count int) error { return report(w, count) }})
			})
		}
		l, err := lattice.FromSearch(ctx, census, minCount, lattice.Options{Threads: threads}, func(t *trace.Trace) error {
			return solve(minCount, parts.Search{Threads: threads, Trace: t})
		})
		if err != nil {
			return nil, false, err
		}
		return OfLattice(l, s, threads).counts(ctx, enough)
	})
	// A count of n in the sample is good to about √n, and to less where that nears the whole.
	// A small n is too low by itself, since sets that differ in the data coincide in the sample.
	size := float64(max(census.Total, 1))
	least := max(float64(n-1)-1.5*math.Sqrt(float64(n)*max(0, 1-float64(n)/size)), 0.8*float64(n))
	return max(1, int(least*float64(total)/size)), err
}
