package datasets_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/taut/taut/datasets"
)

type options = datasets.Options

// spell writes the transactions as "a+b|c".
func spell(d *datasets.Dataset) string {
	var rows []string
	for i := range d.Len() {
		rows = append(rows, strings.Join(slices.Sorted(slices.Values(d.Dictionary().Names(d.Transaction(i)))), "+"))
	}
	return strings.Join(rows, "|")
}

func read(t testing.TB, text string, opts options) (*datasets.Dataset, error) {
	return datasets.Read(t.Context(), opts, strings.NewReader(text), "test")
}

const stamped = "order,item,date\n1,tea,2024-02-29 09:00:00\n2,jam,2024-03-01 00:00:00\n3,bun,2024-03-31T10:00:30\n4,pie,2024-04-01 00:00:00\n4,tea,2024-04-01 00:00:00"

var readings = []struct {
	name, text string
	opts       options
	want       string // the transactions
	says       string // in a note or a warning
}{
	{"td", "a b a\r\n\r\n  b\tc \rc\nc b\nb", options{}, "a+b|b+c|c|b+c|b", ""},
	{"td, long words", "Hippopotamus Hippopotamidae\nHippopotamus\x01x Hippopotamus", options{}, "Hippopotamidae+Hippopotamus|Hippopotamus+Hippopotamus\x01x", ""},
	{"td, missing", "a ?\n?\nb", options{Missing: []string{"?"}}, "a|b", "missing"},
	{"td, exclusion keeps rows", "a b1\nb2\n", options{Exclude: []string{"b*"}}, "a|", "left out 2 items"},
	{"case", "Tea jam\ntea", options{}, "Tea+jam|tea", "--fold-case"},
	{"folded case", "Tea jam\ntea TEA", options{FoldCase: true}, "jam+tea|tea", ""},
	{"placeholder", "id,item\n1,NONE\n1,tea\n2,tea", options{}, "NONE+tea|tea", "--missing NONE"},
	{"basket, names with spaces", "whole milk\ntea,whole milk\ntea", options{}, "whole milk|tea+whole milk|tea", ""},
	{"basket, tabs", "whole milk\ttea\ntea\n", options{}, "tea+whole milk|tea", ""},
	{"basket, row numbers", "1,tea,jam\n2,tea\n3,bun,jam,tea", options{}, "jam+tea|tea|bun+jam+tea", "first column"},
	{"basket, coded ids", "T1,tea,jam\nT2,tea\nT3,bun", options{}, "jam+tea|tea|bun", "first column"},
	{"basket, item counts", "Item(s),Item 1,Item 2\n2,tea,jam\n1,tea,\n2,bun,jam", options{}, "jam+tea|tea|bun+jam", "header"},
	{"basket, data frame", ",0,1\n0,tea,jam\n1,tea,\n2,bun,jam", options{}, "jam+tea|tea|bun+jam", "header"},
	{"basket, zeros as padding", "tea,jam,bun\ntea,0,0\njam,bun,0", options{}, "bun+jam+tea|tea|bun+jam", "padding"},
	{"basket, numbered items", "1,2,3\n2,3\n1,4", options{}, "1+2+3|2+3|1+4", ""},
	{"basket, title", "Sales in May,\n,\ntea,jam\ntea,", options{}, "jam+tea|tea", "title"},
	{"long, no header", "1,tea\n1,jam\n2,tea", options{}, "jam+tea|tea", ""},
	{"long, item first", "sep=;\nPRODUCT;Order ID\ntea;7\njam;7\n;8\ntea;9", options{}, "jam+tea|tea", "dropped 1 row"},
	{"long, unknown names", "Bon,Ware\n1,tea\n1,jam\n2,tea", options{}, "jam+tea|tea", ""},
	{"long, spaces", "1 tea\n1 jam\n2 tea", options{ID: []string{"1"}, Item: []string{"2"}}, "jam+tea|tea", ""},
	{"long, header again", "order,item\n1,tea\norder,item\n1,jam\n2,tea", options{}, "jam+tea|tea", "came again"},
	{"long, compound", "m,d,g,s\n1,x,Mus,minor\n1,y,Mus,major\n1,x,Felis,", options{ID: []string{"M", "2"}, Item: []string{"g", "s"}}, "Felis+Mus minor|Mus major", ""},
	{"long, where", "order,item,Qty\n1,tea,2\n1,jam,-1\n2,jam,\n3,bun,10", options{Where: []string{"qty>=2"}}, "tea|bun", "left out 2 rows"},
	{"long, returns", "order,item,Quantity\n1,tea,2\n1,jam,-1\n2,jam,3", options{}, "jam+tea|jam", "--where 'Quantity>0'"},
	{"long, returns that a test leaves in", "order,item,Quantity\n1,tea,2\nC1,jam,-1\n2,jam,3", options{Where: []string{"order!=C*"}}, "tea|jam|jam", "--where 'Quantity>0'"},
	{"where, idle", "order,item\n1,tea\n1,jam", options{Where: []string{"item!=Tea"}}, "jam+tea", "left out no row"},
	{"where, SQL", "order,item,n\n1,tea,1\n1,jam,2", options{Where: []string{"n<>1"}}, "jam", "left out 1 row"},
	{"where, text", "order,item\nA1,tea\nA1,jam\nC2,bun", options{Where: []string{"order<'C1'", "order<C"}}, "jam+tea", ""},
	{"where, a whole day", stamped, options{Where: []string{"date<=2024-03-31", "date>2024-02"}}, "jam|bun", ""},
	{"where, within a day", stamped, options{Where: []string{"date=2024-03-31 10:00"}}, "bun", ""},
	{"NOW, a column as the item", "LIDNUM,ORDER,TRIBE\n1,Rodentia,Murini\n1,Carnivora,Felini\n2,Rodentia,indet.", options{Item: []string{"tribe"}}, "Felini+Murini|indet.", "--missing indet."},
	{"basket, long names and spaced commas", strings.Repeat("red tea cup, red tea pot, big tea pot\nbig red cup, big tea cup, big red pot\n", 2), options{Header: "no", Include: []string{"red*"}}, "red tea cup+red tea pot||red tea cup+red tea pot|", "comma-separated"},
	{"long, no id", "order,item\n1,tea\n,jam\n1,bun", options{}, "bun+tea", "no transaction id"},
	{"long, stray NUL", "order,item\n1,green tea\n\x001,plum jam\n2,green tea", options{}, "green tea+plum jam|green tea", "line 3"},
	{"Python lists", "id,items\n1,\"['tea', 'nuts, salted']\"\n2,['tea']", options{Item: []string{"items"}, Split: ","}, "nuts, salted+tea|tea", ""},
	{"onehot, marks", "name,tea,jam\nAnn,x,\nBob,X,x\nCy,,", options{}, "tea|jam+tea|", "labels the rows"},
	{"onehot, yes and no", "tea;jam\nyes;no\nYes;Yes\nno;no\n;\n", options{}, "tea|jam+tea|", ""},
	{"onehot, numbered items", "101,205,307\n1,0,0\n1,1,0\n0,0,1", options{}, "101|101+205|307", ""},
	{"onehot, R", "\"tea\",\"jam\"\n\"1\",TRUE,FALSE\n\"2\",TRUE,TRUE", options{}, "tea|jam+tea", ""},
	{"table", "id,age,town\n1,20,Ely\n2,30,Ely\n3,41.5,Rye\n4,50,NA", options{Bins: 2}, "age=20..30+town=Ely|age=20..30+town=Ely|age=41.5..50+town=Rye|age=41.5..50", `left out "id"`},
	{"table, columns", "a,b,c\nx,y,z\nx,w,z", options{Layout: datasets.Table, Columns: []string{"a,B"}}, "a=x+b=y|a=x+b=w", ""},
	{"NOW", "lidnum,genus,species\n1,Mus,minor\n1,Felis,sp.\n2,Gen.,indet.\n3,Mus,NA", options{Rank: []string{"genus", "species"}}, "Felis+Mus+Mus minor|Mus", "dropped 1 row"},
	{"JSON Lines", "[\"tea\", \"jam\"]\n[]\n[7, null, \"caf\\u00e9\"]", options{}, "jam+tea||7+café", "JSON"},
	{"SPMF", "@CONVERTED_FROM_TEXT\n@ITEM=1=green tea\n@ITEM=2=a=b\n1 2\n# note\n1", options{}, "a=b+green tea|green tea", "SPMF"},
	{"cxt", "B\n\n2\n2\n\no1\no2\ntea\njam\nX.\n..", options{}, "tea|", "Burmeister"},
	{"ARFF", "% c\n@relation r\n@attribute 'a b' {x, 'y z'}\n@attribute t {t}\n@attribute n numeric\n@data\n'y z',t,1 % c\n?,?,0", options{}, "a b=y z+n+t|", "ARFF"},
	{"ARFF, sparse", "@relation r\n@attribute a {x,y}\n@attribute n real\n@data\n{1 3}\n{0 y}\n{}", options{}, "a=x+n|a=y|a=x", ""},
	{"Windows-1252", "caf\xe9 tea\ntea", options{}, "café+tea|tea", "Windows-1252"},
	{"UTF-16 with no mark", "a\x00 \x00\xe9\x00\n\x00a\x00", options{}, "a+é|a", "UTF-16"},
	{"another code page", "\xf7\xe0\xe9 a", options{}, "a+÷àé", "--encoding"},
	{"no-break space", "whole\u00a0milk,tea\nwhole milk", options{}, "tea+whole milk|whole milk", ""},
	{"look-alikes", "tea jam\nｔｅａ", options{}, "jam+tea|ｔｅａ", "look alike"},
	{"comment", "# May\ntea", options{}, "tea", "1 row of comment"},
	{"named encoding", "\xf7\xe0\xe9 a", options{Encoding: "cp1251"}, "a+чай", ""},
}

func TestReadings(t *testing.T) {
	for _, c := range readings {
		d, err := read(t, c.text, c.opts)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := spell(d); got != c.want || !strings.Contains(fmt.Sprint(d.Source()), c.says) {
			t.Errorf("%s: got %q, want %q; %v", c.name, got, c.want, d.Source())
		}
	}
}

var refusals = []struct {
	text string
	opts options
	want string
}{
	{"\x00\x01\x02\xff\xfe\x00\x00\x07\x00\x00", options{}, "binary"},
	{strings.Repeat("a b\n", 100_000) + "c\x00", options{}, "line 100001: binary"},
	{"a b\n" + strings.Repeat("x", 2<<20), options{}, "line 2: an item's name is over the limit"},
	{"order,item\n1,\"" + strings.Repeat("x\n", 1<<20), options{}, "line 2: a quote opens"},
	{"order,item\n1,tea\n1,nuts, salted\n2,tea", options{}, "line 3: the row has 3 cells"},
	{"a,b\n\"7\" plate\",c", options{}, "line 2: text follows"},
	{"tea,jam\n1,0\n0,maybe", options{Layout: datasets.OneHot}, `line 3: "maybe" in column "jam"`},
	{"tea,jam,bun\n1,0,1\n0,1,1\n0,1", options{}, "line 4: the row has 2 cells"},
	{"order,item\n1,tea", options{ID: []string{"ordre"}, Item: []string{"item"}}, `did you mean "order"`},
	{"invoice,sku,description\n1,A1,tea\n1,B2,jam", options{}, "--id invoice --item description"},
	{"id,items\n1,\"tea, jam\"\n2,tea\n3,\"jam, bun\"", options{}, "--item items --split ,"},
	{"outlook,windy\nsunny,no\nrain,no\nsunny,maybe", options{}, "--layout"},
	{"1 tea\n1 jam\n2 tea\n3 jam\n3 bun\n4 tea", options{}, "--layout long --id 1 --item 2"},
	{"tea,jam,note\n1,0,ok\n0,1,late\n1,1,ok", options{}, "--layout onehot --drop note"},
	{"1 0 1\n0 1 1\n1 1 0\n0 0 1", options{}, "--layout onehot"},
	{"order,item,n\n1,tea,two\n1,jam,1", options{Where: []string{"n>0"}}, "line 2: \"two\""},
	{"order,item,n\n1,tea,1\n1,jam,1", options{Where: []string{"n>5"}}, "no transactions"},
	{"a b", options{Layout: datasets.TD, ID: []string{"1"}}, "--id cannot apply"},
	{"a b {'cost': 1}\nb c {'cost': 2}", options{}, "edge list"},
	{strings.Repeat("7,tea,2.5,,UK\n7,jam,1.5,c4,UK\n8,tea,2.5,,FR\n", 7), options{}, "no row names them"},
	{"a b", options{Include: []string{"c"}}, "unknown item"},
	{"[\"a\"]\n[\"b\"", options{}, "line 2"},
	{"B\n\n2\n1\n\no1\no2\na\nX", options{}, "short of the number declared"},
	{"@relation r\n@attribute a {x}\n@attribute b {x}\n@data\nx,x\nx", options{}, "line 6: the row has 1 value"},
	{"PAR1\x15 and so on", options{}, "Options.Containers"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		if _, err := read(t, c.text, c.opts); err == nil || !strings.Contains(err.Error(), c.want) || !strings.HasPrefix(err.Error(), "test: ") {
			t.Errorf("%.60q: got %v, want %s", c.text, err, c.want)
		}
	}
	for _, opts := range []options{{Layout: "wide"}, {Rank: []string{"tribe"}}, {Where: []string{"x"}}, {Where: []string{"age<11.6Ma"}}, {Where: []string{"x>0 and y>1"}}, {Encoding: "morse"}, {Delimiter: `"`}, {Bins: 1}} {
		if _, err := read(t, "a", opts); !errors.Is(err, datasets.ErrOption) {
			t.Errorf("%+v: got %v", opts, err)
		}
	}
}

func synthetic(t testing.TB, transactions int) string {
	var text strings.Builder
	if err := datasets.Generate(t.Context(), &text, datasets.Synthetic{Transactions: transactions}); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestGenerate(t *testing.T) {
	text := synthetic(t, 5000)
	d, err := read(t, text, options{})
	if err != nil || d.Len() != 5000 || d.Occurrences() < 9*5000 || d.Occurrences() > 11*5000 || !strings.HasPrefix(text, synthetic(t, 100)) {
		t.Errorf("got %d items in %d baskets, %v", d.Occurrences(), d.Len(), err)
	}
}

// The text spans many chunks, and has a line longer than one.
func TestTDMatchesPlainSplitting(t *testing.T) {
	text := strings.ReplaceAll(synthetic(t, 30_000), "7", "seventeen")
	text += strings.ReplaceAll(text[:900_000], "\n", " ") + "\n" + strings.ReplaceAll(text, "\n", "\r\n")
	var rows [][]string
	for line := range strings.Lines(text) {
		rows = append(rows, strings.Fields(line))
	}
	want := spell(datasets.New(rows))
	for _, threads := range []int{1, 5} {
		if d, err := read(t, text, options{Threads: threads}); err != nil || spell(d) != want {
			t.Errorf("%d threads: the transactions differ (%v)", threads, err)
		}
	}
}

func packed(text string) map[string]string {
	var g, z bytes.Buffer
	gw, zw := gzip.NewWriter(&g), zip.NewWriter(&z)
	file, _ := zw.Create("data")
	_, _ = io.WriteString(io.MultiWriter(gw, file), text)
	_, _ = gw.Close(), zw.Close()
	return map[string]string{"gzip": g.String(), "zip": z.String(), "zstd": string(zstd.EncodeTo(nil, []byte(text)))}
}

func TestCompression(t *testing.T) {
	for _, text := range []string{synthetic(t, 20_000), strings.ReplaceAll(synthetic(t, 20_000), " ", ",")} {
		want, _ := read(t, text, options{})
		for name, file := range packed(text) {
			if d, err := read(t, file, options{}); err != nil || spell(d) != spell(want) {
				t.Errorf("%s: the transactions differ (%v)", name, err)
			}
			for _, size := range []int{20, len(file) / 2, len(file) - 1} {
				if _, err := read(t, file[:size], options{}); err == nil || !strings.Contains(err.Error(), "cut short") {
					t.Errorf("%s cut to %d bytes: got %v", name, size, err)
				}
			}
		}
	}
	if d, err := datasets.Load(t.Context(), options{}, "testdata/tea.td.bz2"); err != nil || spell(d) != "jam+tea|tea" {
		t.Errorf("bzip2: %v", err)
	}
	bomb := strings.Repeat(string(zstd.EncodeTo(nil, bytes.Repeat([]byte(strings.Repeat(" ", 1023)+"\n"), 1<<10))), 5000)
	if _, err := read(t, bomb, options{}); err == nil || !strings.Contains(err.Error(), "unpacks to over") {
		t.Errorf("a bomb: got %v", err)
	}
}

func TestFoldersAndGroups(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{"a.csv": "store,order,item\nN,1,tea\nS,1,jam", "b.csv": "item,order,store\nbun,1,N\ntea,2,S", "_SUCCESS": "x", ".hidden": "y"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	d, err := datasets.Load(t.Context(), options{}, dir)
	if err != nil || spell(d) != "bun+jam+tea|tea" || !strings.Contains(fmt.Sprint(d.Source().Warnings), "more than one file") {
		t.Fatalf("got %v, %v", d, err)
	}
	groups, err := datasets.LoadGroups(t.Context(), options{}, "Store", dir)
	if err != nil || len(groups) != 2 || groups[0].Value+spell(groups[0].Data) != "Nbun+tea" || spell(groups[1].Data) != "jam|tea" || len(groups[1].Data.Dictionary()) != 2 {
		t.Fatalf("got %v, %v", groups, err)
	}
	if _, err := datasets.Load(t.Context(), options{}, dir, "sample:shop"); err == nil {
		t.Error("two layouts were mixed")
	}
}

// fuzz mutates the cases that a parser handles, and checks that whatever is
// accepted is a sound dataset.
func fuzz(f *testing.F, prefix string, opts options, wanted func(name string) bool) {
	for _, c := range readings {
		if wanted(c.name) {
			f.Add(strings.TrimPrefix(c.text, prefix), uint8(0))
		}
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		opts := opts
		if opts.Threads = 1; opts.Layout == "" {
			opts.Layout = []datasets.Layout{"", "", datasets.Basket, datasets.Long, datasets.OneHot, datasets.Table, datasets.NOW, ""}[choice%8]
			if choice&8 != 0 {
				opts.Split = ","
			}
			if choice&16 != 0 {
				opts.Where = []string{"2>0"}
			}
			if choice&32 != 0 {
				opts.ID = []string{"1"}
			}
		}
		d, err := read(t, prefix+text, opts)
		if err != nil {
			return
		}
		var rows [][]string
		for i := range d.Len() {
			rows = append(rows, d.Dictionary().Names(d.Transaction(i)))
		}
		if plain := datasets.New(rows); spell(plain) != spell(d) || !slices.Equal(plain.Dictionary(), d.Dictionary()) || slices.Contains(d.Dictionary(), "") {
			t.Fatalf("unsound: %q over %q", spell(d), d.Dictionary())
		}
	})
}

func named(prefix string) func(string) bool {
	return func(name string) bool { return strings.HasPrefix(name, prefix) }
}

func FuzzDelimited(f *testing.F) { fuzz(f, "", options{}, named("")) }
func FuzzTD(f *testing.F)        { fuzz(f, "", options{Layout: datasets.TD}, named("td")) }
func FuzzARFF(f *testing.F)      { fuzz(f, "@relation r\n", options{}, named("ARFF")) }
func FuzzCXT(f *testing.F)       { fuzz(f, "B\n", options{}, named("cxt")) }
func FuzzSPMF(f *testing.F)      { fuzz(f, "@CONVERTED_FROM_TEXT\n", options{}, named("SPMF")) }
func FuzzJSON(f *testing.F)      { fuzz(f, "[\"tea\"", options{}, named("JSON")) }

// BenchmarkRead reads synthetic baskets in two layouts, each at two sizes.
func BenchmarkRead(b *testing.B) {
	for _, n := range []int{200_000, 2_000_000} {
		td := synthetic(b, n)
		var long strings.Builder
		long.WriteString("order_id,date,product,quantity\n")
		for i, line := range strings.Split(td, "\n")[:n/2] {
			for item := range strings.FieldsSeq(line) {
				fmt.Fprintf(&long, "%d,2024-03-01,product %s,1\n", 500_000+i, item)
			}
		}
		for _, c := range [][2]string{{"td", td}, {"long", long.String()}} {
			b.Run(fmt.Sprintf("%s/%dMB", c[0], len(c[1])/1e6), func(b *testing.B) {
				b.SetBytes(int64(len(c[1])))
				for b.Loop() {
					if _, err := read(b, c[1], options{}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

func ExampleRead() {
	export := "Receipt;Product;Price\n1;tea;2,50\n1;jam;3,10\n2;tea;2,50\n"
	d, err := datasets.Read(context.Background(), datasets.Options{}, strings.NewReader(export), "till")
	if err != nil {
		panic(err)
	}
	fmt.Println(d.Len(), d.Dictionary(), d.Source().Layout)
	notes, _ := json.Marshal(d.Source().Notes)
	fmt.Println(string(notes))
	// Output:
	// 2 [jam tea] long
	// ["semicolon-separated","transactions by Receipt, items from Product"]
}
