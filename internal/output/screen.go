package output

import (
	"bufio"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"
)

// A screen is the table format: aligned, and wrapped to the target's width.
type screen struct {
	to      Target
	table   Table
	shown   []int        // the columns
	rows    [][][]string // the pieces of each cell
	natural []int        // the width of each column, unwrapped and without its header
}

const (
	gap       = 2
	roomy     = 16 // Headers are broken before text gets narrower than this.
	narrowest = 10
	pageRows  = 1000
)

func newScreen(to Target, t Table) *screen {
	s := &screen{to: to, table: t}
	for i, c := range t.Columns {
		if !c.Extra {
			s.shown, s.natural = append(s.shown, i), append(s.natural, 0)
		}
	}
	return s
}

func (s *screen) add(cells []Cell) error {
	row := make([][]string, len(s.shown))
	for i, c := range s.shown {
		row[i] = s.table.readable(s.table.Columns[c], &cells[c])
		s.natural[i] = max(s.natural[i], runewidth.StringWidth(strings.Join(row[i], " ")))
	}
	s.rows = append(s.rows, row)
	return nil
}

// widths narrows the widest text column until the table fits, and breaks the
// headers of numbers at their underscores if it must. Numbers never wrap.
func (s *screen) widths() (widths []int, fits bool) {
	over := gap*(len(s.shown)-1) - s.to.Width
	for i, c := range s.shown {
		width := max(s.natural[i], runewidth.StringWidth(s.table.Columns[c].Name))
		if s.table.Columns[c].Kind < Int {
			width = min(width, max(s.to.Width, narrowest))
		}
		widths, over = append(widths, width), over+width
	}
	narrow := func(least int) {
		for ; over > 0; over-- {
			widest := -1
			for i, c := range s.shown {
				if s.table.Columns[c].Kind < Int && widths[i] > least && (widest < 0 || widths[i] > widths[widest]) {
					widest = i
				}
			}
			if widest < 0 {
				return
			}
			widths[widest]--
		}
	}
	narrow(roomy)
	for i, c := range s.shown {
		if column := s.table.Columns[c]; over > 0 && column.Kind >= Int && s.to.Terminal {
			width := s.natural[i]
			for word := range strings.SplitAfterSeq(column.Name, "_") {
				width = max(width, runewidth.StringWidth(word))
			}
			widths[i], over = width, over-widths[i]+width
		}
	}
	narrow(narrowest)
	return widths, over <= 0
}

func (s *screen) finish() error {
	if len(s.rows) == 0 {
		return nil
	}
	out := bufio.NewWriter(s.to)
	widths, fits := s.widths()
	if !fits && s.to.Terminal {
		s.writeRecords(out)
		return out.Flush()
	}
	dash := "─"
	if runewidth.DefaultCondition.EastAsianWidth { // There it is two cells wide.
		dash = "-"
	}
	header, rule, aligns := make([][]string, len(widths)), make([][]string, len(widths)), make([]tw.Align, len(widths))
	for i, c := range s.shown {
		column := s.table.Columns[c]
		header[i], rule[i], aligns[i] = []string{column.Name}, []string{strings.Repeat(dash, widths[i])}, tw.AlignLeft
		if column.Kind >= Int {
			aligns[i] = tw.AlignRight
		}
		if column.Kind >= Int && runewidth.StringWidth(column.Name) > widths[i] {
			header[i] = strings.SplitAfter(column.Name, "_")
		}
	}
	// tablewriter holds all that it is given, so it gets a page at a time, each
	// under the rule, which sets the widths.
	skip := 0
	for rows := range slices.Chunk(s.rows, pageRows) {
		var lines [][]string
		for _, row := range slices.Concat([][][]string{header, rule}[skip:], rows) {
			lines = append(lines, wrapRow(row, widths)...)
		}
		page, err := align(lines, aligns)
		if err == nil {
			_, err = out.WriteString(strings.Join(page[skip:], "\n") + "\n")
		}
		if err != nil {
			return err
		}
		skip = 1
	}
	return out.Flush()
}

// align returns lines of cells as lines of text. tablewriter adds up the widths
// of code points, which is wrong for composed scripts and emoji, so it is given
// a stand-in of the right width for each of those.
func align(lines [][]string, aligns []tw.Align) ([]string, error) {
	const mark = "\x01" // It has no width, and is in no cell.
	var page strings.Builder
	t := tablewriter.NewTable(&page,
		tablewriter.WithRenderer(renderer.NewBlueprint(tw.Rendition{Borders: tw.BorderNone, Settings: tw.Settings{Separators: tw.SeparatorsNone, Lines: tw.LinesNone}})),
		tablewriter.WithPadding(tw.Padding{Right: strings.Repeat(" ", gap), Overwrite: true}),
		tablewriter.WithRowAlignmentConfig(tw.CellAlignment{PerColumn: aligns}),
		tablewriter.WithRowAutoWrap(tw.WrapNone), tablewriter.WithTrimSpace(tw.Off), tablewriter.WithTrimLine(tw.Off))
	var swaps []string
	for _, cells := range lines {
		for i, text := range cells {
			if width := runewidth.StringWidth(text); width != len(text) && width != twwidth.Width(text) {
				cells[i], swaps = mark+strings.Repeat("x", width)+mark, append(swaps, text)
			}
		}
		if err := t.Append(cells); err != nil {
			return nil, err
		}
	}
	err := t.Render()
	pieces := strings.Split(page.String(), mark)
	for i, text := range swaps[:min(len(swaps), len(pieces)/2)] {
		pieces[2*i+1] = text
	}
	var texts []string
	for line := range strings.Lines(strings.Join(pieces, "")) {
		texts = append(texts, strings.TrimRight(line, " \n"))
	}
	return texts, err
}

// writeRecords is for more columns than a terminal has room for: a paragraph to a row.
func (s *screen) writeRecords(out *bufio.Writer) {
	for n, row := range s.rows {
		var lines, numbers []string
		for i, c := range s.shown {
			if column := s.table.Columns[c]; column.Kind < Int {
				lines = append(lines, Wrap(append([]string{column.Name + ":"}, row[i]...), s.to.Width)...)
			} else {
				numbers = append(numbers, column.Name+": "+row[i][0]+" ")
			}
		}
		for _, line := range Wrap(numbers, s.to.Width) {
			lines = append(lines, strings.TrimRight(line, " "))
		}
		_, _ = out.WriteString(strings.Repeat("\n", min(n, 1)) + strings.Join(lines, "\n") + "\n") // Flush reports a fault.
	}
}

// wrapRow returns the lines of a row, each with a text for every column.
func wrapRow(row [][]string, widths []int) [][]string {
	lines := [][]string{make([]string, len(row))}
	for i, pieces := range row {
		for n, text := range Wrap(pieces, widths[i]) {
			if n == len(lines) {
				lines = append(lines, make([]string, len(row)))
			}
			lines[n][i] = text
		}
	}
	return lines
}

// Wrap joins pieces with spaces into lines of that width. A piece that is too
// wide for a line breaks at its spaces, and failing those anywhere.
func Wrap(pieces []string, width int) []string {
	var lines []string
	var add func(piece string)
	add = func(piece string) {
		last, size := len(lines)-1, runewidth.StringWidth(piece)
		switch {
		case size > width && strings.Contains(piece, " "):
			for word := range strings.SplitSeq(piece, " ") {
				add(word)
			}
		case size > width:
			lines = append(lines, strings.Split(runewidth.Wrap(piece, width), "\n")...)
		case last >= 0 && runewidth.StringWidth(lines[last])+1+size <= width:
			lines[last] += " " + piece
		default:
			lines = append(lines, piece)
		}
	}
	for _, piece := range pieces {
		add(piece)
	}
	return lines
}
