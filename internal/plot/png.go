package plot

import (
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// zoom is how many dots of a PNG make one pixel of the chart, each way.
const zoom = 2

// A raster is a canvas of dots.
type raster struct {
	picture *image.RGBA
	font    *opentype.Font
	err     error
}

func newRaster() *raster {
	r := &raster{picture: image.NewRGBA(image.Rect(0, 0, zoom*width, zoom*height))}
	draw.Draw(r.picture, r.picture.Rect, image.White, image.Point{}, draw.Src)
	r.font, r.err = opentype.Parse(goregular.TTF)
	return r
}

// line fills a rectangle around each segment.
func (r *raster) line(path []point, thickness float64, c color.RGBA) {
	var shapes [][]point
	for i := 1; i < len(path); i++ {
		a, b := path[i-1], path[i]
		if length := math.Hypot(b.x-a.x, b.y-a.y); length > 0 {
			dx, dy := (b.x-a.x)/length*thickness/2, (b.y-a.y)/length*thickness/2
			a, b = point{a.x - dx, a.y - dy}, point{b.x + dx, b.y + dy} // The overhang closes the corners.
			shapes = append(shapes, []point{{a.x + dy, a.y - dx}, {b.x + dy, b.y - dx}, {b.x - dy, b.y + dx}, {a.x - dy, a.y + dx}})
		}
	}
	r.fill(c, shapes...)
}

func (r *raster) polygon(corners []point, c color.RGBA) { r.fill(c, corners) }

// fill paints polygons, which must all run the same way round.
func (r *raster) fill(c color.RGBA, shapes ...[]point) {
	var box image.Rectangle
	for _, corners := range shapes {
		for _, p := range corners {
			x, y := int(zoom*p.x), int(zoom*p.y)
			box = box.Union(image.Rect(x, y, x+1, y+1))
		}
	}
	z := vector.NewRasterizer(box.Dx(), box.Dy())
	for _, corners := range shapes {
		to := z.MoveTo
		for _, p := range corners {
			to(float32(zoom*p.x)-float32(box.Min.X), float32(zoom*p.y)-float32(box.Min.Y))
			to = z.LineTo
		}
		z.ClosePath()
	}
	if !box.Empty() {
		z.Draw(r.picture, box, image.NewUniform(c), image.Point{})
	}
}

func (r *raster) text(s string, baseline point, size float64, a anchor) {
	d := font.Drawer{Dst: r.picture, Src: image.Black}
	if r.err == nil {
		d.Face, r.err = opentype.NewFace(r.font, &opentype.FaceOptions{Size: zoom * size, DPI: 72})
	}
	if r.err == nil {
		d.Dot = fixed.P(int(zoom*baseline.x-float64(a)*float64(d.MeasureString(s).Round())), int(zoom*baseline.y))
		d.DrawString(s)
	}
}

func (r *raster) write(w io.Writer) error {
	if r.err != nil {
		return r.err
	}
	return png.Encode(w, r.picture)
}
