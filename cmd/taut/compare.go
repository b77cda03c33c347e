package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/taut/taut/antecedents/tight"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/plot"
	"github.com/taut/taut/internal/words"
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

// An experiment times algorithms on one graph.
type experiment struct {
	*run
	graph    *tight.Weighted
	runs     int
	patience time.Duration
	stopped  map[tight.Algorithm]bool
}

// A timing is the outcome at one bound. NaN stands for what is not known.
type timing struct {
	bound, pairs float64
	milliseconds []float64
	stopped      []string
}

func compare(p *settings.Parser) task {
	format, steps := p.Format(chartFormats), p.Int("steps", 25, 1, 100_000)
	e := experiment{runs: p.Int("runs", 5, 1, 100_000), patience: time.Second, stopped: map[tight.Algorithm]bool{}}
	if p.Has("run-timeout") {
		e.patience = p.Duration("run-timeout")
	}
	parallel := p.Has("threads")
	algorithms := []tight.Algorithm{tight.Tightening, tight.PathTree, tight.Distances, tight.Weights}
	if p.Has("algorithm") {
		algorithms = nil
		for _, name := range p.List("algorithm") {
			a, err := tight.ParseAlgorithm(name)
			if p.Check(err); !slices.Contains(algorithms, a) {
				algorithms = append(algorithms, a)
			}
		}
	}
	return writing(format, func(r *run, to output.Target) (err error) {
		if e.run = r; !parallel {
			r.threads = 1
		}
		if e.graph, _, _, err = r.weighted(); err != nil {
			return err
		}
		timings := make([]timing, steps)
		for i := range timings {
			if timings[i], err = e.time(e.graph.Span()*float64(i+1)/float64(steps), algorithms); err != nil {
				return err
			}
		}
		return e.report(to, algorithms, timings)
	})
}

func (e *experiment) time(bound float64, algorithms []tight.Algorithm) (timing, error) {
	t := timing{bound: bound, pairs: math.NaN()}
	var agreed []tight.Pair
	for _, a := range algorithms {
		opts := tight.Options{Algorithm: a, Threads: e.threads}
		var times []float64
		for len(times) < e.runs && !e.stopped[a] {
			found := par.PerWorker[[]tight.Pair](e.threads)
			ctx, cancel := context.WithTimeout(e.ctx, e.patience)
			start := time.Now()
			err := e.graph.VisitPairs(ctx, tight.Cost(bound), opts, func(w int, p tight.Pair) error {
				*found[w] = append(*found[w], p)
				return nil
			})
			times = append(times, float64(time.Since(start))/1e6)
			cancel()
			if e.stopped[a] = errors.Is(err, context.DeadlineExceeded); err != nil && !e.stopped[a] {
				return t, err
			}
			if len(times) > 1 || e.stopped[a] {
				continue
			}
			var pairs []tight.Pair
			for _, own := range found {
				pairs = append(pairs, *own...)
			}
			slices.SortFunc(pairs, func(p, q tight.Pair) int { return (p.From-q.From)<<32 + p.To - q.To })
			if !math.IsNaN(t.pairs) && !slices.Equal(pairs, agreed) {
				return t, fmt.Errorf("the algorithms disagree at the bound %v: %s finds %d pairs, and those before it %d; please report this, with the graph", bound, a, len(pairs), len(agreed))
			}
			agreed, t.pairs = pairs, float64(len(pairs))
		}
		if slices.Sort(times); e.stopped[a] {
			t.milliseconds, t.stopped = append(t.milliseconds, math.NaN()), append(t.stopped, a.String())
		} else {
			t.milliseconds = append(t.milliseconds, times[len(times)/2])
		}
	}
	return t, job.Err(e.ctx)
}

func (e *experiment) report(to output.Target, algorithms []tight.Algorithm, timings []timing) error {
	chart := plot.Chart{Title: "Time to find the tight pairs", X: "bound", Y: "milliseconds"}
	table := output.Table{Title: "compare", About: e.facts(), Columns: []output.Column{{Name: "bound", Kind: output.Float}, {Name: "pairs", Kind: output.Int}}}
	summary := []string{fmt.Sprintf("Each time is the median of %s on %s. Wherever they finished, the algorithms agree.", words.Count(e.runs, "run"), words.Count(e.threads, "thread"))}
	for i, a := range algorithms {
		s := plot.Series{Name: fmt.Sprintf("Algorithm %d, %s", a, a)}
		for _, t := range timings {
			if !math.IsNaN(t.milliseconds[i]) {
				s.X, s.Y = append(s.X, t.bound), append(s.Y, t.milliseconds[i])
			}
		}
		if e.stopped[a] {
			at := timings[len(s.X)].bound
			summary = append(summary, fmt.Sprintf("%s, was stopped after %v at the bound %.4g, and not run beyond it; --run-timeout allows more.", s.Name, e.patience, at))
			s.Name += fmt.Sprintf(" (stopped at %.3g)", at)
		}
		chart.Series, table.Columns = append(chart.Series, s), append(table.Columns, output.Column{Name: a.String() + "_ms", Kind: output.Float})
	}
	last := timings[len(timings)-1]
	if math.IsNaN(last.pairs) {
		table.Columns[1].Kind = output.Float // So that it can be null.
	}
	table.Columns = append(table.Columns, output.Column{Name: "stopped", Extra: len(last.stopped) == 0})
	return e.chartAndTable(to, chart, table, len(timings), func(_, i int, cells []output.Cell) {
		t := timings[i]
		cells[0].Float, cells[1], cells[len(cells)-1].Text = t.bound, output.Cell{Int: int(t.pairs), Float: t.pairs}, strings.Join(t.stopped, " ")
		for j, ms := range t.milliseconds {
			cells[2+j].Float = ms
		}
	}, summary...)
}
