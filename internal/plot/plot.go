// Package plot draws line charts as SVG or PNG. It does without gonum/plot,
// which parses its fonts at the start of every run, whether or not it draws.
package plot

import (
	"image/color"
	"io"
	"math"
	"slices"
)

// Formats are those that a chart can take.
var Formats = []string{"svg", "png"}

// A Series is one line. Its values are finite, and no Y is negative.
type Series struct {
	Name string
	X, Y []float64
}

// A Chart is lines over common axes.
type Chart struct {
	Title, X, Y string
	Series      []Series
	Steps       bool // each value holds back to the point before it
}

// A point is in pixels from the top left corner.
type point struct{ x, y float64 }

// An anchor is the share of a text that lies left of its point.
type anchor float64

const (
	start  anchor = 0
	middle anchor = 0.5
	end    anchor = 1
)

// A canvas is a white picture in one format.
type canvas interface {
	line(path []point, thickness float64, c color.RGBA)
	polygon(corners []point, c color.RGBA)
	text(s string, baseline point, size float64, a anchor)
	write(w io.Writer) error
}

// Sizes in pixels. The last four are the sides of the area inside the axes.
const (
	width, height            = 720, 432
	left, right, top, bottom = 84, width - 32, 64, height - 76
)

var (
	// These colours, from Okabe and Ito, stay apart for colour-blind readers.
	palette   = []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {0, 0, 0, 255}}
	gridColor = color.RGBA{225, 225, 225, 255}
	axisColor = color.RGBA{90, 90, 90, 255}
)

// Write draws the chart in one of the Formats.
func (c Chart) Write(w io.Writer, format string) error {
	var to canvas = &svg{}
	if format == "png" {
		to = newRaster()
	}
	x, y := c.drawAxes(to)
	for i, s := range c.Series {
		var path []point
		for j := range s.X {
			p := point{x.place(s.X[j], left, right), y.place(s.Y[j], bottom, top)}
			if c.Steps && j > 0 {
				path = append(path, point{path[len(path)-1].x, p.y})
			}
			if path = append(path, p); len(s.X) <= 100 {
				to.polygon(mark(i, p), palette[i%len(palette)])
			}
		}
		to.line(path, 2, palette[i%len(palette)])
	}
	for i, at := range c.legend() {
		if name := c.Series[i].Name; name != "" {
			to.line([]point{at, {at.x + 20, at.y}}, 2, palette[i%len(palette)])
			to.polygon(mark(i, point{at.x + 10, at.y}), palette[i%len(palette)])
			to.text(name, point{at.x + 25, at.y + 4}, 12, start)
		}
	}
	return to.write(w)
}

// legend returns where each series' entry begins: in one row, or else in two columns.
func (c Chart) legend() (places []point) {
	x := float64(left)
	for _, s := range c.Series {
		places = append(places, point{x, height - 18})
		x += 32 + 6.5*float64(len(s.Name))
	}
	if x > width {
		for i := range places {
			places[i] = point{float64(16 + i%2*width/2), float64(height - 25 + i/2*15)}
		}
	}
	return places
}

// drawAxes draws all but the series, and returns the two scales.
func (c Chart) drawAxes(to canvas) (x, y scale) {
	xs, ys := []float64{}, []float64{0}
	for _, s := range c.Series {
		xs, ys = append(xs, s.X...), append(ys, s.Y...)
	}
	if len(xs) == 0 {
		xs = []float64{0}
	}
	x, y = newScale(slices.Min(xs), slices.Max(xs)), newScale(0, slices.Max(ys))
	for value, label := range x.ticks {
		at := x.place(value, left, right)
		to.line([]point{{at, top}, {at, bottom}}, 1, gridColor)
		to.text(label, point{at, bottom + 18}, 12, middle)
	}
	for value, label := range y.ticks {
		at := y.place(value, bottom, top)
		to.line([]point{{left, at}, {right, at}}, 1, gridColor)
		to.text(label, point{left - 8, at + 4}, 12, end)
	}
	to.line([]point{{left, top}, {left, bottom}, {right, bottom}}, 1, axisColor)
	to.text(c.Title, point{width / 2, 26}, 16, middle)
	to.text(c.X, point{(left + right) / 2, bottom + 38}, 13, middle)
	to.text(c.Y, point{left, top - 12}, 13, middle)
	return x, y
}

// mark returns the corners of a series' mark: a disc, square, triangle or diamond.
func mark(series int, centre point) []point {
	shapes := []struct {
		sides        int
		radius, turn float64
	}{{16, 3.5, 0}, {4, 4.5, 0.5}, {3, 5, 0}, {4, 4.5, 0}}
	s := shapes[series%len(shapes)]
	corners := make([]point, s.sides)
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + s.turn) / float64(s.sides))
		corners[i] = point{centre.x + s.radius*sin, centre.y - s.radius*cos}
	}
	return corners
}
