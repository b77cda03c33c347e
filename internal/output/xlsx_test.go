package output

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/taut/taut/internal/job"
)

func TestExcelizeReadsEveryCell(t *testing.T) {
	texts := []string{"a&b <c>", "_x0041_x0042_", " =1+1", "🍵"}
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
		if names := book.GetDefinedName(); strings.Join(about[1], "") != long || len(about[1]) < 2 || names[0].RefersTo != fmt.Sprint("'rules'!$A$1:$AB$", n+1) {
			t.Errorf("the long fact is in %d cells, and the filter is %v", len(about[1]), names)
		}
	}
}

func TestSheetLimits(t *testing.T) {
	b := newWorkbook(Target{Writer: io.Discard}, Table{Title: "rules", Columns: []Column{{Name: "text"}}})
	b.sheet.rows = MaxSheetRows // The header, and all rows but one.
	if last, over := b.add(make([]Cell, 1)), b.add(make([]Cell, 1)); last != nil || !errors.Is(over, ErrTooManyRows) {
		t.Errorf("the last row gave %v, and the next %v", last, over)
	}
	b.sheet.rows = 1
	if full, over := b.add([]Cell{{Text: strings.Repeat("é", maxCellUnits)}}), b.add([]Cell{{Text: strings.Repeat("🍵", maxCellUnits/2+1)}}); full != nil || !errors.Is(over, job.ErrLimit) {
		t.Errorf("a full cell gave %v, and a longer one %v", full, over)
	}
}

func TestOnlyWhatLooksLikeAnEscapeIsEscaped(t *testing.T) {
	var s sheetText
	if s.addText(0, "poster_x1080 _x0041_"); !strings.Contains(s.String(), ">poster_x1080 _x005F_x0041_<") {
		t.Error(s.String())
	}
}
