package arff

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/datasets/internal/grid/gridtest"
)

func open(text string) (*grid.Grid, error) { return Open(grid.NewLines(strings.NewReader(text))) }

// file returns ARFF text with the attributes a, b and so on, whose types are separated by semicolons.
func file(types, data string) string {
	text := "% c\n@RELATION r\n"
	for i, kind := range strings.Split(types, ";") {
		text += fmt.Sprintf("@attribute %c %s\n", 'a'+i, kind)
	}
	return text + "@data\n" + data
}

var cases = []struct{ name, types, data, want string }{
	{"only a bare ? is missing", "{NA,'?'};string", "NA,null\n'?',?\n?,'?'", "a,b|NA,null|?,|,?"},
	{"white space separates", "{red blue};{S\tM}", "red S\nblue\t,, M,", "a,b|red,S|blue,M"},
	{"comments", "{x} % y;string", "% c\n\n,,\nx,'5%' % c\nx,y%c", "a,b|x,5%|x,y"},
	{"escapes", "string", `'it\'s'` + "\n" + `"a\tb\\\101\351\477"`, "a|it's|a\tb\\Aé'7"},
	{"numbers have one spelling", "real;INTEGER[0,9]", "2.0,+02\n-0.0,2e3\n.50,12345678901234567891\nNaN,-Infinity", "a,b|2,2|0,2000|0.5,12345678901234567891|,-Infinity"},
	{"a number for a label", "{0,1}", "1.0", "a|1"},
	{"a row like the header", "{a};{b}", "a,b", "a,b|a,b"},
	{"sparse defaults", "numeric;{x,y};{t};string;{?,t}", "{}\n{3 s, 0 -5,1 y 2 t,4 t}\n1,y,t,s,t\n{1 ?}", "a,b,c,d,e|0,x,,,|-5,y,t,s,t|1,y,t,s,t|0,,,,"},
	{"weights", "{x};{S}", "x,S {5}\nx,S,{2.0}\nx,S{0}\n{0 x}, { 3 } % c\nx,S", "a,b|x,S,×5|x,S,×2|x,,×3|x,S"},
	{"what follows a type", "{x} {0.5};date 'yyyy-MM-dd HH:mm';numeric {2}", "x,'2024-03-01 10:00',1", "a,b,c|x,2024-03-01 10:00,1"},
	{"unquoted spaces", "{red wine, white wine};{ok, not sure};string", "red wine, not sure ,O'Brien & co {2}\n{1 not sure, 2 a b}", "a,b,c|red wine,not sure,O'Brien & co,×2|red wine,not sure,a b"},
	{"empty values", "string;string;numeric", ",x,\nx,,1", "a,b,c|,x,|x,,1"},

	{"undeclared", "{red,blue}", "red\nbleu", `error: line 6: "bleu" is not among the values declared for "a"`},
	{"no number", "numeric", "ten", `error: line 5: "ten" is no number`},
	{"short", "{x};{x}", "x {2}", "error: line 6: the row has 1 value, and needs 2"},
	{"long", "{x}", "x,x", "error: line 5: the row has more than 1 value"},
	{"part of a weight", "{x}", "x {0.5}", `error: line 5: the row's weight is "0.5"`},
	{"negative weight", "{x}", "x {-1}", "error: line 5: the row's weight"},
	{"open quote", "string", "'x", "error: line 5: a quote opens"},
	{"open row", "{x}", "{0 x", "error: line 5: the sparse row has no closing brace"},
	{"open list", "{x,y", "x", "error: line 3: the list of values has no closing brace"},
	{"no such attribute", "{x}", "{1 x}", `error: line 5: "1" is no attribute number`},
	{"twice", "{x}", "{0 x,0 x}", "error: line 5: attribute 0 comes twice"},
	{"no value", "{x}", "{0}", "error: line 5: attribute 0 has no value"},
	{"relational", "relational", "", `error: line 3: attribute type "relational" is not supported`},
}

func TestRows(t *testing.T) {
	for _, c := range cases {
		got := gridtest.Spell(open(file(c.types, c.data)))
		if got != c.want && (!strings.HasPrefix(c.want, "error") || !strings.HasPrefix(got, c.want)) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestHeader(t *testing.T) {
	g, err := open("@relation r\n@attribute 'x y'{0 1}\n@Attribute n,real\n@attribute t { t}\n@data 1,2,t {0}\n{1 3}")
	want := []grid.Column{{Kind: grid.Nominal, Values: []string{"0", "1"}, Default: "0"}, {Kind: grid.Number, Default: "0"}, {Kind: grid.Nominal, Values: []string{"t"}}}
	if got := gridtest.Spell(g, err); got != "x y,n,t|0,3," || !reflect.DeepEqual(g.Columns, want) || !slices.Equal(g.Warnings(), []string{"dropped 1 row of weight 0"}) {
		t.Errorf("got %s, %+v", got, g)
	}
}

func TestLimitOnNames(t *testing.T) {
	long := strings.Repeat("x", grid.MaxField+1)
	for _, text := range []string{file("string", long), file("string", "{0 '"+long+"'}"), file("{"+long+"}", ""), "@attribute " + long + " real"} {
		if got := gridtest.Spell(open(text)); !strings.Contains(got, "over the limit of 1 MB") {
			t.Errorf("got %.100s", got)
		}
	}
}

func TestStarts(t *testing.T) {
	comments := strings.Repeat("% a long story\r", 5000)
	for head, want := range map[string]bool{
		"@relation r": true, "\n % c\r\n@RELATION\t'r'": true, comments + "@relation r": true, comments: true,
		"": false, "% c\n": false, "@relations r": false, "@relation,tea": false, comments + "tea jam": false,
	} {
		if Starts([]byte(head)) != want {
			t.Errorf("%.40q: want %v", head, want)
		}
	}
}

// Any mix of dense and sparse rows gives the cells that were written, and a sparse
// row differs from the defaults only where it says so.
func TestSparseMatchesDense(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	values := []string{"no", "a b", "?", "{x}", "5%", "p,q"}
	kind := "{'" + strings.Join(values, "','") + "'}"
	var data strings.Builder
	var want [][]string
	for range 500 {
		var cells, written []string
		sparse := r.IntN(4) > 0
		for c := range 4 {
			cells = append(cells, values[r.IntN(2)*r.IntN(len(values))])
			if !sparse {
				written = append(written, "'"+cells[c]+"'")
			} else if cells[c] != values[0] {
				written = append(written, fmt.Sprintf("%d '%s'", c, cells[c]))
			}
		}
		line := strings.Join(written, []string{",", " ", "\t", " , "}[r.IntN(4)])
		if want = append(want, cells); sparse {
			line = "{" + line + "}"
		}
		data.WriteString(line + "\n")
	}
	g, _ := open(file(strings.Repeat(kind+";", 3)+kind, data.String()))
	_, _ = g.Next()
	for _, cells := range want {
		row, err := g.Next()
		if err != nil || fmt.Sprintf("%q", row.Cells) != fmt.Sprintf("%q", cells) {
			t.Fatalf("got %q, %v; want %q", row.Cells, err, cells)
		}
		for c, cell := range cells {
			if row.Given != nil && slices.Contains(row.Given, c) == (cell == values[0]) {
				t.Fatalf("%q gives %v", cells, row.Given)
			}
		}
	}
}

func FuzzOpen(f *testing.F) {
	for _, c := range cases {
		f.Add(file(c.types, c.data))
	}
	f.Fuzz(func(t *testing.T, text string) {
		Starts([]byte(text))
		if _, err := gridtest.Rows(open(text)); err != nil && !strings.HasPrefix(err.Error(), "line ") {
			t.Fatalf("no line in %q", err)
		}
	})
}
