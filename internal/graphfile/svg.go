package graphfile

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/mattn/go-runewidth"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

// MaxDrawn is the most closed sets in a drawing.
const MaxDrawn = 400

// Sizes in pixels, for a 12-pixel monospaced font.
const (
	letterWidth = 7.3
	lineHeight  = 15.0
	padding     = 7.0
	boxGap      = 14.0
	layerGap    = 70.0
	wrapAt      = 22 // letters
)

type box struct {
	lines               []string
	x, y, width, height float64 // x is the middle, y the top
}

// draw writes a layered Hasse diagram, with the bottom at the bottom.
func draw(w io.Writer, l *lattice.Lattice) error {
	if l.Len() > MaxDrawn {
		counts := make([]int, l.Len())
		for v := range counts {
			counts[v] = l.Count(lattice.Vertex(v))
		}
		slices.Sort(counts)
		return fmt.Errorf("size %w: %s closed sets are too many to draw, and the most is %d; try -s %d for one that is easy to read, or write graphml for a graph viewer",
			job.ErrLimit, words.Number(l.Len()), MaxDrawn, counts[len(counts)-61]+1)
	}
	boxes := make([]box, l.Len())
	for v := range boxes {
		b := &boxes[v]
		b.lines = output.Wrap(output.Pieces(l.Dictionary(), l.Items(lattice.Vertex(v)), "(no items)"), wrapAt)
		b.lines = append(b.lines, words.Number(l.Count(lattice.Vertex(v))))
		for _, line := range b.lines {
			b.width = max(b.width, float64(runewidth.StringWidth(line))*letterWidth+2*padding)
		}
		b.height = float64(len(b.lines))*lineHeight + padding
	}
	width, height := place(l, boxes)

	var s bytes.Buffer
	fmt.Fprintf(&s, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" font-family="monospace" font-size="12" text-anchor="middle">`+"\n", width, height)
	s.WriteString("<title>Hasse diagram: each box is a closed itemset with its count</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n")
	for u, from := range boxes {
		for _, v := range l.Successors(lattice.Vertex(u)) {
			fmt.Fprintf(&s, `<line x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f" stroke="#8a94a0"/>`+"\n", from.x, from.y, boxes[v].x, boxes[v].y+boxes[v].height)
		}
	}
	for _, b := range boxes {
		fmt.Fprintf(&s, `<g><rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" rx="5" fill="#eef4fa" stroke="#0b5c96"/>`, b.x-b.width/2, b.y, b.width, b.height)
		for i, line := range b.lines {
			colour := "#16202a"
			if i == len(b.lines)-1 {
				colour = "#0b5c96"
			}
			fmt.Fprintf(&s, `<text x="%.1f" y="%.1f" fill="%s">%s</text>`, b.x, b.y+float64(i+1)*lineHeight, colour, escapeXML(line))
		}
		s.WriteString("</g>\n")
	}
	s.WriteString("</svg>\n")
	_, err := s.WriteTo(w)
	return err
}

// place puts each box one layer above its highest predecessor, and orders each
// layer by where its neighbours are, which undoes most crossings.
func place(l *lattice.Lattice, boxes []box) (width, height float64) {
	var layers [][]lattice.Vertex
	level := make([]int, l.Len())
	for u := range lattice.Vertex(l.Len()) {
		if level[u] == len(layers) {
			layers = append(layers, nil)
		}
		layers[level[u]] = append(layers[level[u]], u)
		for _, v := range l.Successors(u) {
			level[v] = max(level[v], level[u]+1)
		}
	}
	span := func(layer []lattice.Vertex) (total float64) {
		for _, v := range layer {
			total += boxes[v].width + boxGap
		}
		return total
	}
	width = 100
	for _, layer := range layers {
		width = max(width, span(layer)+2*boxGap)
	}
	for range 8 {
		for _, layer := range layers {
			pull := map[lattice.Vertex]float64{}
			for _, v := range layer {
				near := slices.Concat(l.Predecessors(v), l.Successors(v))
				for _, u := range near {
					pull[v] += boxes[u].x / float64(len(near))
				}
			}
			slices.SortStableFunc(layer, func(a, b lattice.Vertex) int { return cmp.Compare(pull[a], pull[b]) })
			spare := (width - span(layer)) / float64(len(layer)+1)
			x := 0.0
			for _, v := range layer {
				x += spare + boxes[v].width + boxGap
				boxes[v].x = x - (boxes[v].width+boxGap)/2
			}
		}
	}
	height = boxGap
	for _, layer := range slices.Backward(layers) {
		tallest := 0.0
		for _, v := range layer {
			tallest = max(tallest, boxes[v].height)
		}
		for _, v := range layer {
			boxes[v].y = height + (tallest-boxes[v].height)/2
		}
		height += tallest + layerGap
	}
	return width, max(height-layerGap+boxGap, 40)
}
