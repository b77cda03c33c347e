package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/itemsets"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/miner"
)

var itemsetFormats = append(slices.Clone(output.Formats), "fimi")

func closedCommand() command {
	return command{
		name: "closed", args: "FILE...", usage: "list itemsets", files: [2]int{1, -1},
		about: "Lists the closed itemsets, or another kind. With --top K and no support, it finds the K most frequent.\n" +
			"Columns: items, count, support.\n" +
			"Memory: closed and frequent sets with --sort none or --top need little beyond the data;\n" +
			"other kinds need the lattice, unless --max-length is given.",
		example: "taut closed sample:shop --top 10",
		flags: dataFlags(itemsetFormats, settings.Support, one("kind", "`KIND`: closed (default), maximal, generators or frequent"),
			one("min-length", "list only the sets of at least `N` items"), one("max-length", "list only the sets of at most `N` items, and search no deeper"),
			one("sort", "`ORDER`: count (default), size, or none to stream in any order"), settings.Top),
		parse: closed,
	}
}

func closed(p *settings.Parser) task {
	format, order := p.Format(itemsetFormats), itemsets.Order(p.Choice("sort", "count", "size", "none"))
	s := miner.Selection{
		Kind:      miner.Kind(p.Choice("kind", "closed", "maximal", "generators", "frequent")),
		MinLength: p.Count("min-length", 0), MaxLength: p.Int("max-length", 0, 1, math.MaxInt),
	}
	if s.MaxLength > 0 && s.MinLength > s.MaxLength {
		p.Check(fmt.Errorf("--min-length %d is above --max-length %d, so no set can pass; swap them, or leave one out", s.MinLength, s.MaxLength))
	}
	top := p.Top(format)
	topDecides := p.Has("top") && top > 0 && order == itemsets.ByCount && (s.Kind == miner.ClosedSets || s.Kind == miner.FrequentSets)
	return writing(format, func(r *run, to output.Target) error {
		if err := r.read(); err != nil {
			return err
		}
		if topDecides && r.Saved == nil && r.support == "" {
			n, err := r.TopCount(r.ctx, s, top, r.threads)
			if err != nil {
				return err
			}
			r.chose(n)
		}
		source, err := r.itemsets(s)
		if err != nil {
			return err
		}
		shown, total, err := source.Write(r.ctx, to, r.facts(), order, top)
		if err != nil {
			return err
		}
		return r.conclude(to, shown, append([]string{tally(shown, total, source.Noun(), source.Scope())}, source.Advice(total)...)...)
	})
}

func (r *run) itemsets(s miner.Selection) (*itemsets.Source, error) {
	n, err := r.minCountFor(s)
	if err != nil {
		return nil, err
	}
	source, err := r.Itemsets(r.ctx, n, s, r.threads)
	return source, r.naming(err, n)
}
