// Package experiment repeats that of the paper: it times the algorithms for tight
// pairs at rising bounds, and checks that they agree.
package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/taut/taut/antecedents/tight"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/plot"
	"github.com/taut/taut/internal/words"
)

// An Experiment times algorithms on one graph.
type Experiment struct {
	Graph                *tight.Weighted
	Algorithms           []tight.Algorithm
	Steps, Runs, Threads int
	Patience             time.Duration // after which an algorithm is stopped for good

	stopped map[tight.Algorithm]bool
}

// A Result has a row for each bound.
type Result struct {
	output.Sheet
	Chart   plot.Chart
	Summary []string
}

// A timing is the outcome at one bound. NaN stands for what is not known.
type timing struct {
	bound, pairs float64
	milliseconds []float64
	stopped      []string
}

// Run times the algorithms at evenly spaced bounds, up to the cost of the dearest path.
func (e *Experiment) Run(ctx context.Context) (result *Result, err error) {
	e.stopped = map[tight.Algorithm]bool{}
	timings := make([]timing, e.Steps)
	for i := range timings {
		if timings[i], err = e.time(ctx, e.Graph.Span()*float64(i+1)/float64(e.Steps)); err != nil {
			return nil, err
		}
	}
	return e.result(timings), nil
}

func (e *Experiment) time(ctx context.Context, bound float64) (timing, error) {
	t := timing{bound: bound, pairs: math.NaN()}
	var agreed []tight.Pair
	for _, a := range e.Algorithms {
		opts := tight.Options{Algorithm: a, Threads: e.Threads}
		var times []float64
		for len(times) < e.Runs && !e.stopped[a] {
			found := par.PerWorker[[]tight.Pair](e.Threads)
			limited, cancel := context.WithTimeout(ctx, e.Patience)
			start := time.Now()
			err := e.Graph.VisitPairs(limited, tight.Cost(bound), opts, func(w int, p tight.Pair) error {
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
	return t, job.Err(ctx)
}

func (e *Experiment) result(timings []timing) *Result {
	chart := plot.Chart{Title: "Time to find the tight pairs", X: "bound", Y: "milliseconds"}
	table := output.Table{Title: "compare", Columns: []output.Column{{Name: "bound", Kind: output.Float}, {Name: "pairs", Kind: output.Int}}}
	summary := []string{fmt.Sprintf("Each time is the median of %s on %s. Wherever they finished, the algorithms agree.", words.Count(e.Runs, "run"), words.Count(e.Threads, "thread"))}
	for i, a := range e.Algorithms {
		s := plot.Series{Name: fmt.Sprintf("Algorithm %d, %s", a, a)}
		for _, t := range timings {
			if !math.IsNaN(t.milliseconds[i]) {
				s.X, s.Y = append(s.X, t.bound), append(s.Y, t.milliseconds[i])
			}
		}
		if e.stopped[a] {
			at := timings[len(s.X)].bound
			summary = append(summary, fmt.Sprintf("%s, was stopped after %v at the bound %.4g, and not run beyond it; --run-timeout allows more.", s.Name, e.Patience, at))
			s.Name += fmt.Sprintf(" (stopped at %.3g)", at)
		}
		chart.Series, table.Columns = append(chart.Series, s), append(table.Columns, output.Column{Name: a.String() + "_ms", Kind: output.Float})
	}
	last := timings[len(timings)-1]
	if math.IsNaN(last.pairs) {
		table.Columns[1].Kind = output.Float // So that it can be null.
	}
	table.Columns = append(table.Columns, output.Column{Name: "stopped", Extra: len(last.stopped) == 0})
	return &Result{Chart: chart, Summary: summary, Sheet: output.Sheet{Table: table, Rows: len(timings), Fill: func(_, i int, cells []output.Cell) {
		t := timings[i]
		cells[0].Float, cells[1], cells[len(cells)-1].Text = t.bound, output.Cell{Int: int(t.pairs), Float: t.pairs}, strings.Join(t.stopped, " ")
		for j, ms := range t.milliseconds {
			cells[2+j].Float = ms
		}
	}}}
}
