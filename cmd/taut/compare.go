package main

import (
	"slices"
	"time"

	"github.com/taut/taut/antecedents/tight"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/experiment"
	"github.com/taut/taut/internal/output"
)

func compareCommand() command {
	return command{
		name: "compare", args: "GRAPH|FILE...", usage: "time the paper's four algorithms", files: [2]int{1, -1},
		about: "Runs the paper's experiment: each algorithm at evenly spaced bounds up to the cost of the dearest path,\n" +
			"on one thread unless --threads is given, and checks that they agree. -o FILE.svg or .png draws the figure too.\n" +
			"Columns: bound, pairs, the median milliseconds of each algorithm, and those that were stopped.",
		example: "taut compare sample:fossils -s 1 --algorithm 1,3,4 -o times.svg",
		flags: dataFlags(chartFormats, settings.Support, many("algorithm", "the algorithms, as a comma-separated `LIST` of numbers or names (default: 1,2,3,4)"),
			one("steps", "time `N` bounds (default: 25)"), one("runs", "run each `N` times (default: 5)"),
			one("run-timeout", "stop an algorithm, for this bound and all higher ones, after this `TIME` (default: 1s)")),
		parse: compare,
	}
}

func compare(p *settings.Parser) task {
	format := p.Format(chartFormats)
	e := experiment.Experiment{
		Algorithms: []tight.Algorithm{tight.Tightening, tight.PathTree, tight.Distances, tight.Weights},
		Steps:      p.Int("steps", 25, 1, 100_000), Runs: p.Int("runs", 5, 1, 100_000), Patience: time.Second,
	}
	if p.Has("run-timeout") {
		e.Patience = p.Duration("run-timeout")
	}
	parallel := p.Has("threads")
	if p.Has("algorithm") {
		e.Algorithms = nil
		for _, name := range p.List("algorithm") {
			a, err := tight.ParseAlgorithm(name)
			if p.Check(err); !slices.Contains(e.Algorithms, a) {
				e.Algorithms = append(e.Algorithms, a)
			}
		}
	}
	return writing(format, func(r *run, to output.Target) (err error) {
		if !parallel {
			r.threads = 1
		}
		if e.Graph, _, _, err = r.weighted(); err != nil {
			return err
		}
		e.Threads = r.threads
		result, err := e.Run(r.ctx)
		if err != nil {
			return err
		}
		result.About = r.facts()
		return r.chartAndTable(to, result.Chart, result.Table, result.Rows, result.Fill, result.Summary...)
	})
}
