package main

import (
	"errors"
	"fmt"
	"math"

	"github.com/taut/taut/antecedents/tight"
	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/graphfile"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/lattice"
)

var (
	boundFlag      = one("bound", "the greatest `COST` of a path: the paper's γ")
	singletonsFlag = toggle("singletons", "also list the results of a single vertex")
)

func pairsCommand() command {
	return command{
		name: "pairs", args: "GRAPH|FILE...", usage: "list the tight pairs of a graph, or of a dataset's lattice", files: [2]int{1, -1},
		about: "GRAPH is an edge list whose costs are differences of vertex weights. The bound is --bound, or −log2 of -c.\n" +
			"Columns: from, to, cost; for a dataset also from_items, from_count, to_items, to_count. A cost is always on the log scale.",
		example: "taut pairs sample:fossils -s 10 -c 2/3",
		flags:   dataFlags(output.Formats, boundFlag, settings.Confidence, settings.Support, settings.Algorithm, settings.Scale, singletonsFlag, settings.Top),
		parse:   pairs,
	}
}

// weighted reads a graph, or builds a lattice, and returns it with its vertices'
// names, and the lattice if there is one.
func (r *run) weighted() (w *tight.Weighted, name func(int) string, l *lattice.Lattice, err error) {
	g, err := r.graph(true)
	if err != nil {
		return nil, nil, nil, err
	}
	if g != nil {
		if w, err = g.Weighted(); err != nil {
			err = fmt.Errorf("%s: %w", r.inputName(), err)
		}
		return w, g.Name, nil, err
	}
	if l, err = r.lattice(); err != nil {
		return nil, nil, nil, err
	}
	namer := graphfile.Namer(l)
	w, err = tight.NewCounted(r.ctx, l)
	return w, func(v int) string { return namer(lattice.Vertex(v)) }, l, err
}

func pairs(p *settings.Parser) task {
	format, c := p.Format(output.Formats), p.Confidence()
	top, cost := p.Top(format), p.Float("bound", math.Log2(float64(c.Den)/float64(c.Num)))
	algorithm, logScale := p.Algorithm()
	hasBound, singletons := p.Has("bound"), p.On("singletons")
	if hasBound && p.Has("confidence") {
		p.Check(errors.New("--bound and -c both set the bound; give one"))
	}
	return writing(format, func(r *run, to output.Target) error {
		w, name, l, err := r.weighted()
		if err != nil {
			return err
		}
		bound := tight.Cost(cost)
		if whole := cost == math.Trunc(cost) && cost < 63; l != nil && (whole || !hasBound) {
			if hasBound { // Only a whole bound can tie with a quotient of counts.
				c.Num, c.Den = 1, 1<<int(cost)
			}
			if bound = tight.Ratio(c.Num, c.Den); logScale {
				bound = tight.LogRatio(c.Num, c.Den)
			}
		}
		found, err := w.Pairs(r.ctx, bound, tight.Options{Algorithm: algorithm, Singletons: singletons, Threads: r.threads})
		if err != nil {
			return err
		}
		shown := first(top, len(found))
		table := output.Table{Title: "pairs", About: r.facts(), Columns: []output.Column{{Name: "from"}, {Name: "to"}, {Name: "cost", Kind: output.Float}}}
		if l != nil {
			table.Names = l.Dictionary()
			for _, end := range []string{"from", "to"} {
				table.Columns = append(table.Columns, output.Column{Name: end + "_items", Kind: output.Items, Extra: true}, output.Column{Name: end + "_count", Kind: output.Int})
			}
		}
		err = output.Write(r.ctx, to, table, r.threads, shown, func(_, i int, cells []output.Cell) {
			cells[0].Text, cells[1].Text, cells[2].Float = name(found[i].From), name(found[i].To), found[i].Cost
			if from, to := lattice.Vertex(found[i].From), lattice.Vertex(found[i].To); l != nil {
				cells[3].Items, cells[4].Int, cells[5].Items, cells[6].Int = l.Items(from), l.Count(from), l.Items(to), l.Count(to)
			}
		})
		if err != nil {
			return err
		}
		summary := tally(shown, len(found), "tight pair", fmt.Sprintf(" within the bound %.10g", cost))
		if len(found) == 0 {
			summary += fmt.Sprintf(" No edge is that cheap; try a higher --bound, up to %.4g, the cost of the dearest path.", w.Span())
		}
		return r.conclude(to, shown, summary)
	})
}
