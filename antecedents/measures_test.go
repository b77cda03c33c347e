package antecedents

import (
	"math"
	"strconv"
	"testing"

	"github.com/taut/taut/internal/testenv"
)

func evaluate(t *testing.T, name string, n, a, b, c int) float64 {
	m, err := ParseMeasure(name)
	if err != nil {
		t.Fatal(err)
	}
	if m.simple != nil {
		return m.simple(float64(n), float64(a), float64(c))
	}
	return m.table(newTable(n, a, b, c))
}

func TestExpectedMeasures(t *testing.T) {
	for _, row := range testenv.Expected(t, "measures.tsv") {
		var counts [4]int
		for i, name := range []string{"transactions", "antecedent_count", "consequent_count", "count"} {
			counts[i], _ = strconv.Atoi(row[name])
			delete(row, name)
		}
		for name, text := range row {
			want, _ := strconv.ParseFloat(text, 64)
			if got := evaluate(t, name, counts[0], counts[1], counts[2], counts[3]); got != want && !(math.Abs(got/want-1) < 1e-9) {
				t.Errorf("%s of %v is %v, want %v", name, counts, got, want)
			}
		}
	}
}

func TestMeasuresAtTheEdges(t *testing.T) {
	for _, c := range []struct {
		name       string
		n, a, b, c int
		want       float64
	}{
		{"zhang", 10, 4, 5, 4, 20.0 / 24}, {"zhang", 10, 4, 5, 2, 0}, {"zhang", 10, 4, 5, 1, -10.0 / 16}, {"zhang", 10, 10, 5, 5, math.NaN()},
		{"conviction", 10, 4, 5, 4, math.Inf(1)}, {"conviction", 10, 4, 10, 4, math.NaN()}, {"phi", 10, 10, 5, 5, math.NaN()},
		{"fisher_p", 10, 10, 5, 5, 1}, {"fisher_p", 8, 4, 4, 4, 1.0 / 70}, {"fisher_p", 8, 4, 4, 1, 69.0 / 70}, {"fisher_p", 8, 4, 4, 2, 53.0 / 70},
	} {
		if got := evaluate(t, c.name, c.n, c.a, c.b, c.c); got != c.want && !(math.Abs(got-c.want) < 1e-12) && (!math.IsNaN(got) || !math.IsNaN(c.want)) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestParseConfidence(t *testing.T) {
	for text, want := range map[string]string{"0.8": "0.8", "80%": "0.8", "4/5": "0.8", ".5": "0.5", "4/6": "2/3", "1": "1", "0.9999999999999999999": "9999999999999999999/10000000000000000000"} {
		if c, err := ParseConfidence(text); err != nil || c.String() != want {
			t.Errorf("%s: got %v, %v", text, c, err)
		}
	}
	for _, text := range []string{"", "0", "80", "-0.5", "5/4", "1/0", "high", "101%"} {
		if c, err := ParseConfidence(text); err == nil {
			t.Errorf("%q gave %v", text, c)
		}
	}
	if c, _ := ParseConfidence("0.8000000000000000001"); c.need(2_000_000_000) != 1_600_000_001 {
		t.Error("a threshold just above 4/5 was rounded, or overflowed")
	}
}
