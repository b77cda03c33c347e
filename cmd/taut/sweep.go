package main

import (
	"fmt"
	"slices"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/plot"
	"github.com/taut/taut/internal/words"
)

var chartFormats = slices.Concat(output.Formats, plot.Formats)

func sweepCommand() command {
	return command{
		name: "sweep", args: "FILE...", usage: "give the size of the basis B* at every confidence", files: [2]int{1, -1},
		about: "Helps to choose -c. One pass gives the exact sizes; -o FILE.svg or .png draws the curve too.\n" +
			"Columns: confidence, fraction (the same, exactly), rules. Time follows the pairs of closed sets within one another.",
		example: "taut sweep sample:shop --steps 10",
		flags: dataFlags(chartFormats, settings.Support,
			one("steps", "give `N` evenly spaced confidences up to 1; 0 gives each one at which the size changes (default: 20)")),
		parse: sweep,
	}
}

func sweep(p *settings.Parser) task {
	format, steps := p.Format(chartFormats), p.Int("steps", 20, 0, 1_000_000)
	return writing(format, func(r *run, to output.Target) error {
		l, err := r.lattice()
		if err != nil {
			return err
		}
		sizes, err := antecedents.Sweep(r.ctx, l, steps, antecedents.Options{Threads: r.threads})
		if err != nil {
			return err
		}
		at := "at support " + words.Share(l.MinCount(), l.Transactions())
		chart := plot.Chart{Title: "Size of the basis B* " + at, X: "confidence", Y: "rules", Series: make([]plot.Series, 1), Steps: steps == 0}
		for _, s := range sizes {
			line := &chart.Series[0]
			line.X, line.Y = append(line.X, s.Confidence.Float()), append(line.Y, float64(s.Rules))
		}
		table := output.Table{Title: "sweep", About: r.facts(), Columns: []output.Column{
			{Name: "confidence", Kind: output.Float}, {Name: "rules", Kind: output.Int}, {Name: "fraction", Extra: steps > 0},
		}}
		return r.chartAndTable(to, chart, table, len(sizes), func(_, i int, cells []output.Cell) {
			c := sizes[i].Confidence
			cells[0].Float, cells[1].Int, cells[2].Text = c.Float(), sizes[i].Rules, fmt.Sprintf("%d/%d", c.Num, c.Den)
		}, "The exact size of B* "+at+". The complete basis adds the same implications at every confidence.")
	})
}

// chartAndTable writes the table or, if the target is a picture, draws the chart
// there and prints the table.
func (r *run) chartAndTable(to output.Target, chart plot.Chart, table output.Table, rows int, fill func(_, i int, cells []output.Cell), summary ...string) error {
	if slices.Contains(plot.Formats, to.Format) {
		if err := chart.Write(to, to.Format); err != nil || r.output == "" || r.output == "-" {
			return err
		}
		to = r.screen("table")
	}
	if err := output.Write(r.ctx, to, table, 1, rows, fill); err != nil {
		return err
	}
	return r.conclude(to, rows, summary...)
}
