package datasets_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
)

// labelled writes five baskets, each after a label that the format makes of its number.
func labelled(format, separator, end string) (text string) {
	for i, basket := range []string{"tea jam", "tea", "bun jam tea", "jam bun", "bun"} {
		text += fmt.Sprintf(format, i+1) + strings.ReplaceAll(basket, " ", separator) + end + "\n"
	}
	return text
}

func TestWhatStandsBesideTheItems(t *testing.T) {
	const five, two = "jam+tea|tea|bun+jam+tea|bun+jam|bun", "jam+tea|tea"
	usual := strings.Repeat("tea,jam\ntea\n", 10)
	for _, c := range []struct{ text, want, says string }{
		{labelled("T%d: ", ", ", ""), five, "label"},
		{labelled("Order %d:", ";", ""), five, "label"},
		{labelled("%d ", ",", ""), five, "label"},
		{labelled("T%d\t", ",", ""), five, "label"},
		{"    items\n" + labelled("[%d] {", ",", "}"), five, "label"},
		{labelled("[%d] {", ",", "}"), five, "label"},
		{"7\t1 2\n8\t1\n9\t2 3 4", "1+2|1|2+3+4", "label"},
		{"10:15,tea,jam\n11:20,tea\n12:05,bun", "jam+tea|tea|bun", "date"},
		{"| order | item |\n|---|:--:|\n| 1 | tea |\n| 1 | jam |\n| 2 | tea |", two, "comment"},
		{"order,item\n-----,----\n1,tea\n1,jam\n2,tea\n\n(3 rows affected)", two, "2 rows of comment"},
		{"tea,jam,bun,pie\ntea,jam,,\ntea,,,\n,,bun,pie", two + "|bun+pie", "title"},
		{"Row Labels,tea,jam,bun\n71,1,1,\n72,1,,\n73,,,1\nGrand Total,2,1,1", two + "|bun", "totals"},
		{"size,member\nS,yes\nL,no\nS,no\nL,no", "member=yes+size=S|member=no+size=L|member=no+size=S|member=no+size=L", "table"},
		{"order,item\n5.4E+11,tea\n5.4E+11,jam\n5.5E+11,tea", two, "rounded"},
		{"tea:1 jam:2\ntea:3", "jam:2+tea:1|tea:3", "quantities"},
		{"@CONVERTED_FROM_TEXT\n" + strings.Repeat("1 2 ", 1<<20), "1+2", "SPMF"},
		{",item\n0,tea\n0,jam\n1,tea\n2,bun", two + "|bun", "by column 1"},
		{",item,price\n0,tea,1.5\n0,jam,2.5\n1,tea,1.5\n2,bun,3.5", two + "|bun", "by column 1"},
		{"1,2024-03-01,3,7\n2,2024-03-01,7\n3,2024-03-02,9,3\n4,2024-03-02,9\n5,2024-03-03,7", "3+7|7|3+9|9|7", "left out"},
		{strings.Repeat("tea\n", 50_000) + "tea,jam\ntea,bun", "", "--delimiter"},
		{"Vara,Kvitto\nS1,11\nS2,11\nS1,12\nS3,13\nS2,13\nS3,14", "S1+S2|S1|S2+S3|S3", "by Kvitto"},
		{"Drug1,Drug2,Drug3\n11,12,NA\n13,NA,NA\n14,15,16\n17,11,NA\n18,NA,NA", "11+12|13|14+15+16|11+17|18", "padding"},
		{"A-1,fig\n" + strings.Repeat("A-2,tea\nA-2,jam\nA-3,tea\n", 2) + "A-4,tea\nA-4,jam\nA-5,jam\nA-5,bun", "fig|jam+tea|tea|jam+tea|bun+jam", "by column 1"},
		{"Sales of May\n" + usual, "", "it is a title"},
		{usual + "Printed by the till", "", "it is a footer"},
		{strings.Repeat("tea\njam\n\ntea\n\n", 5), "", "blank lines"},
	} {
		d, err := read(t, c.text, options{})
		if err != nil {
			t.Errorf("%.60q: %v", c.text, err)
		} else if got := spell(d); c.want != "" && got != c.want || !strings.Contains(fmt.Sprint(d.Source()), c.says) {
			t.Errorf("%.60q: got %q, want %q and %q; %v", c.text, got, c.want, c.says, d.Source())
		}
	}
}

func TestAColumnThatAFlagNamesIsNoQuantity(t *testing.T) {
	d, err := read(t, "order,sku,aisle\n1,tea,0\n1,jam,1\n2,tea,0\n2,jam,1", options{Categories: "aisle"})
	if err != nil {
		t.Fatal(err)
	}
	if spell(d) != "0+1|0+1" || len(d.Source().Warnings) > 0 {
		t.Errorf("got %s; %v", spell(d), d.Source())
	}
}

// sortedByItem writes more orders than the sample has rows, for each of two items.
func sortedByItem() string {
	var text strings.Builder
	for i := range 2400 {
		fmt.Fprintf(&text, "%d,%s,%s\n", 7+2*(i%1200), []string{"jam", "tea"}[i/1200], []string{"North", "South"}[i%2])
	}
	return text.String()
}

func TestLinesThatAreSortedByItem(t *testing.T) {
	d, err := read(t, "order,item,store\n"+sortedByItem(), options{})
	if err != nil {
		t.Fatal(err)
	}
	if d.Len() != 1200 || d.Occurrences() != 2400 || len(d.Dictionary()) != 2 {
		t.Errorf("got %d transactions over %v; %v", d.Len(), d.Dictionary(), d.Source())
	}
}

func TestAHeaderOfVeryManyColumns(t *testing.T) {
	const width = 260_000
	var text strings.Builder
	for c := range width {
		fmt.Fprintf(&text, "g%dx,", c)
	}
	zeros := strings.Repeat("0,", width)
	d, err := read(t, text.String()+"last\n"+zeros+"1\n1,"+zeros[2:]+"0", options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := spell(d); got != "last|g0x" {
		t.Errorf("got %.100s", got)
	}
}

func TestKnownExports(t *testing.T) {
	for _, c := range []struct{ name, header, row string }{
		{"NOW", "LIDNUM,NAME,ORDER,GENUS,SPECIES", "%d,Cave,Rodentia,%s,minor"},
		{"Paleobiology", "occurrence_no,collection_no,accepted_name,order,genus", "7,%d,Mus minor,Rodentia,%s"},
		{"Darwin Core", "occurrenceID,eventID,order,scientificName", "7,%d,Rodentia,%s"},
		{"Shopify", "Name,Email,Lineitem quantity,Lineitem name,Lineitem sku,Id", "#%d,,1,%s,A1,7"},
		{"Square", "Date,Transaction ID,Category,Item,Price Point Name,SKU,Customer ID", "2024-03-01,%d,Food,%s,Regular,A1,7"},
		{"WooCommerce", "Order Number,Item #,SKU,Item Name,Quantity (- Refund)", "%d,1,A1,%s,1"},
		{"Instacart", "order_id,product_id,add_to_cart_order,reordered", "%d,%s,1,0"},
	} {
		d, err := read(t, c.header+fmt.Sprintf(strings.Repeat("\n"+c.row, 3), 1, "Mus", 1, "Sus", 2, "Mus"), options{})
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if spell(d) != "Mus+Sus|Mus" || !strings.Contains(d.Source().Evidence[0], c.name) {
			t.Errorf("%s: got %s; %v", c.name, spell(d), d.Source())
		}
	}
}

func TestWhatIsNotPlainlyTransactionsIsRefused(t *testing.T) {
	for _, c := range [][2]string{
		{"<!DOCTYPE html>\n<title>Sign in</title>", "HTML"},
		{"<?xml version=\"1.0\"?>\n<orders/>", "XML"},
		{"404: Not Found", "server's reply"},
		{`{"status": 403, "error": "denied"}`, "server's reply"},
		{"# Data\n\nThese are the sales of the three shops.\n", "prose"},
		{`{\rtf1\ansi tea,jam\par}`, "RTF"},
		{"#!/bin/sh\ncd data\n", "script"},
		{"CREATE TABLE t (a int);\nINSERT INTO t VALUES (1);", "SQL"},
		{"2024-03-01 10:00:00 INFO started\n2024-03-01 10:00:07 WARN slow", "log"},
		{strings.Repeat("0f", 16) + "  north.csv", "checksums"},
		{"[main]\nsupport = 5", "settings"},
		{"name: shop\nfiles:\n  - north.csv", "YAML"},
		{"%%MatrixMarket matrix coordinate pattern general\n1 1 1\n1 1", "Matrix Market"},
		{"Ann: tea, jam\nBo: tea\nCy: bun, tea\nDi: jam, bun\nEd: bun\nFay: tea, bun\nGus: jam, tea\nHal: tea, jam, bun", "--delimiter :"},
		{"order item\n1 tea\n1 whole milk\n2 tea", "line 3"},
		{"Kvitto,Vara,Butik\n" + sortedByItem(), "comes a second time"},
		{",Ely,Rye\nMus minor,1,0\nMus major,0,1\nSus scrofa,1,1\nFelis sp.,0,1\nCanis lupus,1,0", "--transpose"},
	} {
		if d, err := read(t, c[0], options{}); err == nil {
			t.Errorf("%.99q is read as %.99s", c[0], spell(d))
		} else if !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%q: got %v, want %q", c[0], err, c[1])
		}
	}
}

// No watchdog runs here, so the error shows that the reader asked before it took.
func TestAHugeRowAsksForItsMemory(t *testing.T) {
	const cells = 1 << 20
	for _, c := range [][3]string{
		{"", ",", ""},
		{"id item\n1 a\n1 b\n" + strings.Repeat("2 a\n", 300_000), "a\t", ""},
		{"[", `"a",`, `"b"]`},
		{"{", `"a":1,`, `"b":1}`},
		{strings.Repeat("['a', 'b']\n", 100_000) + "[", "'a',", "'b']"},
	} {
		text := c[0] + strings.Repeat(c[1], cells) + c[2]
		debug.FreeOSMemory()
		ctx := job.With(t.Context(), &job.Monitor{Budget: job.InUse() + 100<<20})
		if _, err := datasets.Read(ctx, options{}, strings.NewReader(text), "test"); !errors.Is(err, job.ErrMemory) {
			t.Errorf("a row of %q: got %v", c[1], err)
		}
	}
}

// drawSheet writes rows whose columns are each of some kind, in no layout at all.
func drawSheet(r *rand.Rand) string {
	one := func(list string) string {
		choices := strings.Split(list, "~")
		return choices[r.IntN(len(choices))]
	}
	kinds := []string{"0~1", "tea~jam~whole milk~", "tea,jam~jam~jam,bun,tea", "['a', 'b']~['a']~[]", "1.5~20~n/a", "2024-03-01~2024-03-02", "yes~no", "~", "1~2~3~4", "1 2~2~3 1 2", "%d", "T%d", "T%d:", "--~+"}
	var columns, header []string
	for range 1 + r.IntN(5) {
		columns, header = append(columns, kinds[r.IntN(len(kinds))]), append(header, one("id~order~item~items~species~Date~count~qty~~x~Item1~Item2~LIDNUM~genus~price~1"))
	}
	var lines []string
	delimiter, ragged := one(",~;~\t~ ~|"), r.IntN(3) == 0
	if r.IntN(2) == 0 {
		lines = append(lines, strings.Join(header, delimiter))
	}
	for i := range []int{0, 1, 2, 5, 12, 30}[r.IntN(6)] {
		var row []string
		for _, kind := range columns {
			row = append(row, strings.ReplaceAll(one(kind), "%d", fmt.Sprint(i)))
		}
		if ragged {
			row = row[:1+r.IntN(len(row))]
		}
		lines = append(lines, strings.Join(row, delimiter))
	}
	return strings.Join(lines, "\n")
}

func TestOfferedFlagsWorkOnAnySheet(t *testing.T) {
	given := []options{{}, {}, {}, {Transpose: true}, {Layout: datasets.Long}, {Layout: datasets.OneHot}, {Layout: datasets.Basket}, {Layout: datasets.Table},
		{Header: "yes"}, {Split: ","}, {Item: []string{"1"}}, {ID: []string{"1"}}, {Drop: []string{"1"}}, {Weight: "last"}, {With: []string{"2"}}, {Verbatim: true}}
	tried := 0
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 13))
		text, o := drawSheet(r), given[r.IntN(len(given))]
		_, err := read(t, text, o)
		if err == nil || !strings.Contains(err.Error(), "; first: ") {
			continue
		}
		for _, flags := range offered(err) {
			tried++
			if _, again := read(t, text, withFlags(t, o, flags)); again != nil && !strings.Contains(again.Error(), "--decimal") {
				t.Errorf("seed %d: %q is offered, and fails: %v\n%s", seed, flags, again, text)
			}
		}
	}
	if tried == 0 {
		t.Error("nothing was offered")
	}
}

func TestAColumnThatCannotStandBesideTheItems(t *testing.T) {
	for _, c := range [][3]string{
		{"order,item,st\n1,st=A,B\n1,tea,B\n2,tea,A", "st", `an item "st=A" already`},
		{"order,item,qty,day\n1,jam,1,Mo\n1,tea,2,Mo\n2,tea,1,Tu", "item", "item seems to name the items"},
	} {
		if _, err := read(t, c[0], options{With: c[1:2]}); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("--with %s: got %v, want %q", c[1], err, c[2])
		}
	}
}

func TestTransposingOnlyEmptyCells(t *testing.T) {
	if _, err := read(t, "\n,\n\n", options{Layout: datasets.Basket, Transpose: true, Verbatim: true}); err == nil || !strings.Contains(err.Error(), "no transactions") {
		t.Errorf("got %v", err)
	}
}

func TestWhatMayBeNoTransactionIsWarnedOf(t *testing.T) {
	matrix, lines := strings.Repeat("1,0,1\n0,1,1\n1,1,0\n", 10), strings.Repeat("tea bun\njam\nbun jam tea\n", 10)
	for text, want := range map[string]string{
		"tea,bun,jam\nn,n,n\n" + matrix: "units", "tea,bun,jam\n" + matrix: "",
		lines + "tea\u00a0jam\n" + lines: "one item", lines + "green\u00a0tea\n" + lines: "",
	} {
		d, err := datasets.Read(t.Context(), datasets.Options{}, strings.NewReader(text), "in")
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(d.Source().Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%q warns %q, want %q", text, got, want)
		}
	}
}
