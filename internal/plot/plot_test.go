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

func TestScalesCoverTheirRangeAndLabelsAreTrue(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	ranges := [][2]float64{{0, 0}, {1, 1}, {0.1, 0.3}, {0, 1}, {0.999999, 1}, {0, 3e15}}
	for range 2000 {
		unit := math.Pow(10, float64(r.IntN(24)-12))
		lo := float64(r.IntN(100)) * unit
		ranges = append(ranges, [2]float64{lo, lo + 100*r.Float64()*unit})
	}
	for _, c := range ranges {
		s := newScale(c[0], c[1])
		if s.place(c[0], 0, 1) < -1e-6 || s.place(c[1], 0, 1) > 1+1e-6 || s.last-s.first < 2 || s.last-s.first > 9 {
			t.Fatalf("%v: got %+v", c, s)
		}
		for value, label := range s.ticks {
			if read, err := strconv.ParseFloat(strings.ReplaceAll(label, ",", ""), 64); err != nil || math.Abs(read-value) > s.step/1000 {
				t.Fatalf("%v: %v is labelled %s", c, value, label)
			}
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
var rising = Chart{Title: "a < b", Steps: true, Series: []Series{{"up", []float64{0, 8}, []float64{0, 8}}, {Name: "none"}}}

func TestSVG(t *testing.T) {
	type polyline struct {
		Points string `xml:"points,attr"`
	}
	var picture struct {
		Lines []polyline `xml:"polyline"`
		Texts []string   `xml:"text"`
	}
	if err := xml.Unmarshal(drawn(t, rising, "svg").Bytes(), &picture); err != nil {
		t.Fatal(err)
	}
	step := polyline{string(list([]point{{left, bottom}, {left, top}, {right, top}}))}
	if !slices.Contains(picture.Lines, step) || !slices.Contains(picture.Texts, "a < b") || !slices.Contains(picture.Texts, "none") {
		t.Errorf("got %+v", picture)
	}
}

func TestPNG(t *testing.T) {
	for _, c := range []Chart{rising, {}} {
		picture, err := png.Decode(drawn(t, c, "png"))
		if err != nil {
			t.Fatal(err)
		}
		onLine, beside := picture.At(zoom*(left+20), zoom*top), picture.At(zoom*(left+20), zoom*(top+10))
		if (onLine == palette[0]) != (len(c.Series) > 0) || beside != (color.RGBA{255, 255, 255, 255}) {
			t.Errorf("%q: got %v on the line, and %v beside it", c.Title, onLine, beside)
		}
	}
}

func TestLongLegendStaysInThePicture(t *testing.T) {
	name := strings.Repeat("x", 45)
	places := Chart{Series: slices.Repeat([]Series{{Name: name}}, 4)}.legend()
	for i, p := range places {
		if p.x+25+6.5*float64(len(name)) > width || p.y+8 > height || slices.Index(places, p) != i {
			t.Errorf("entry %d is at %v", i, p)
		}
	}
}
