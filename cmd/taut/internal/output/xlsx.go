package output

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode/utf16"

	"github.com/mattn/go-runewidth"
	"github.com/xuri/excelize/v2"

	"github.com/taut/taut/cmd/taut/internal/safefile"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/words"
)

// ErrTooManyRows reports a result that no sheet can hold.
var ErrTooManyRows = fmt.Errorf("row %w: an xlsx sheet holds %s rows; keep the best with --top, raise the thresholds, or write CSV or Parquet",
	job.ErrLimit, words.Number(MaxSheetRows))

// MaxSheetRows is how many rows fit under the header of a sheet.
const MaxSheetRows = excelize.TotalRows - 1

// A workbook is the xlsx format. Widths come before rows in the file, so the
// first rows are held back to choose them.
type workbook struct {
	to     Target
	table  Table
	dir    string
	file   *excelize.File
	stream *excelize.StreamWriter
	styles []int // by column
	bold   int
	widths []int
	held   [][]excelize.Cell
	rows   int
}

func newWorkbook(to Target, t Table) (backend, error) {
	dir, err := safefile.TempDir()
	if err != nil {
		return nil, err
	}
	b := &workbook{to: to, table: t, dir: dir, file: excelize.NewFile(excelize.Options{TmpDir: dir})}
	style := func(s excelize.Style) int {
		id, failed := b.file.NewStyle(&s)
		err = errors.Join(err, failed)
		return id
	}
	number := func(format string) int {
		return style(excelize.Style{CustomNumFmt: &format, Alignment: &excelize.Alignment{Vertical: "top"}})
	}
	text := style(excelize.Style{NumFmt: 49, Alignment: &excelize.Alignment{Vertical: "top", WrapText: true}})
	b.bold = style(excelize.Style{Font: &excelize.Font{Bold: true, Family: "Calibri", Size: 11}, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"E7ECF2"}}})
	byKind := map[Kind]int{Text: text, Items: text, Path: text, Int: number("#,##0"), Share: number("0.00%"), Float: number("0.0000")}
	for _, c := range t.Columns {
		id := byKind[c.Kind]
		if c.Name == "fisher_p" {
			id = number("0.00E+00")
		}
		b.styles, b.widths = append(b.styles, id), append(b.widths, max(runewidth.StringWidth(c.Name)+5, 11))
	}
	if err = errors.Join(err, b.file.SetSheetName("Sheet1", t.Title)); err == nil {
		b.stream, err = b.file.NewStreamWriter(t.Title)
	}
	if err != nil {
		b.discard()
		return nil, err
	}
	return b, nil
}

func (b *workbook) add(cells []Cell) error {
	if b.rows+len(b.held) > MaxSheetRows {
		return ErrTooManyRows
	}
	row := make([]excelize.Cell, len(cells))
	for i, c := range b.table.Columns {
		switch row[i].StyleID = b.styles[i]; {
		case c.Kind < Int:
			text := strings.Join(b.table.readable(c, &cells[i]), " ")
			if len(text) > excelize.TotalCellChars && len(utf16.Encode([]rune(text))) > excelize.TotalCellChars {
				return fmt.Errorf("cell %w: an xlsx cell holds %s characters; use --short, or write CSV or Parquet", job.ErrLimit, words.Number(excelize.TotalCellChars))
			}
			if row[i].Value = text; b.rows == 0 {
				b.widths[i] = max(b.widths[i], min(runewidth.StringWidth(text)+2, 60))
			}
		case c.Kind == Int:
			row[i].Value = cells[i].Int
		case math.IsInf(cells[i].Float, 0):
			row[i].Value = "inf"
		case !math.IsNaN(cells[i].Float):
			row[i].Value = cells[i].Float
		}
	}
	if b.held = append(b.held, row); b.rows == 0 && len(b.held) < 1000 {
		return nil
	}
	return b.release()
}

// release writes the rows held back, after the header if that is still to come.
func (b *workbook) release() (err error) {
	if b.rows == 0 {
		var header []excelize.Cell
		for i, c := range b.table.Columns {
			header = append(header, excelize.Cell{StyleID: b.bold, Value: words.Printable(c.Name)})
			err = errors.Join(err, b.stream.SetColWidth(i+1, i+1, float64(min(b.widths[i], 60))))
		}
		err = errors.Join(err, b.stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
		b.held = append([][]excelize.Cell{header}, b.held...)
	}
	for _, row := range b.held {
		values := make([]any, len(row))
		for i := range row {
			values[i] = row[i]
		}
		b.rows++
		err = errors.Join(err, b.stream.SetRow(fmt.Sprint("A", b.rows), values))
	}
	b.held = b.held[:0]
	return err
}

func (b *workbook) finish() error {
	if err := b.release(); err != nil {
		return err
	}
	corner, err := excelize.CoordinatesToCellName(len(b.widths), b.rows)
	err = errors.Join(err, b.file.AutoFilter(b.table.Title, "A1:"+corner, nil), b.stream.Flush())
	const about = "about"
	_, failed := b.file.NewSheet(about)
	err = errors.Join(err, failed, b.file.SetColWidth(about, "A", "A", 16), b.file.SetColWidth(about, "B", "B", 110))
	for i, f := range b.table.About {
		name, value := fmt.Sprint("A", i+1), fmt.Sprint("B", i+1)
		err = errors.Join(err, b.file.SetCellStr(about, name, f.Name), b.file.SetCellStyle(about, name, name, b.bold),
			b.file.SetCellStr(about, value, words.Printable(f.Value)), b.file.SetCellStyle(about, value, value, b.styles[0]))
	}
	if err != nil {
		return err
	}
	return b.file.Write(b.to)
}

func (b *workbook) discard() {
	_ = b.file.Close()
	safefile.Remove(b.dir)
}
