// Package plot draws line charts as SVG or PNG.
package plot

import (
	"image/color"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Formats are those that a chart can take.
var Formats = []string{"svg", "png"}

// A Series is one line.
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

// These colours, from Okabe and Ito, stay apart for colour-blind readers.
var palette = []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {0, 0, 0, 255}}

// Write draws the chart in one of the Formats.
func (c Chart) Write(w io.Writer, format string) error {
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Title, c.X, c.Y
	p.Title.Padding, p.Legend.Top, p.Legend.Left, p.Legend.XOffs, p.Legend.Padding = 8, true, true, 10, 3
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	p.Add(grid)
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}}
	for i, s := range c.Series {
		points := make(plotter.XYs, len(s.X))
		for j := range points {
			points[j] = plotter.XY{X: s.X[j], Y: s.Y[j]}
		}
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil {
			return err
		}
		line.Color, line.Width = palette[i%len(palette)], 1.5
		marks.Color, marks.Shape = line.Color, shapes[i%len(shapes)]
		if c.Steps {
			line.StepStyle = plotter.PreStep
		}
		if len(points) > 0 {
			p.Add(line)
		}
		if len(points) <= 100 {
			p.Add(marks)
		}
		if s.Name != "" {
			p.Legend.Add(s.Name, line, marks)
		}
	}
	p.Y.Min, p.Y.Max = 0, max(p.Y.Max*1.3, 1e-9) // The top is left free for the legend.
	const width, height, margin = 7 * vg.Inch, 4.2 * vg.Inch, 10
	canvas, err := draw.NewFormattedCanvas(width, height, format)
	if err != nil {
		return err
	}
	whole := draw.New(canvas)
	whole.FillPolygon(color.White, []vg.Point{{}, {X: width}, {X: width, Y: height}, {Y: height}})
	p.Draw(draw.Crop(whole, margin, -margin, margin, -margin))
	_, err = canvas.WriteTo(w)
	return err
}
