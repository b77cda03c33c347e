// Package plot draws line charts as SVG or PNG.
package plot

import (
	"image/color"
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/taut/taut/internal/words"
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

const (
	width, height = 7.5 * vg.Inch, 4.5 * vg.Inch
	margin        = 12
	legendRow     = 14
)

var (
	// These colours, from Okabe and Ito, stay apart for colour-blind readers.
	palette = []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {0, 0, 0, 255}}
	shapes  = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}}
)

func init() { plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"} }

// Write draws the chart in one of the Formats.
func (c Chart) Write(w io.Writer, format string) error {
	p, legend := plot.New(), plot.NewLegend()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Title, c.X, c.Y
	p.Title.Padding, p.X.Tick.Marker, p.Y.Tick.Marker = 10, plot.TickerFunc(ticks), plot.TickerFunc(ticks)
	legend.Left, legend.XOffs, legend.Padding, legend.TextStyle.Font.Size = true, 40, 3, 10
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	p.Add(grid)
	var below vg.Length // The legend is under the axes, where it hides no line.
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
			legend.Add(s.Name, line, marks)
			below += legendRow
		}
	}
	if p.Y.Min, p.Y.Max = 0, 1.05*p.Y.Max; p.Y.Max <= 0 {
		p.Y.Max = 1
	}
	var canvas vg.CanvasWriterTo = vgsvg.New(width, height)
	if format == "png" {
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(192))}
	}
	whole := draw.New(canvas)
	whole.FillPolygon(color.White, []vg.Point{{}, {X: width}, {X: width, Y: height}, {Y: height}})
	inside := draw.Crop(whole, margin, -margin, margin, -margin)
	p.Draw(draw.Crop(inside, 0, 0, below, 0))
	legend.Draw(inside)
	_, err := canvas.WriteTo(w)
	return err
}

// ticks are at the multiples of 1, 2 or 5 times a power of ten. The library's own
// are too few to read a value off, and write a million as 1e+06.
func ticks(lo, hi float64) (marks []plot.Tick) {
	least := max(hi-lo, 1e-9*math.Abs(hi)) / 8
	power := math.Pow(10, math.Floor(math.Log10(least)))
	step := 10 * power
	for _, m := range []float64{5, 2, 1} {
		if m*power >= least {
			step = m * power
		}
	}
	const slack = 1e-9 // 0.3 / 0.1 is not quite 3.
	for i := math.Ceil(lo/step - slack); i <= hi/step+slack; i++ {
		label := strconv.FormatFloat(i*step, 'g', 12, 64)
		if i == 0 || step >= 1 && max(hi, -lo) < 1e12 {
			label = words.Number(int(i * step))
		}
		marks = append(marks, plot.Tick{Value: min(max(i*step, lo), hi), Label: label})
	}
	return marks
}
