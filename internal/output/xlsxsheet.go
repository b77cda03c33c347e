package output

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/mattn/go-runewidth"
	"github.com/xuri/excelize/v2"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/words"
)

const (
	measuredRows = 1000
	widest       = 56
	inset        = 3  // of a column's width, which text cannot use
	lineHeight   = 15 // points
)

// A worksheet is one table of a workbook. Widths and number formats come before
// rows in the file, so the first rows are held back to choose them.
type worksheet struct {
	book    *workbook
	table   Table
	stream  *excelize.StreamWriter
	held    []heldRow
	widths  []int
	largest []float64 // of the finite numbers in each column
	styles  []int     // nil while rows are held back
	tallest int       // the most lines that one of the first rows needs
	header  int       // its row
	rows    int       // written
}

type heldRow struct {
	values []any
	texts  []string
}

func (s *worksheet) add(cells []Cell) error {
	if s.rows > MaxSheetRows {
		return ErrTooManyRows
	}
	row, texts := make([]any, len(cells)), make([]string, len(cells))
	for i, c := range s.table.Columns {
		text := ""
		switch x := cells[i].Float; {
		case c.Kind == Int:
			row[i], s.largest[i] = cells[i].Int, max(s.largest[i], float64(cells[i].Int))
		case c.Kind < Int || c.Kind == Bool || math.IsInf(x, 0):
			text = strings.Join(s.table.readable(c, &cells[i]), " ")
			row[i], texts[i] = literal(text), text
		case !math.IsNaN(x):
			row[i], s.largest[i] = x, max(s.largest[i], math.Abs(x))
		}
		if len(text) > excelize.TotalCellChars && len(utf16.Encode([]rune(text))) > excelize.TotalCellChars {
			return fmt.Errorf("cell %w: an xlsx cell holds %s characters; use --short, or write CSV or Parquet", job.ErrLimit, words.Number(excelize.TotalCellChars))
		}
		if s.styles == nil {
			s.widths[i] = max(s.widths[i], runewidth.StringWidth(text)+inset)
		}
	}
	if s.held = append(s.held, heldRow{row, texts}); s.styles != nil || len(s.held) == measuredRows {
		s.release()
	}
	return s.book.err
}

// literal returns text as a cell's value. A spreadsheet reads _x0041_ as A, and
// excelize does not escape two such that share an underscore, so those are parted.
func literal(text string) any {
	if strings.Count(text, "_x") < 2 {
		return text
	}
	var runs []excelize.RichTextRun
	for run := range strings.SplitAfterSeq(text, "_") {
		if run != "" {
			runs = append(runs, excelize.RichTextRun{Text: run})
		}
	}
	return runs
}

// release writes the rows that are held, after all that must precede them.
func (s *worksheet) release() {
	if s.styles == nil {
		s.begin()
		for _, row := range s.held {
			s.tallest = max(s.tallest, s.lines(row))
		}
	}
	for _, row := range s.held {
		for i, value := range row.values {
			row.values[i] = excelize.Cell{StyleID: s.styles[i], Value: value}
		}
		lines := s.lines(row)
		if s.table.Notes != nil { // People will sort it, and heights do not move with rows.
			lines = max(lines, min(s.tallest, 2))
		}
		if lines > 1 {
			s.write(row.values, excelize.RowOpts{Height: height(lines)})
		} else {
			s.write(row.values)
		}
	}
	s.held = s.held[:0]
}

func (s *worksheet) lines(row heldRow) (lines int) {
	for i, text := range row.texts {
		lines = max(lines, linesOf(text, s.widths[i]))
	}
	return lines
}

// linesOf tells how many lines a text takes in a column. Not every spreadsheet
// makes a row grow to fit its text, and none does for a merged cell.
func linesOf(text string, width int) int {
	if len(text) <= width-inset {
		return 1
	}
	return len(Wrap([]string{text}, width-inset))
}

func height(lines int) float64 { return float64(min(lineHeight*lines+2, excelize.MaxRowHeight)) }

func (s *worksheet) write(row []any, opts ...excelize.RowOpts) {
	if s.rows++; s.book.err == nil {
		s.book.check(s.stream.SetRow("A"+strconv.Itoa(s.rows), row, opts...))
	}
}

// numberFormat shows as many digits as a column of that size needs. The cells hold them all.
func numberFormat(c Column, largest float64) string {
	switch {
	case c.Pattern != "":
		return c.Pattern
	case c.Kind == Int:
		return "#,##0"
	case c.Name == "fisher_p":
		return "0.00E+00"
	case c.Kind == Share && largest < 0.001:
		return "0.0000%"
	case c.Kind == Share:
		return "0.00%"
	case largest <= 1:
		return "0.0000"
	}
	return "#,##0.00"
}

// begin sets the sheet up for the screen and for paper, and writes its notes and header.
func (s *worksheet) begin() {
	b, name, notes := s.book, s.table.Title, s.table.Notes
	s.styles, s.header = make([]int, len(s.widths)), len(notes)+1
	b.check(b.file.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: fmt.Sprintf("'%s'!$%d:$%[2]d", name, s.header), Scope: name}))
	var err error
	if s.stream, err = b.file.NewStreamWriter(name); err != nil {
		b.check(err)
		return
	}
	var header []any
	whole, tall := 0, 1
	for i, c := range s.table.Columns {
		style, side, width, title := textStyle, "left", min(s.widths[i], widest), runewidth.StringWidth(c.Name)
		if c.Kind >= Int && c.Kind != Bool {
			style, side = excelize.Style{CustomNumFmt: new(numberFormat(c, s.largest[i]))}, "right"
			width = len(words.Number(int(min(s.largest[i], 1e15)))) + len("-.0000") + inset
			if c.Kind == Share {
				width = len("0.0000%") + inset
			}
		}
		if notes != nil {
			style.Border = []excelize.Border{{Type: "bottom", Color: "D9D9D9", Style: 1}}
		}
		width = max(width, min(title+inset, widest))
		s.styles[i], s.widths[i], whole, tall = b.style(style, side), width, whole+width, max(tall, linesOf(c.Name, width))
		header = append(header, excelize.Cell{StyleID: b.style(headerStyle, side), Value: literal(words.Printable(c.Name))})
		b.check(s.stream.SetColWidth(i+1, i+1, float64(width)))
	}
	b.check(s.stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: s.header, TopLeftCell: "A" + strconv.Itoa(s.header+1), ActivePane: "bottomLeft"}))
	for i, note := range notes {
		style, lines := textStyle, linesOf(note, whole)
		if i == 0 {
			style, lines = titleStyle, 2*linesOf(note, whole*2/3)
		}
		s.write([]any{excelize.Cell{StyleID: b.style(style, "left"), Value: literal(words.Printable(note))}}, excelize.RowOpts{Height: height(lines) + 4})
		b.check(s.stream.MergeCell("A"+strconv.Itoa(s.rows), s.corner()))
	}
	s.write(header, excelize.RowOpts{Height: height(tall + 1)}) // The filters' buttons take a line.
}

// corner names the last cell that was written.
func (s *worksheet) corner() string {
	name, err := excelize.CoordinatesToCellName(len(s.widths), s.rows)
	s.book.check(err)
	return name
}

func (s *worksheet) finish() {
	if s.release(); s.book.err == nil {
		s.book.check(s.book.file.AutoFilter(s.table.Title, "A"+strconv.Itoa(s.header)+":"+s.corner(), nil), s.stream.Flush())
	}
}
