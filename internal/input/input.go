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

// An Input holds either Data or Saved.
type Input struct {
	Data  *datasets.Dataset
	Saved *lattice.Lattice
	From  lattice.Provenance
}

// Transactions returns how many there are, or were.
func (in *Input) Transactions() int {
	if in.Data != nil {
		return in.Data.Total()
	}
	return in.Saved.Transactions()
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
	case in.Data == nil:
		return in.Saved.MinCount(), nil
	}
	return itemsets.AutoCount(ctx, in.Data, s, threads)
}

// Lattice mines the data, or cuts the saved lattice down.
func (in *Input) Lattice(ctx context.Context, minCount, threads int) (*lattice.Lattice, error) {
	if in.Data == nil {
		return in.Saved.Restrict(ctx, minCount)
	}
	return lattice.Build(ctx, in.Data, minCount, lattice.Options{Threads: threads})
}

// Warnings returns what may be a mistake in the data.
func (in *Input) Warnings() []string {
	if in.Data == nil {
		return nil
	}
	return in.Data.Source().Warnings
}

// Describe says in a line what was read.
func (in *Input) Describe() string {
	if in.Data == nil {
		return describeSaved(in.Saved, in.From)
	}
	source := in.Data.Source()
	how := strings.Join(append([]string{string(source.Layout) + " layout"}, source.Notes...), "; ")
	return fmt.Sprintf("%s over %s (%s)", words.Count(in.Transactions(), "transaction"), words.Count(len(in.Data.Dictionary()), "item"), how)
}
