package settings

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/miner"
)

// AutoSets is the size of lattice that an automatic support aims at.
const AutoSets = 20_000

// CheckSupport finds a malformed support before any data is read.
func (p *Parser) CheckSupport() {
	for _, support := range p.Values["support"] {
		_, err := miner.MinCount(support, 1)
		p.Check(err)
	}
}

// MinCount returns the count that a support stands for; "" is automatic.
func MinCount(ctx context.Context, d *datasets.Dataset, support string, threads int) (int, error) {
	if support != "" {
		return miner.MinCount(support, d.Len())
	}
	floor := 5
	if d.Len() < 100 {
		floor = 1
	}
	return miner.MinCountFor(ctx, d, AutoSets, floor, miner.Options{Threads: threads})
}

// Item returns the item that the user names, as a reader would have spelt it.
func Item(dict datasets.Dictionary, name string) (datasets.Item, bool) {
	return dict.Item(norm.NFC.String(strings.TrimSpace(name)))
}

// Items returns the items that a flag names, or an error with the nearest names.
func Items(dict datasets.Dictionary, flag string, names []string) ([]datasets.Item, error) {
	var items []datasets.Item
	for _, name := range names {
		item, ok := Item(dict, name)
		if !ok {
			return nil, Usage(fmt.Errorf("--%s: %w", flag, words.Unknown("item", name, dict)))
		}
		items = append(items, item)
	}
	slices.Sort(items)
	return slices.Compact(items), nil
}

// Describe says in a line what was read.
func Describe(d *datasets.Dataset) string {
	how := string(d.Source().Layout) + " layout"
	for _, note := range d.Source().Notes {
		how += "; " + note
	}
	return fmt.Sprintf("%s over %s (%s)", words.Count(d.Len(), "transaction"), words.Count(len(d.Dictionary()), "item"), how)
}

// Share writes a count with its share of the transactions: "25 (1.57%)".
func Share(count, transactions int) string {
	return fmt.Sprintf("%s (%s)", words.Number(count), words.Percent(float64(count)/float64(transactions)))
}
