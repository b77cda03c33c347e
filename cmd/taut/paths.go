package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/taut/taut/antecedents/tight"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/output"
)

func pathsCommand() command {
	return command{
		name: "paths", args: "GRAPH", usage: "list the tight paths of any directed graph", files: [2]int{1, 1},
		about: "GRAPH has an edge a line: from, to and cost, with spaces or as CSV, or as NetworkX writes it. It may have\n" +
			"cycles, and zero or negative costs, but no cycle that costs 0 or less.\n" +
			"Columns: path, cost. Memory: the graph and one path.",
		example: "printf 'A B 2\\nB C 1\\nC A 1\\n' | taut paths - --bound 4",
		flags: slices.Concat(group("Main", boundFlag, singletonsFlag, settings.Top,
			one("max-paths", "stop with status 3 if there are more than `N` paths; 0 is no limit (default: 1000000)")), settings.Outputs(output.Formats), settings.Resources),
		parse: paths,
	}
}

func paths(p *settings.Parser) task {
	format := p.Format(output.Formats)
	top, bound := p.Top(format), p.Float("bound", 0)
	opts := tight.Options{Singletons: p.On("singletons"), MaxPaths: p.Count("max-paths", 1_000_000)}
	if !p.Has("bound") {
		p.Check(errors.New("paths needs the greatest cost of a path; give it as in --bound 4"))
	}
	return writing(format, func(r *run, to output.Target) error {
		g, err := r.graph(false)
		if err != nil {
			return err
		}
		table := output.Table{Title: "paths", About: r.facts(), Columns: []output.Column{{Name: "path", Kind: output.Path}, {Name: "cost", Kind: output.Float}}}
		for v := range g.Len() {
			table.Names = append(table.Names, g.Name(v))
		}
		sink := output.New(to, table, 1)
		total, cells := 0, sink.Cells(0)
		for p, err := range g.Paths(r.ctx, bound, opts) {
			if errors.Is(err, tight.ErrLimit) && r.output == "" && format != "table" && total > 0 {
				return errors.Join(fmt.Errorf("%w; the paths written are only some of them", err), sink.Close())
			} else if err != nil {
				return fmt.Errorf("%s: %w", r.inputName(), err)
			}
			if total++; top > 0 && total > top {
				continue
			}
			cells[0].Items, cells[1].Float = cells[0].Items[:0], p.Cost
			for _, v := range p.Vertices {
				cells[0].Items = append(cells[0].Items, uint32(v))
			}
			if err := sink.Write(0); err != nil {
				return err
			}
		}
		if err := sink.Close(); err != nil {
			return err
		}
		summary := tally(first(top, total), total, "tight path", fmt.Sprintf(" within the bound %v", bound))
		if total == 0 {
			summary += " No edge is that cheap; try a higher --bound, or --singletons."
		}
		return r.conclude(to, total, summary)
	})
}
