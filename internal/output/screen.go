package output

import (
	"bufio"
	"bytes"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
	"github.com/olekukonko/tablewriter"
)

// A screen is the table format: aligned, and wrapped to the target's width.
type screen struct {
	to      Target
	table   Table
	shown   []int        // the columns
	rows    [][][]string // the pieces of each cell
	natural []int        // the width of each column, unwrapped
}

const (
	gap       = 2
	narrowest = 10
)

func newScreen(to Target, t Table) *screen {
	s := &screen{to: to, table: t}
	for i, c := range t.Columns {
		if !c.Extra {
			s.shown, s.natural = append(s.shown, i), append(s.natural, runewidth.StringWidth(c.Name))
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

// widths narrows the widest text column until the table fits. Numbers never wrap.
func (s *screen) widths() []int {
	widths, over := slices.Clone(s.natural), gap*(len(s.shown)-1)-s.to.Width
	for i, c := range s.shown {
		if s.table.Columns[c].Kind < Int {
			widths[i] = min(widths[i], max(s.to.Width, narrowest))
		}
		over += widths[i]
	}
	for ; over > 0; over-- {
		widest := -1
		for i, c := range s.shown {
			if s.table.Columns[c].Kind < Int && widths[i] > narrowest && (widest < 0 || widths[i] > widths[widest]) {
				widest = i
			}
		}
		if widest < 0 {
			break
		}
		widths[widest]--
	}
	return widths
}

func (s *screen) finish() error {
	if len(s.rows) == 0 {
		return nil
	}
	widths := s.widths()
	header, rule := make([][]string, len(widths)), make([][]string, len(widths))
	aligns := make([]int, len(widths))
	for i, c := range s.shown {
		header[i], rule[i], aligns[i] = []string{s.table.Columns[c].Name}, []string{strings.Repeat("-", widths[i])}, tablewriter.ALIGN_LEFT
		if s.table.Columns[c].Kind >= Int {
			aligns[i] = tablewriter.ALIGN_RIGHT
		}
	}
	// tablewriter holds all that it is given, so it gets a page at a time, each
	// under the rule, which sets the widths.
	out := bufio.NewWriter(s.to)
	skip := 0
	for rows := range slices.Chunk(s.rows, 1000) {
		top := [][][]string{header, rule}[skip:]
		var page bytes.Buffer
		t := tablewriter.NewWriter(&page)
		t.SetBorder(false)
		t.SetAutoWrapText(false)
		t.SetNoWhiteSpace(true)
		t.SetTablePadding(strings.Repeat(" ", gap))
		t.SetColumnAlignment(aligns)
		for _, row := range slices.Concat(top, rows) {
			t.AppendBulk(wrapRow(row, widths))
		}
		t.Render()
		lines := slices.Collect(bytes.Lines(page.Bytes()))
		// The rule is ASCII until now, since measuring anything else fills a large table.
		if at := len(wrapRow(header, widths)); skip == 0 && !runewidth.DefaultCondition.EastAsianWidth { // There, ─ is two cells wide.
			lines[at] = bytes.ReplaceAll(lines[at], []byte("-"), []byte("─"))
		}
		for _, line := range lines[skip:] {
			if _, err := out.Write(append(bytes.TrimRight(line, " \n"), '\n')); err != nil {
				return err
			}
		}
		skip = 1
	}
	return out.Flush()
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
