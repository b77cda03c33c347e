package main

import (
	"math"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/words"
)

func generateCommand() command {
	return command{
		name: "generate", usage: "write synthetic baskets",
		about:   "Writes Quest-style baskets of numbered items, one a line, in constant memory. The same flags give the same baskets.",
		example: "taut generate --transactions 1000000 -o baskets.dat",
		flags: slices.Concat(group("Main",
			one("transactions n", "write `N` baskets (default: 100000)"),
			one("items", "draw from `N` items (default: 1000)"),
			one("length", "the `MEAN` number of items in a basket (default: 10)"),
			one("patterns", "plant `N` patterns (default: 2000)"),
			one("pattern-length", "the `MEAN` number of items in a pattern (default: 4)"),
			one("seed", "a `NUMBER` that picks the baskets (default: 1)"),
			one("output o", "write to this `FILE`, whole or not at all; .gz and .zst compress it")), runFlags()),
		run: generate,
	}
}

func generate(r *run) error {
	s := datasets.Synthetic{
		Transactions: r.Int("transactions", 100_000, 1, math.MaxInt), Items: r.Int("items", 1000, 1, 20_000_000),
		Patterns: r.Int("patterns", 2000, 1, 20_000_000), Seed: uint64(r.Count("seed", 1)),
	}
	// The library reads 0 as its default, and must refuse it here.
	s.Length, s.PatternLength = max(r.Float("length", min(10, float64(s.Items))), 0.5), max(r.Float("pattern-length", min(4, float64(s.Items))), 0.5)
	return r.write("td", func(to output.Target) error {
		err := datasets.Generate(r.ctx, to, s)
		if err == nil {
			r.say("Wrote " + words.Count(s.Transactions, "synthetic basket") + ".")
		}
		return err
	})
}
