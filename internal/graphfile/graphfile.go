// Package graphfile writes a lattice's Hasse graph for other programs, and draws it.
package graphfile

import (
	"bufio"
	"context"
	"fmt"
	"html"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

// Formats are those that Write knows.
var Formats = []string{"elist", "dot", "graphml", "svg"}

// Weight returns the weight of an edge: the quotient of the counts, or on the
// log scale its cost.
func Weight(l *lattice.Lattice, u, v lattice.Vertex, logScale bool) float64 {
	if logScale {
		return math.Log2(float64(l.Count(u)) / float64(l.Count(v)))
	}
	return float64(l.Count(v)) / float64(l.Count(u))
}

// Namer returns a function that names vertices as the paper's programs do:
// "_a_b_", and "__" for the bottom, where they start. Any character that could
// make two names alike, or break a line of an edge list, is written as %XX.
func Namer(l *lattice.Lattice) func(lattice.Vertex) string {
	escaped := make([]string, len(l.Dictionary()))
	for i, name := range l.Dictionary() {
		var b strings.Builder
		for _, r := range name {
			if !strings.ContainsRune("_%#", r) && !unicode.IsSpace(r) && words.Printable(string(r)) == string(r) {
				b.WriteRune(r)
				continue
			}
			for _, c := range []byte(string(r)) {
				fmt.Fprintf(&b, "%%%02X", c)
			}
		}
		escaped[i] = b.String() + "_"
	}
	return func(v lattice.Vertex) string {
		if v == 0 {
			return "__"
		}
		name := []byte{'_'}
		for _, item := range l.Items(v) {
			name = append(name, escaped[item]...)
		}
		return string(name)
	}
}

// A syntax spells the parts of a graph file.
type syntax struct {
	head, foot string
	vertex     func(v lattice.Vertex) string
	edge       func(u, v lattice.Vertex) string
}

// Write writes l in one of the Formats.
func Write(ctx context.Context, w io.Writer, l *lattice.Lattice, format string, logScale bool) error {
	label := func(v lattice.Vertex) string { return output.List(l.Dictionary(), l.Items(v), "(no items)") }
	weight := func(u, v lattice.Vertex) string {
		return strconv.FormatFloat(Weight(l, u, v, logScale || format == "elist"), 'g', -1, 64)
	}
	var s syntax
	switch format {
	case "svg":
		return draw(w, l)
	case "elist":
		name := Namer(l)
		if l.Len() > 0 && len(l.Items(0)) > 0 {
			s.head = "# __ is the closure of the empty set: " + label(0) + "\n"
		}
		s.vertex = func(lattice.Vertex) string { return "" }
		s.edge = func(u, v lattice.Vertex) string { return name(u) + " " + name(v) + " {'cost': " + weight(u, v) + "}\n" }
	case "dot":
		escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")
		s.head, s.foot = "digraph lattice {\n  rankdir=BT;\n  node [shape=box];\n", "}\n"
		s.vertex = func(v lattice.Vertex) string {
			return fmt.Sprintf("  n%d [label=\"%s\\n%d\", count=%[3]d];\n", v, escape.Replace(label(v)), l.Count(v))
		}
		// To Graphviz, "weight" is an order about the layout.
		s.edge = func(u, v lattice.Vertex) string {
			return fmt.Sprintf("  n%d -> n%d [cost=\"%s\"];\n", u, v, weight(u, v))
		}
	default:
		s.head, s.foot = graphMLHead, "</graph>\n</graphml>\n"
		s.vertex = func(v lattice.Vertex) string {
			return fmt.Sprintf("<node id=\"n%d\"><data key=\"label\">%s</data><data key=\"count\">%d</data></node>\n", v, escapeXML(label(v)), l.Count(v))
		}
		s.edge = func(u, v lattice.Vertex) string {
			return fmt.Sprintf("<edge source=\"n%d\" target=\"n%d\"><data key=\"weight\">%s</data></edge>\n", u, v, weight(u, v))
		}
	}
	return s.write(ctx, w, l)
}

func escapeXML(s string) string {
	return html.EscapeString(strings.NewReplacer("\ufffe", `\ufffe`, "\uffff", `\uffff`).Replace(s))
}

const graphMLHead = `<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="label" for="node" attr.name="label" attr.type="string"/>
<key id="count" for="node" attr.name="count" attr.type="long"/>
<key id="weight" for="edge" attr.name="weight" attr.type="double"/>
<graph edgedefault="directed">
`

func (s *syntax) write(ctx context.Context, w io.Writer, l *lattice.Lattice) (err error) {
	stage := job.Begin(ctx, "writing", "edges", int64(l.Edges()))
	out := bufio.NewWriterSize(w, 1<<16)
	put := func(text string) {
		if err == nil {
			if _, err = out.WriteString(text); err == nil {
				err = job.Err(ctx)
			}
		}
	}
	put(s.head)
	for v := lattice.Vertex(0); int(v) < l.Len() && err == nil; v++ {
		put(s.vertex(v))
	}
	for u := lattice.Vertex(0); int(u) < l.Len() && err == nil; u++ {
		for _, v := range l.Successors(u) {
			put(s.edge(u, v))
		}
		stage.Add(len(l.Successors(u)))
	}
	if put(s.foot); err != nil {
		return err
	}
	return out.Flush()
}
