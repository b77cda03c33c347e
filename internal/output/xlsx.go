package output

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/flate"
	"github.com/xuri/excelize/v2"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/safefile"
	"github.com/taut/taut/internal/words"
)

// MaxSheetRows is how many rows fit under the header of a sheet.
const MaxSheetRows = excelize.TotalRows - 1

// ErrTooManyRows reports a result that no sheet can hold.
var ErrTooManyRows = fmt.Errorf("row %w: an xlsx sheet holds %s rows; keep the best with --top, raise the thresholds, or write CSV or Parquet",
	job.ErrLimit, words.Number(MaxSheetRows))

// A Sheet is one table of a workbook, named by its Title. Fill sets the cells of row i.
type Sheet struct {
	Table
	Rows int
	Fill func(worker, i int, cells []Cell)
}

// WriteWorkbook writes the sheets in order, and then one named "about", with the
// facts of them all and the meanings of their columns.
func WriteWorkbook(ctx context.Context, w io.Writer, sheets ...Sheet) error {
	b := &workbook{to: w}
	defer b.discard()
	for _, s := range sheets {
		if err := newSink(w, s.Table, 1, b.begin(s.Table)).WriteAll(ctx, s.Rows, s.Fill); err != nil {
			return err
		}
	}
	return b.finish()
}

// A workbook is the xlsx format. Rows go to its last sheet.
type workbook struct {
	to      io.Writer
	file    *excelize.File
	unspool func() // deletes the folder where excelize keeps long sheets
	sheets  []*worksheet
	err     error // the first
}

func (b *workbook) check(errs ...error) {
	if b.err == nil {
		b.err = errors.Join(errs...)
	}
}

// begin starts a sheet.
func (b *workbook) begin(t Table) *workbook {
	if b.file == nil {
		var dir string
		dir, b.unspool, _ = safefile.Scratch() // With no folder, excelize keeps sheets in memory.
		b.file = excelize.NewFile(excelize.Options{TmpDir: dir})
		b.check(b.file.SetSheetName("Sheet1", t.Title), b.file.SetDocProps(&excelize.DocProperties{Creator: "taut"}))
	}
	b.addSheet(t.Title)
	b.sheets = append(b.sheets, &worksheet{book: b, table: t, widths: make([]int, len(t.Columns)), largest: make([]float64, len(t.Columns))})
	return b
}

// addSheet makes a sheet that prints one page wide.
func (b *workbook) addSheet(name string) {
	_, err := b.file.NewSheet(name)
	b.check(err, b.file.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		b.file.SetPageLayout(name, &excelize.PageLayoutOptions{Orientation: new("landscape"), FitToWidth: new(1), FitToHeight: new(0)}))
}

func (b *workbook) add(cells []Cell) error { return b.sheets[len(b.sheets)-1].add(cells) }

func (b *workbook) finish() error {
	defer b.discard()
	for _, s := range b.sheets {
		s.finish()
	}
	if b.writeAbout(); b.err != nil {
		return b.err
	}
	b.file.SetZipWriter(func(w io.Writer) excelize.ZipWriter {
		z := zip.NewWriter(w)
		z.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.DefaultCompression) })
		return z
	})
	packed, err := b.file.WriteToBuffer()
	if err != nil {
		return err
	}
	return copyInOrder(b.to, packed.Bytes())
}

// copyInOrder writes an archive with its parts sorted. excelize takes sheets in
// the order of a map, which would make each run's file differ.
func copyInOrder(w io.Writer, archive []byte) error {
	from, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return err
	}
	slices.SortFunc(from.File, func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	to := zip.NewWriter(w)
	for _, part := range from.File {
		if err := to.Copy(part); err != nil {
			return err
		}
	}
	return to.Close()
}

func (b *workbook) discard() {
	if b.file != nil {
		_ = b.file.Close() // It only deletes what is temporary.
		b.unspool()
		b.file = nil
	}
}

const ink = "1F4E79"

var (
	textStyle   = excelize.Style{NumFmt: 49}
	titleStyle  = excelize.Style{Font: &excelize.Font{Bold: true, Family: "Calibri", Size: 16, Color: ink}}
	labelStyle  = excelize.Style{Font: &excelize.Font{Bold: true, Family: "Calibri", Size: 11}}
	headerStyle = excelize.Style{Font: &excelize.Font{Bold: true, Family: "Calibri", Size: 11, Color: "FFFFFF"}, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{ink}}}
)

// style aligns a style to a side. What is on the left is text, and wraps.
func (b *workbook) style(s excelize.Style, side string) int {
	if s.Alignment = (&excelize.Alignment{Horizontal: side, Vertical: "top"}); side == "left" {
		s.Alignment.WrapText, s.Alignment.Indent = true, 1
	}
	id, err := b.file.NewStyle(&s)
	b.check(err)
	return id
}

// writeAbout says what the columns mean, and where the tables came from.
func (b *workbook) writeAbout() {
	const name, labelWidth, textWidth = "about", 28, 110
	b.addSheet(name)
	b.check(b.file.SetColWidth(name, "A", "A", labelWidth), b.file.SetColWidth(name, "B", "B", textWidth),
		b.file.SetSheetView(name, 0, &excelize.ViewOptions{ShowGridLines: new(false)}))
	rows, header, label, text := 0, b.style(headerStyle, "left"), b.style(labelStyle, "left"), b.style(textStyle, "left")
	put := func(column string, style int, value string) {
		at := column + strconv.Itoa(rows)
		b.check(b.file.SetCellStr(name, at, value), b.file.SetCellStyle(name, at, at, style))
	}
	section := func(title Fact, facts []Fact) {
		if len(facts) == 0 {
			return
		}
		rows += 1 + min(rows, 1)
		put("A", header, title.Name)
		put("B", header, title.Value)
		for _, f := range facts { // One that is too long for a cell goes on in the next row.
			for piece := range slices.Chunk([]rune(words.Printable(f.Value)), excelize.TotalCellChars/2) {
				rows++
				put("A", label, words.Printable(f.Name))
				put("B", text, string(piece))
				b.check(b.file.SetRowHeight(name, rows, height(max(linesOf(f.Name, labelWidth), linesOf(string(piece), textWidth)))))
			}
		}
	}
	var facts []Fact
	for _, s := range b.sheets {
		facts = append(facts, s.table.About...)
	}
	section(Fact{"Source", "How this workbook was made"}, facts)
	for _, s := range b.sheets {
		var columns []Fact
		for _, c := range s.table.Columns {
			columns = append(columns, Fact{c.Name, cmp.Or(c.Meaning, meanings[s.table.Title][c.Name])})
		}
		section(Fact{"Column", "What it means in the sheet “" + s.table.Title + "”"}, slices.DeleteFunc(columns, func(f Fact) bool { return f.Value == "" }))
	}
}
