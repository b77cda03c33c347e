// Package input stands for what a command works on, be it transactions or a
// saved lattice, and gives its lattice at any support.
package input

import (
	"context"
	"fmt"
	"strings"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/itemsets"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
	"github.com/taut/taut/miner"
)

// An Input holds one of Data, Spilled and Saved, once it has been read.
type Input struct {
	Data    *datasets.Dataset
	Spilled *Spilled
	Saved   *lattice.Lattice
	From    lattice.Provenance

	mined *lattice.Lattice // left over from choosing a support
}

// IsRead reports whether it holds anything.
func (in *Input) IsRead() bool { return in.Data != nil || in.Spilled != nil || in.Saved != nil }

// Transactions returns how many there are, or were.
func (in *Input) Transactions() int {
	switch {
	case in.Data != nil:
		return in.Data.Total()
	case in.Spilled != nil:
		return in.Spilled.Census().Total
	}
	return in.Saved.Transactions()
}

// Dictionary returns the names of the items.
func (in *Input) Dictionary() datasets.Dictionary {
	switch {
	case in.Data != nil:
		return in.Data.Dictionary()
	case in.Spilled != nil:
		return in.Spilled.Census().Dictionary
	}
	return in.Saved.Dictionary()
}

// Source tells how the transactions were read. It is empty for a saved lattice.
func (in *Input) Source() datasets.Source {
	switch {
	case in.Data != nil:
		return in.Data.Source()
	case in.Spilled != nil:
		return in.Spilled.source
	}
	return datasets.Source{}
}

// MinCount returns the count that a support stands for; "" is automatic.
func (in *Input) MinCount(ctx context.Context, support string, threads int) (int, error) {
	return in.MinCountFor(ctx, support, miner.Selection{}, threads)
}

// MinCountFor is MinCount for a search that is limited to those sets.
func (in *Input) MinCountFor(ctx context.Context, support string, s miner.Selection, threads int) (int, error) {
	switch {
	case support != "":
		return miner.MinCount(support, in.Transactions())
	case in.Saved != nil:
		return in.Saved.MinCount(), nil
	}
	return in.choose(threads, func(c *itemsets.Chooser) (int, error) { return c.Auto(ctx, s) })
}

// TopCount returns a support that keeps the top most frequent of the sets in the transactions.
func (in *Input) TopCount(ctx context.Context, s miner.Selection, top, threads int) (int, error) {
	return in.choose(threads, func(c *itemsets.Chooser) (int, error) { return c.Top(ctx, s, top) })
}

func (in *Input) choose(threads int, how func(*itemsets.Chooser) (int, error)) (int, error) {
	c := itemsets.Chooser{Data: in.Data, Threads: threads}
	if in.Spilled != nil {
		c.Store = in.Spilled.Store
	}
	n, err := how(&c)
	in.mined = c.Mined
	return n, err
}

// Mined reports whether the lattice at that count can be had without mining.
func (in *Input) Mined(minCount int) bool { return in.mined != nil && in.mined.MinCount() <= minCount }

// Lattice mines the transactions, or cuts a lattice down.
func (in *Input) Lattice(ctx context.Context, minCount, threads int) (*lattice.Lattice, error) {
	switch {
	case in.Saved != nil:
		return in.Saved.Restrict(ctx, minCount)
	case in.Mined(minCount):
		return in.mined.Restrict(ctx, minCount)
	case in.Spilled != nil:
		return in.Spilled.lattice(ctx, minCount, threads)
	}
	return lattice.Build(ctx, in.Data, minCount, lattice.Options{Threads: threads})
}

// Itemsets returns the selected sets at that count, in the cheapest way.
func (in *Input) Itemsets(ctx context.Context, minCount int, s miner.Selection, threads int) (*itemsets.Source, error) {
	switch {
	case in.Mined(minCount):
	case in.Data != nil && !itemsets.PrefersLattice(s):
		return itemsets.OfData(in.Data, minCount, s, threads), nil
	case in.Spilled != nil && itemsets.Streams(s):
		return itemsets.OfStore(in.Spilled.Store, minCount, s, threads), nil
	}
	l, err := in.Lattice(ctx, minCount, threads)
	if err != nil {
		return nil, err
	}
	return itemsets.OfLattice(l, s, threads), nil
}

// Warnings returns what may be a mistake in the data.
func (in *Input) Warnings() []string { return in.Source().Warnings }

// Describe says in a line what was read.
func (in *Input) Describe() string {
	if in.Saved != nil {
		return describeSaved(in.Saved, in.From)
	}
	source := in.Source()
	how := strings.Join(append([]string{string(source.Layout) + " layout"}, source.Notes...), "; ")
	return fmt.Sprintf("%s over %s (%s)", words.Count(in.Transactions(), "transaction"), words.Count(len(in.Dictionary()), "item"), how)
}
