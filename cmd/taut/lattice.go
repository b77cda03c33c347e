package main

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/graphfile"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

var latticeFormats = slices.Concat(output.Formats, graphfile.Formats, []string{"lattice"})

func latticeCommand() command {
	return command{
		name: "lattice", args: "FILE...", usage: "list, draw or save the Hasse graph of the closed itemsets", files: [2]int{1, -1},
		about: "Lists the edges, writes a graph file or a drawing, or with -o NAME.lattice saves the lattice,\n" +
			"which other commands then take as FILE, at that support or higher, without mining.\n" +
			"Columns: from, to, from_count, to_count, weight. Memory: a few hundred bytes per closed set.",
		example: "taut lattice sample:shop -s 5 -o shop.lattice",
		flags:   dataFlags(latticeFormats, settings.Support, settings.Scale, settings.Top),
		parse:   hasse,
	}
}

func hasse(p *settings.Parser) task {
	format, logScale := p.Format(latticeFormats), p.Choice("scale", "ratio", "log") == "log"
	top := p.Top(format)
	if top > 0 && !slices.Contains(output.Formats, format) {
		p.Check(fmt.Errorf("--top cannot cut the %s format; raise the support instead", format))
	}
	if name := strings.ToLower(p.Text("output")); format == "lattice" && (strings.HasSuffix(name, ".gz") || strings.HasSuffix(name, ".zst")) {
		p.Check(errors.New("a saved lattice is compressed already, and would not open if it were again; end its name in .lattice"))
	}
	return writing(format, func(r *run, to output.Target) error {
		l, err := r.lattice()
		if err != nil {
			return err
		}
		shown := first(top, l.Edges())
		switch {
		case format == "lattice":
			err = l.Save(r.ctx, to, r.From, r.latticeOptions())
		case slices.Contains(graphfile.Formats, format):
			err = graphfile.Write(r.ctx, to, l, format, logScale)
		default:
			err = r.writeEdges(to, l, shown, logScale)
		}
		if err != nil {
			return err
		}
		lines := []string{tally(shown, l.Edges(), "edge", fmt.Sprintf(" between %s at support %s", words.Count(l.Len(), "closed set"), words.Share(l.MinCount(), l.Transactions())))}
		if l.Edges() == 0 && l.MinCount() > 1 {
			most := sets.Most(len(l.Dictionary()), l.ItemCount)
			lines = append(lines, fmt.Sprintf("The commonest item is in %s. Try -s %d.", words.Count(most, "transaction"), max(min(most, l.MinCount())/2, 1)))
		}
		return r.conclude(to, shown, lines...)
	})
}

func (r *run) writeEdges(to output.Target, l *lattice.Lattice, n int, logScale bool) error {
	starts := []int{0} // the first edge of each vertex
	for v := lattice.Vertex(0); starts[v] < n; v++ {
		starts = append(starts, starts[v]+len(l.Successors(v)))
	}
	table := output.Table{Title: "edges", Names: l.Dictionary(), About: r.facts(), Columns: []output.Column{
		{Name: "from", Kind: output.Items, Empty: "(no items)"}, {Name: "to", Kind: output.Items},
		{Name: "from_count", Kind: output.Int}, {Name: "to_count", Kind: output.Int}, {Name: "weight", Kind: output.Float},
	}}
	return output.Write(r.ctx, to, table, r.threads, n, func(_, i int, cells []output.Cell) {
		u := lattice.Vertex(sort.SearchInts(starts, i+1) - 1)
		v := l.Successors(u)[i-starts[u]]
		cells[0].Items, cells[1].Items, cells[2].Int, cells[3].Int = l.Items(u), l.Items(v), l.Count(u), l.Count(v)
		cells[4].Float = graphfile.Weight(l, u, v, logScale)
	})
}
