package output

import (
	"archive/zip"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/klauspost/compress/flate"
	"github.com/mattn/go-runewidth"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/words"
)

// ErrTooManyRows reports a result that no sheet can hold.
var ErrTooManyRows = fmt.Errorf("row %w: an xlsx sheet holds %s rows; keep the best with --top, raise the thresholds, or write CSV or Parquet",
	job.ErrLimit, words.Number(MaxSheetRows))

const (
	// MaxSheetRows is how many rows fit under the header of a sheet.
	MaxSheetRows = 1<<20 - 1
	maxCellUnits = 1<<15 - 1 // of UTF-16
	maxWidth     = 60
	measuredRows = 1000
)

// A workbook is the xlsx format, streamed. Widths come before rows in the file,
// so the first rows are held back to choose them.
type workbook struct {
	table   Table
	archive *zip.Writer
	part    io.Writer // the one being written; nil while rows are held back
	widths  []int
	sheet   sheetText // what is yet to be written
}

func newWorkbook(to Target, t Table) *workbook {
	b := &workbook{table: t, archive: zip.NewWriter(to)}
	b.archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.DefaultCompression) })
	b.sheet.beginRow()
	for _, c := range t.Columns {
		b.widths = append(b.widths, min(max(runewidth.StringWidth(c.Name)+5, 11), maxWidth))
		b.sheet.addText(headerStyle, words.Printable(c.Name))
	}
	b.sheet.endRow()
	return b
}

func styleOf(c Column) style {
	switch {
	case c.Name == "fisher_p":
		return exponentStyle
	case c.Kind == Share:
		return shareStyle
	}
	return floatStyle
}

func (b *workbook) add(cells []Cell) error {
	s := &b.sheet
	if s.rows > MaxSheetRows {
		return ErrTooManyRows
	}
	s.beginRow()
	for i, c := range b.table.Columns {
		switch x := cells[i].Float; {
		case c.Kind < Int || c.Kind == Bool:
			text := strings.Join(b.table.readable(c, &cells[i]), " ")
			if len(text) > maxCellUnits && len(utf16.Encode([]rune(text))) > maxCellUnits {
				return fmt.Errorf("cell %w: an xlsx cell holds %s characters; use --short, or write CSV or Parquet", job.ErrLimit, words.Number(maxCellUnits))
			}
			if s.addText(textStyle, text); b.part == nil {
				b.widths[i] = max(b.widths[i], min(runewidth.StringWidth(text)+2, maxWidth))
			}
		case c.Kind == Int:
			s.addNumber(countStyle, strconv.Itoa(cells[i].Int))
		case math.IsInf(x, 0):
			s.addText(styleOf(c), Rounded(x))
		case math.IsNaN(x):
			s.column++
		default:
			s.addNumber(styleOf(c), strconv.FormatFloat(x, 'g', -1, 64))
		}
	}
	if s.endRow(); s.rows <= measuredRows || s.Len() < flushSize {
		return nil
	}
	return b.flush()
}

// flush writes the rows so far, after all that must precede them.
func (b *workbook) flush() error {
	if b.part == nil {
		for _, p := range [][2]string{{"[Content_Types].xml", contentTypes}, {"_rels/.rels", packageLinks}, {"xl/worksheets/sheet1.xml", sheetHead(b.widths, true)}} {
			if err := b.begin(p[0], p[1]); err != nil {
				return err
			}
		}
	}
	_, err := b.sheet.WriteTo(b.part)
	return err
}

// begin ends the current part, and starts another with that XML.
func (b *workbook) begin(name, text string) (err error) {
	const firstOf1980 = 1<<5 | 1                                                                                                       // The earliest date in a zip; the time of the run would make every file differ.
	if b.part, err = b.archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, ModifiedDate: firstOf1980}); err == nil { //nolint:staticcheck // Modified would add a field that Excel's own files lack.
		_, err = io.WriteString(b.part, declaration+text)
	}
	return err
}

func (b *workbook) finish() error {
	last, rows := columnName(len(b.widths)-1), b.sheet.rows
	fmt.Fprintf(&b.sheet, `</sheetData><autoFilter ref="A1:%s%d"/></worksheet>`, last, rows)
	if err := b.flush(); err != nil {
		return err
	}
	for _, p := range [][2]string{
		{"xl/worksheets/sheet2.xml", aboutSheet(b.table.facts())}, {"xl/styles.xml", styleSheet},
		{"xl/workbook.xml", fmt.Sprintf(bookFormat, b.table.Title, last, rows)}, {"xl/_rels/workbook.xml.rels", bookLinks},
	} {
		if err := b.begin(p[0], p[1]); err != nil {
			return err
		}
	}
	return b.archive.Close()
}

// aboutSheet lists the facts. One that is too long for a cell goes on in the next row.
func aboutSheet(facts []Fact) string {
	var s sheetText
	for _, f := range facts {
		for piece := range slices.Chunk([]rune(words.Printable(f.Value)), maxCellUnits/2) {
			s.beginRow()
			s.addText(headerStyle, f.Name)
			s.addText(textStyle, string(piece))
			s.endRow()
		}
	}
	return sheetHead([]int{16, 110}, false) + s.String() + `</sheetData></worksheet>`
}

// facts returns what the about sheet says: where the table came from, and what its columns mean.
func (t *Table) facts() []Fact {
	facts := slices.Clone(t.About)
	for _, c := range t.Columns {
		if c.Meaning != "" {
			facts = append(facts, Fact{c.Name, c.Meaning})
		}
	}
	return facts
}
