package values

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"
)

// outcome is what was read, or the error if there is one.
func outcome[T any](got T, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	return fmt.Sprint(got)
}

// agrees reports whether an outcome is the one wanted. For an error, a part of it will do.
func agrees(got, want string) bool {
	if part, ok := strings.CutPrefix(want, "error: "); ok {
		return strings.HasPrefix(got, "error: ") && strings.Contains(got, part)
	}
	return got == want
}

func readNumbers(cells []string, n Notation) ([]float64, error) {
	column, all := NewNumbers("price", n), []float64{}
	for _, cell := range cells {
		if x, ok := column.Read(cell); ok {
			all = append(all, x)
		}
	}
	return all, column.Err()
}

func TestNumbersAreReadByTheirColumn(t *testing.T) {
	for _, c := range []struct {
		cells    string
		notation Notation
		want     string
	}{
		{cells: "1|-2.5|+3|.5|1e3|−4", want: "[1 -2.5 3 0.5 1000 -4]"},
		{cells: "9.99|1,200|n/a|#DIV/0!", want: "[9.99 1200]"},
		{cells: "9,99|1,200|1.234,5", want: "[9.99 1.2 1234.5]"},
		{cells: "1 234,5|1'000|12,5 €|EUR 3", want: "[1234.5 1000 12.5 3]"},
		{cells: "$1,200|(3.50)|-$5|$-6|1,20,000", want: "[1200 -3.5 -5 -6 120000]"},
		{cells: "EUR12|(1)|1-2|12 Ma|1,2,3|NaN|Inf|0x10|1_000|1e999", want: "[]"},
		{cells: "11.608|5.333", want: "[11.608 5.333]"},
		{cells: "11,608|5,333", notation: Notation{Semicolons: true}, want: "[11.608 5.333]"},
		{cells: "1,200|50", want: "error: --decimal point or --decimal comma"},
		{cells: "1.200|50", want: "error: --decimal point or --decimal comma"},
		{cells: "1,200|50", notation: Notation{Decimal: "point"}, want: "[1200 50]"},
		{cells: "1,200|50", notation: Notation{Decimal: "comma"}, want: "[1.2 50]"},
		{cells: "1.5|2,5|1,200", want: "error: write them all alike"},
		{cells: "1,200|2,5", want: "error: give --decimal comma"},
	} {
		if got := outcome(readNumbers(strings.Split(c.cells, "|"), c.notation)); !agrees(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.cells, got, c.want)
		}
	}
}

func TestASecondReadingUsesLateEvidence(t *testing.T) {
	column := NewNumbers("price", Notation{})
	column.Read("1,200")
	column.Read("2,5")
	if err := column.Err(); !errors.Is(err, ErrLate) {
		t.Fatalf("got %v, want ErrLate", err)
	}
	if x, _ := column.Read("1,200"); x != 1.2 || column.Err() != nil {
		t.Errorf("read again, 1,200 is %v", x)
	}
}

func TestWeights(t *testing.T) {
	for cell, want := range map[string]string{"3": "3", "0": "0", "2.0": "2", "1,000,000": "1000000", "1.5": "error: no weight", "-1": "error: no weight", "": "error: no weight", "3e9": "error: no weight"} {
		if got := outcome(NewNumbers("n", Notation{}).Weight(cell)); !agrees(got, want) {
			t.Errorf("%q: got %s, want %s", cell, got, want)
		}
	}
}

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"1,200", "(3.50)", "-$5", "1 234,5 €", "1,20,000", "1e-3", ".", "1’000"} {
		f.Add(seed, 1234.5)
	}
	f.Fuzz(func(t *testing.T, cell string, x float64) {
		if n := parseNumber(cell); n.ok() && (math.IsNaN(n.as[0]+n.as[1]) || math.IsInf(n.as[0], 0) || (n.as[0] < 0) != (n.as[1] < 0)) {
			t.Errorf("%q is read as %v", cell, n.as)
		}
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return
		}
		for _, format := range []byte("fg") {
			text := strconv.FormatFloat(x, format, -1, 64)
			for way, cell := range []string{text, strings.Replace(text, ".", ",", 1)} {
				if got, err := readNumbers([]string{cell}, Notation{Decimal: decimalMark.answers[way]}); err != nil || !slices.Equal(got, []float64{x}) {
					t.Errorf("%q is read as %v, %v", cell, got, err)
				}
			}
		}
	})
}

func TestLists(t *testing.T) {
	for cell, want := range map[string][]string{
		`['tea', "it's", u'bun']`: {"tea", "it's", "bun"}, `["a,b","\u00e9\ud83c\udf75"]`: {"a,b", "é🍵"}, `['tea' 'bun']`: {"tea", "bun"},
		`[1 2 3]`: {"1", "2", "3"}, `{tea,"iced bun",NULL}`: {"tea", "iced bun"}, `c("tea", NA)`: {"tea"}, `('tea',)`: {"tea"},
		`frozenset({'tea'})`: {"tea"}, `array(['tea'], dtype=object)`: {"tea"}, `[tea (green), 'nan']`: {"tea (green)", "nan"},
		`['it''s', 'a\b\q']`: {"it's", "a\b\\q"}, `[]`: {}, `{}`: {}, `set()`: {}, `character(0)`: {},
		`tea`: nil, `(none)`: nil, `[[1],[2]]`: nil, `{"a": 1}`: nil, `['tea]`: nil, `[a] and [b]`: nil, `(a), (b)`: nil, ``: nil,
	} {
		if got, ok := List(cell); ok != (want != nil) || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v, want %q", cell, got, ok, want)
		}
	}
}

func FuzzList(f *testing.F) {
	for _, seed := range []string{`['a', "b"]`, `c("a\"", NA)`, `{a,"b c"}`, `["\ud83c\udf75"]`, `['a' 'b']`, `['\`, "\x00\u2028"} {
		f.Add(seed, "tea")
	}
	f.Fuzz(func(t *testing.T, a, b string) {
		if items, ok := List(a); !ok && items != nil {
			t.Errorf("%q is no list, but has the items %q", a, items)
		}
		if !utf8.ValidString(a) || !utf8.ValidString(b) {
			return
		}
		want := []string{a, b}
		asJSON, _ := json.Marshal(want)
		for _, cell := range []string{string(asJSON), fmt.Sprintf("c(%+q, %q)", a, b)} {
			if got, ok := List(cell); !ok || !slices.Equal(got, want) {
				t.Errorf("%s is read as %q, %v", cell, got, ok)
			}
		}
	})
}
