package export

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/taut/taut/antecedents/table"
	"github.com/taut/taut/datasets"
)

// digestOf returns the sheets of a workbook of findings. In its synthetic data the
// 40 transactions with "=item" all have "jam", and tea and coffee never meet.
func digestOf(t *testing.T, header string, q table.Query) map[string][][]string {
	t.Helper()
	r, text := rand.New(rand.NewPCG(1, 1)), header+"\n"
	for i := range 400 {
		items := []string{[]string{"tea", "coffee"}[r.IntN(2)], "=item", "jam"}
		if i%10 != 0 {
			others := r.Perm(30)
			items[1], items[2] = fmt.Sprint("x", others[0]), fmt.Sprint("x", others[1])
		}
		for _, item := range items {
			text += fmt.Sprintf("%d,%s,%s,a\n", i, item, []string{"east", "west"}[i/200])
		}
	}
	d, err := datasets.Read(t.Context(), datasets.Options{Keep: q.Within}, strings.NewReader(text), "test.csv")
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	found, err := table.Findings(t.Context(), d, q)
	if err == nil {
		err = Write(t.Context(), &file, found, Options{Format: XLSX, Origin: Origin{Input: "test.csv", Warnings: []string{"a doubt"}}})
	}
	book, failed := excelize.OpenReader(&file)
	if err != nil || failed != nil {
		t.Fatal(err, failed)
	}
	sheets := map[string][][]string{"": {book.GetSheetList()}}
	for _, name := range book.GetSheetList() {
		sheets[name], _ = book.GetRows(name)
	}
	return sheets
}

func TestFindingsInPlainWords(t *testing.T) {
	const shop, fossils = "order_id,item,store,till", "LIDNUM,GENUS,COUNTRY,SPECIES"
	for _, c := range []struct {
		header string
		query  table.Query
		want   map[string][]string // by sheet
	}{
		{shop, table.Query{Within: []string{"store"}}, map[string][]string{
			"":               {"[what was found themes by group findings about]"},
			"what was found": {"What was found in test.csv", "1 warning", "[=item with jam 40 of the 40 transactions with =item have jam too (100%). 4", "10.00×", "apart from", "None of the"},
			"themes":         {"items that go together =item, jam 1]", "items that keep apart"},
			"by group":       {"[=item with jam east 20 20 2.0] [=item with jam west 20 20 2.0]"},
			"findings":       {"[[kind antecedent consequent", "[together =item jam 40 40 40 4.00"},
		}},
		{shop, table.Query{Top: 1}, map[string][]string{"": {"found themes findings"}, "what was found": {"only the first 1."}}},
		{shop, table.Query{Pairs: true}, map[string][]string{"what was found": {"could be chance"}}},
		{shop, table.Query{About: []string{"x1"}}, map[string][]string{"": {"found findings about"}, "what was found": {"No findings"}}},
		{fossils, table.Query{}, map[string][]string{"what was found": {"[Taxa Found Other taxon", "40 of the 40 localities with =item have"}}},
	} {
		sheets := digestOf(t, c.header, c.query)
		for name, wants := range c.want {
			for _, want := range wants {
				if got := fmt.Sprint(sheets[name]); !strings.Contains(got, want) {
					t.Errorf("sheet %q lacks %q: %.1500s", name, want, got)
				}
			}
		}
		for name, rows := range sheets {
			if name == "" || name == "about" {
				continue
			}
			for _, column := range rows[slices.IndexFunc(rows, func(row []string) bool { return len(row) > 1 })] {
				if !slices.ContainsFunc(sheets["about"], func(row []string) bool { return len(row) == 2 && row[0] == column }) {
					t.Errorf("the column %q of %q is not explained", column, name)
				}
			}
		}
	}
}
