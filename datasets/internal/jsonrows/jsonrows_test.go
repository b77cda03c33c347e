package jsonrows

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/datasets/internal/grid/gridtest"
)

func open(text string) (*grid.Grid, error) { return Open(strings.NewReader(text), nil) }

var cases = []struct{ name, text, want string }{
	{"lines", "[\"tea\", \"jam\"]\n[]\r\n\n[7, 1.50, null, true, \"caf\\u00e9\", \"caf\xe9\"]", "tea,jam||7,1.50,,true,café,caf\xe9"},
	{"a list holds only UTF-8", "{\"id\":1,\"l\":[\"a\xffb\",\"c\"]}", "id,l|1,aÿb+c"},
	{"one array", `[["a","b"],[],["c"]]` + "\n", "a,b||c"},
	{"one array, indented", "[\n [\n  \"a]\\\"\"\n ],\n [1 , 2]\n]\n", `a]"|1,2`},
	{"objects", `{"id":1,"item":"a"}` + "\n" + `{"item":"b","id":2.0,"new":true}{}`, "id,item,new|1,a,|2,b,true|,,"},
	{"an array of objects", `[{"id":12345678901234567891,"items":["a","b\u001fc"]},{"id":2,"items":[]},{"items":null}]`, "id,items|12345678901234567891,a+b\x1fc|2,|,"},
	{"nested objects", `{"who":null,"n":null} {"who":{"id":7,"at":{"x":1}}}`, "n,who.id,who.at.x|,,|,7,1"},
	{"lists of objects line up", `{"l":[]} {"l":[{"sku":"a"},{"sku":"b","n":2},{"sku":"c","n":1}]}`, "l.sku,l.n|,|a+b+c,+2+1"},
	{"a list of objects on each line", `[{"sku":"a"},{"sku":"b"}]` + "\n[]\n" + `[{"sku":"c"}]`, "sku|a+b||c"},
	{"a name for a list", `{"t":"a"} {"t":["b",["c","d"]]}`, "t|a|b+c+d"},
	{"wrapped objects", `{"count":2,"orders":[{"id":1},{"id":2}],"meta":{"a":1}}`, "id|1|2"},
	{"wrapped arrays", `{"baskets":[["a","b"],["c"]]}`, "a,b|c"},
	{"baskets by id", `{"x":["a","b"],"y":["c"]}`, "id,items|x,a+b|y,c"},
	{"one row", `{"id":1,"items":["a","b"]}`, "id,items|1,a+b"},

	{"columns", `{"id":[1,1],"item":["a","b"]}`, "error: line 1: the fields of the object may be columns or rows"},
	{"columns by index", `{"id":{"0":1},"item":{"0":"a"}}`, "error: line 1: the fields of the object may be columns or rows"},
	{"a column of lists", `{"id":[1,2],"items":[["a"],["b"]]}`, "error: line 1: the object holds a table in parts"},
	{"split", `{"columns":["id","item"],"data":[[1,"a"]]}`, "error: line 1: the object holds a table in parts"},
	{"two lists of rows", `{"a":[[1]],"b":[{}]}`, "error: line 1: several fields hold rows"},
	{"nested item", "[\"a\"]\r\r[[\"b\"]]", "error: line 3: an item is itself an array"},
	{"no array", "[\"a\"]\n\"b\"", "error: line 2: this is no JSON array"},
	{"no object", "[{\"a\":1},\n[1]]", "error: line 2: this is no JSON object"},
	{"twice", `{"a":1,"a":2}`, `error: line 1: the field "a" comes twice`},
	{"syntax", "[[\"a\"],\n\n['b']]", "error: line 3: the JSON that begins here is not valid"},
	{"comment", "// c\n[\"a\"]", "error: line 1: the JSON that begins here is not valid"},
	{"cut within a row", "[\"a\"]\n[\"b", "error: line 2: the JSON ends before"},
	{"cut after a row", `[["a"],["b"]`, "error: line 1: the JSON ends before"},
	{"cut after a comma", `[["a"],`, "error: line 1: the JSON ends before"},
	{"two arrays", "[\n[\"a\"]]\n[[\"b\"]]", "error: line 3: more follows the array"},
	{"deep", strings.Repeat(`{"a":1,"b":`, 200) + "1" + strings.Repeat("}", 200), "error: line 1: the row is nested over the limit"},
}

func TestRows(t *testing.T) {
	for _, c := range cases {
		got := gridtest.Spell(open(c.text))
		if !Starts([]byte(c.text)) || got != c.want && (!strings.HasPrefix(c.want, "error") || !strings.HasPrefix(got, c.want)) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
	for _, text := range []string{"", "[tea] jam", "{tea, jam}", "# c\ntea", "['tea']", "[1, 2] 3"} {
		if Starts([]byte(text)) {
			t.Errorf("%q is taken for JSON", text)
		}
	}
}

func TestColumns(t *testing.T) {
	g, _ := open(`{"n":null,"t":"1","b":true,"m":1,"l":[2]} {"n":1,"m":"x"}`)
	want := []grid.Column{{Kind: grid.Number}, {Kind: grid.Text}, {Kind: grid.Boolean}, {}, {Kind: grid.Number}}
	if !reflect.DeepEqual(g.Columns, want) || !slices.Equal(g.Lists, []bool{false, false, false, false, true}) {
		t.Errorf("got %+v", g)
	}
}

func TestFieldsAfterTheSample(t *testing.T) {
	wide := strings.Repeat("x", sampleSize/8)
	steady := strings.Repeat(`{"a":"`+wide+`"}`+"\n", 8)
	g, err := open(steady + `{"a":"x","b":1}`)
	if rows, err := gridtest.Rows(g, err); len(rows) != 10 || !strings.Contains(fmt.Sprint(g.Warnings()), `such as "b", the first on line 9`) {
		t.Errorf("got %d rows, %v, %v", len(rows), err, g.Warnings())
	}
	for text, want := range map[string]string{
		steady + `{"a":["x"]}`:                  `line 9: the field "a" holds a list here`,
		`{"p":1}{"q":1}` + steady + `{"tea":1}`: `line 9: the field "tea" is in none of the rows`,
	} {
		if got := gridtest.Spell(open(text)); !strings.Contains(got, want) {
			t.Errorf("got %.200s, want %s", got, want)
		}
	}
}

func TestLimitOnNames(t *testing.T) {
	long := `"` + strings.Repeat("x", grid.MaxField+1) + `"`
	for _, shape := range []string{`[%s]`, `{"a":%s}`, `{"a":[%s]}`, `{%s:1}`} {
		if got := gridtest.Spell(open(fmt.Sprintf(shape, long))); !strings.Contains(got, "over the limit of 1 MB") {
			t.Errorf("%s: got %.100s", shape, got)
		}
	}
}

// An array on one line is read before its end is in sight.
func TestArrayIsStreamed(t *testing.T) {
	text := strings.NewReader("[" + strings.Repeat(`["`+strings.Repeat("x", 1000)+`"],`, 2*sampleSize/1000) + "[]]")
	if _, err := Open(text, nil); err != nil || text.Len() < sampleSize/2 {
		t.Errorf("%v, with %d bytes left", err, text.Len())
	}
}

func TestMatchesPackageJSON(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	names := []string{"tea", " a, b: ", `"`, `\`, `\"]}`, "[{", "чай🍵", "<\n\x1f>", "null"}
	for range 200 {
		baskets := make([][]string, 2+r.IntN(4))
		for i := range baskets {
			for range 1 + r.IntN(4) {
				baskets[i] = append(baskets[i], names[r.IntN(len(names))])
			}
		}
		text, _ := json.MarshalIndent(baskets, "", strings.Repeat("\t", r.IntN(2)))
		if got, err := gridtest.Rows(open(string(text))); !reflect.DeepEqual(got, baskets) {
			t.Fatalf("%s: got %q, %v", text, got, err)
		}
	}
}

func FuzzOpen(f *testing.F) {
	for _, c := range cases {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := gridtest.Rows(open(text)); err != nil {
			return
		}
		var err error
		for d := json.NewDecoder(strings.NewReader(text)); err == nil; {
			err = d.Decode(new(json.RawMessage))
		}
		if err != io.EOF { //nolint:errorlint // The decoder does not wrap it.
			t.Fatalf("read text that is no JSON: %v", err)
		}
	})
}
