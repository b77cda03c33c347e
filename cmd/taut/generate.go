package main

import (
	"math"
	"slices"

	"github.com/taut/taut/cmd/taut/internal/settings"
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
			settings.Output), settings.Resources),
		parse: generate,
	}
}

func generate(p *settings.Parser) task {
	s := datasets.Synthetic{
		Transactions: p.Int("transactions", 100_000, 1, math.MaxInt), Items: p.Int("items", 1000, 1, 20_000_000),
		Patterns: p.Int("patterns", 2000, 1, 20_000_000), Seed: uint64(p.Count("seed", 1)),
	}
	// The library reads 0 as its default, and must refuse it here.
	s.Length, s.PatternLength = max(p.Float("length", min(10, float64(s.Items))), 0.5), max(p.Float("pattern-length", min(4, float64(s.Items))), 0.5)
	return writing("td", func(r *run, to output.Target) error {
		err := datasets.Generate(r.ctx, to, s)
		if err == nil {
			r.say("Wrote " + words.Count(s.Transactions, "synthetic basket") + ".")
		}
		return err
	})
}
