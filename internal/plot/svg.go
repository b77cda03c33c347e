package plot

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"io"
)

// An svg is a canvas of SVG elements.
type svg struct{ body bytes.Buffer }

func (s *svg) line(path []point, thickness float64, c color.RGBA) {
	fmt.Fprintf(&s.body, `<polyline points="%s" fill="none" stroke="%s" stroke-width="%g"/>`+"\n", list(path), hex(c), thickness)
}

func (s *svg) polygon(corners []point, c color.RGBA) {
	fmt.Fprintf(&s.body, `<polygon points="%s" fill="%s"/>`+"\n", list(corners), hex(c))
}

func (s *svg) text(text string, baseline point, size float64, a anchor) {
	name := map[anchor]string{start: "start", middle: "middle", end: "end"}[a]
	fmt.Fprintf(&s.body, `<text x="%.1f" y="%.1f" font-size="%g" text-anchor="%s">%s</text>`+"\n", baseline.x, baseline.y, size, name, html.EscapeString(text))
}

func (s *svg) write(w io.Writer) error {
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="Arial, Helvetica, sans-serif" stroke-linejoin="round">
<rect width="100%%" height="100%%" fill="#fff"/>
%s</svg>
`, width, height, s.body.Bytes())
	return err
}

func list(points []point) []byte {
	var text []byte
	for _, p := range points {
		text = fmt.Appendf(text, "%.1f,%.1f ", p.x, p.y)
	}
	return bytes.TrimSpace(text)
}

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }
