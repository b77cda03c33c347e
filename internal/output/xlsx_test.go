package output

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/taut/taut/internal/job"
)

func TestExcelizeReadsEveryCell(t *testing.T) {
	texts := []string{"a&b <c>", "_x0041_", " =1+1", "🍵"}
	long := strings.Repeat("é", 40_000)
	table := Table{Title: "rules", About: []Fact{{"input", long}}, Columns: []Column{
		{Name: "text"}, {Name: "count", Kind: Int}, {Name: "odd", Kind: Float}, {Name: "fisher_p", Kind: Float},
	}}
	for len(table.Columns) < 28 {
		table.Columns = append(table.Columns, Column{Name: "share", Kind: Share})
	}
	for _, n := range []int{0, 3, 2 * measuredRows} {
		var file bytes.Buffer
		err := Write(t.Context(), Target{Writer: &file, Format: "xlsx"}, table, 2, n, func(_, i int, cells []Cell) {
			cells[0].Text, cells[1].Int, cells[2].Float = texts[i%4], 5000+i, []float64{math.NaN(), math.Inf(1), 1.0 / 3}[i%3]
			cells[3].Float, cells[27].Float = 1.5e-30, 0.125
		})
		book, failed := excelize.OpenReader(&file)
		if err != nil || failed != nil {
			t.Fatal(err, failed)
		}
		rows, err := book.GetRows("rules")
		if err != nil || len(rows) != n+1 || rows[0][3] != "fisher_p" {
			t.Fatalf("got %d rows of %d, %v", len(rows), n+1, err)
		}
		for i, row := range rows[1:] {
			want := []string{texts[i%4], fmt.Sprintf("%d,%03d", 5+i/1000, i%1000), []string{"", "inf", "0.3333"}[i%3], "1.50E-30"}
			if !slices.Equal(row[:4], want) || row[27] != "12.50%" {
				t.Fatalf("row %d: got %q, want %q", i, row, want)
			}
		}
		about, _ := book.GetCols("about")
		if names := book.GetDefinedName(); strings.Join(about[1][1:], "") != long || len(about[1]) < 2 || names[1].RefersTo != fmt.Sprint("'rules'!$A$1:$AB$", n+1) {
			t.Errorf("the long fact is in %d cells, and the filter is %v", len(about[1]), names)
		}
	}
}

func TestSheetLimits(t *testing.T) {
	b := (&workbook{to: io.Discard}).begin(Table{Title: "rules", Columns: []Column{{Name: "text"}}})
	defer b.discard()
	const units = excelize.TotalCellChars
	if full, over := b.add([]Cell{{Text: strings.Repeat("é", units)}}), b.add([]Cell{{Text: strings.Repeat("🍵", units/2+1)}}); full != nil || !errors.Is(over, job.ErrLimit) {
		t.Errorf("a full cell gave %v, and a longer one %v", full, over)
	}
	b.sheets[0].release()
	b.sheets[0].rows = MaxSheetRows // The header, and all rows but one.
	if last, over := b.add(make([]Cell, 1)), b.add(make([]Cell, 1)); last != nil || !errors.Is(over, ErrTooManyRows) {
		t.Errorf("the last row gave %v, and the next %v", last, over)
	}
}

func TestSeveralSheetsComeOutTheSameEachTime(t *testing.T) {
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	var sheets []Sheet
	for _, name := range []string{"one", "two", "three"} {
		table := Table{Title: name, Notes: []string{"Heading", "=note"}, Columns: []Column{{Name: "text", Meaning: "Of " + name}, {Name: "n", Kind: Float, Pattern: "0.0"}}}
		sheets = append(sheets, Sheet{table, 2, func(_, i int, cells []Cell) { cells[0].Text, cells[1].Float = name, float64(i) }})
	}
	var first, again bytes.Buffer
	for i := range 6 {
		if again.Reset(); WriteWorkbook(t.Context(), &again, sheets...) != nil || i > 0 && !bytes.Equal(first.Bytes(), again.Bytes()) {
			t.Fatalf("run %d failed, or differs", i)
		}
		first = *bytes.NewBuffer(bytes.Clone(again.Bytes()))
	}
	book, err := excelize.OpenReader(&first)
	if err != nil {
		t.Fatal(err)
	}
	two, _ := book.GetRows("two")
	about, _ := book.GetRows("about")
	if got := fmt.Sprint(book.GetSheetList(), two, about[7]); got != "[one two three about] [[Heading] [=note] [text n] [two 0.0] [two 1.0]] [text Of three]" {
		t.Error(got)
	}
	sheets[1].Fill = func(_, _ int, cells []Cell) { cells[0].Text = strings.Repeat("x", 1<<15) }
	err = WriteWorkbook(t.Context(), io.Discard, sheets...)
	if left, _ := os.ReadDir(scratch); err == nil || len(left) > 0 {
		t.Errorf("a failure gave %v, and left %v", err, left)
	}
}

func TestEscapesThatShareAnUnderscoreAreParted(t *testing.T) {
	runs, _ := literal("_x0041_x0042_").([]excelize.RichTextRun)
	if len(runs) != 3 || runs[0].Text+"|"+runs[1].Text+"|"+runs[2].Text != "_|x0041_|x0042_" {
		t.Errorf("got %v", runs)
	}
}
