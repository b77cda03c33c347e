package plot

import (
	"bytes"
	"encoding/xml"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestLabelsAreTrue(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	ranges := [][2]float64{{0.1, 0.3}, {-1, 1}, {0.999999, 1}, {0, 3e15}}
	for range 2000 {
		unit := math.Pow(10, float64(r.IntN(24)-12))
		lo := float64(r.IntN(100)) * unit
		ranges = append(ranges, [2]float64{lo, lo + 100*r.Float64()*unit})
	}
	for _, c := range ranges {
		marks := ticks(c[0], c[1])
		for _, m := range marks {
			read, err := strconv.ParseFloat(strings.ReplaceAll(m.Label, ",", ""), 64)
			if err != nil || math.Abs(read-m.Value) > (c[1]-c[0])/1e4 || len(marks) > 9 {
				t.Fatalf("%v: %v is labelled %s, of %d", c, m.Value, m.Label, len(marks))
			}
		}
		if len(marks) < 3 {
			t.Fatalf("%v: got %v", c, marks)
		}
	}
}

func drawn(t *testing.T, c Chart, format string) *bytes.Buffer {
	var file bytes.Buffer
	if err := c.Write(&file, format); err != nil {
		t.Fatal(err)
	}
	return &file
}

// The second series is empty, as that of an algorithm that was stopped at once.
var rising = Chart{Title: "a < b", Steps: true, Series: []Series{{"up", []float64{0, 8}, []float64{0, 8e6}}, {Name: "none"}}}

func TestSVG(t *testing.T) {
	var picture struct {
		Texts []string `xml:"g>text"`
	}
	err := xml.Unmarshal(drawn(t, rising, "svg").Bytes(), &picture)
	for _, want := range []string{"a < b", "none", "8,000,000"} {
		if !slices.Contains(picture.Texts, want) {
			t.Errorf("got %q, %v", picture.Texts, err)
		}
	}
}

func TestStepHoldsBackToThePointBefore(t *testing.T) {
	for i, c := range []Chart{rising, {}, {Series: []Series{{X: []float64{1}, Y: []float64{0}}}}} {
		picture, err := png.Decode(drawn(t, c, "png"))
		if err != nil {
			t.Fatal(err)
		}
		size, high := picture.Bounds().Max, false
		for y := range size.Y / 4 {
			high = high || color.RGBAModel.Convert(picture.At(size.X/4, y)) == palette[0]
		}
		if high != (i == 0) {
			t.Errorf("chart %d: a line at the top left is %v", i, high)
		}
	}
}
