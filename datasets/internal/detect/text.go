package detect

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/words"
)

// Text says how plain text is cut into cells.
type Text struct {
	Delimiter string // "" for td; " " for any run of white space
	Lists     bool   // each line is a list in brackets
	Title     bool   // but for the first
	Labelled  bool   // each line starts with what CutLabel takes off
	Utility   bool   // each line is items, and after a colon their worth

	Notes, Warnings, Evidence []string
}

// DelimiterNames are what users call the usual delimiters.
var DelimiterNames = map[string]string{",": "comma", ";": "semicolon", "\t": "tab", "|": "pipe", " ": "space"}

// ReadText decides how text that starts with head is cut, where no flag says.
func ReadText(head []byte, given Given) (Text, error) {
	headed := bytes.HasPrefix(head, []byte("# "))
	head = withoutComments(head)
	lines := FirstLines(head, wordLines)
	guessing := given.Layout == "" && !given.HasColumns && given.Header != "yes"
	switch {
	case !given.HasColumns && AreLists(lines):
		return Text{Lists: true}, nil
	case guessing && len(lines) > 2 && !strings.ContainsAny(lines[0], "[{(") && AreLists(lines[1:]):
		return Text{Lists: true, Title: true, Notes: []string{"skipped 1 title row (" + words.Quote(lines[0]) + ")"}}, nil
	case guessing && IsUtility(lines):
		return Text{Utility: true}, nil
	}
	if t, ok := weighLabels(lines, given); ok {
		return t, nil
	}
	if kind := otherKind(lines); guessing && kind != "" {
		return Text{}, refuse("this is "+kind+", not transactions", Choice{Flags: asTD.Flags, Meaning: "the words of each line are items all the same"})
	}
	best := bestTrial(head)
	if guessing && (best.rows < 3 || 10*best.regular < 9*best.rows) && isProse(lines, headed) {
		return Text{}, refuse("this is prose, not transactions", Choice{Flags: asTD.Flags, Meaning: "the words of each line are items all the same"})
	}
	switch {
	case best.delimiter != "" && !guessing:
		return Text{Delimiter: best.delimiter}, nil
	case best.delimiter != "":
		return weighDelimiter(head, lines, best, given)
	case given.Split != "" && guessing, given.Layout == Basket, isQuotedColumn(lines):
		return Text{Delimiter: ","}, nil
	case !guessing:
		return Text{Delimiter: " "}, nil
	}
	return weighWords(head, lines, given)
}

func withoutComments(head []byte) []byte {
	if !bytes.ContainsAny(head, "#%/") {
		return head
	}
	var kept []byte
	for lines := grid.LinesOf(head); ; {
		line, err := lines.Next()
		if errors.Is(err, io.EOF) {
			return kept
		} else if err != nil {
			return head
		}
		if !grid.IsComment(line) {
			kept = append(append(kept, line...), '\n')
		}
	}
}

// AreLists reports whether each line is one list in brackets, as Python or R prints it.
func AreLists(lines []string) bool {
	several := false
	for _, line := range lines {
		items, ok := values.List(strings.TrimSuffix(line, ","))
		if several = several || len(items) > 1 || strings.Contains(line, "'"); !ok {
			return false
		}
	}
	return several
}

// A trial is the first lines as one delimiter cuts them.
type trial struct {
	delimiter  string
	rows       int
	split      int  // rows with two or more cells that are not empty
	regular    int  // rows with the commonest number of cells, if that is two or more
	wide       int  // rows with two or more cells
	spaced     int  // rows with a space after every separator
	vocabulary int  // bytes in the distinct cells
	padded     bool // every row, but for a title, has the same three cells or more
	broken     bool
}

func try(head []byte, delimiter string) trial {
	t := trial{delimiter: delimiter}
	lines := grid.LinesOf(head)
	next := grid.Delimited(lines, delimiter)
	if delimiter == " " { // As td, which has no quoting.
		next = func() (grid.Row, error) {
			line, err := lines.Next()
			return grid.Row{Cells: bytes.Fields(line)}, err
		}
	}
	seen, widths := map[string]bool{}, map[int]int{}
	for t.rows < sampleRows {
		row, err := next()
		if err != nil {
			t.broken = !errors.Is(err, io.EOF) && strings.Contains(err.Error(), "closing quote")
			break
		}
		filled := 0
		for _, cell := range row.Cells {
			if cell = bytes.TrimSpace(cell); len(cell) > 0 {
				if filled++; !seen[string(cell)] {
					seen[string(cell)] = true
					t.vocabulary += len(cell)
				}
			}
		}
		if filled == 0 {
			continue
		}
		t.rows++
		t.split += min(filled-1, 1)
		if width := len(row.Cells); width > 1 {
			if t.wide++; !slices.ContainsFunc(row.Cells[1:], func(cell []byte) bool { return len(cell) > 0 && cell[0] != ' ' }) && filled > 1 {
				t.spaced++
			}
			widths[width]++
			t.regular = max(t.regular, widths[width])
		}
		t.padded = t.regular == t.wide && t.rows-t.wide <= min(t.wide/5, 2) && len(row.Cells) > 2
	}
	return t
}

// beats reports whether t is the likelier reading. The wrong delimiter glues
// cells together, so it splits fewer rows, and finds more distinct text.
func (t trial) beats(u trial) bool {
	even := func(t trial) bool { return 10*t.regular >= 9*t.rows }
	switch {
	case t.broken != u.broken:
		return u.broken
	case even(t) && even(u) && t.regular != u.regular:
		return t.regular > u.regular
	case even(t) && even(u):
		return u.delimiter == "," || t.delimiter == "\t" // Commas also occur within names and numbers.
	case even(t) != even(u) && (t.padded || u.padded):
		return t.padded
	case even(t) != even(u) && t.split != u.split:
		return t.split > u.split
	}
	return t.vocabulary < u.vocabulary
}

func bestTrial(head []byte) (best trial) {
	for _, delimiter := range []string{",", ";", "|", "\t"} {
		if !bytes.Contains(head, []byte(delimiter)) {
			continue
		}
		t := try(head, delimiter)
		padded := delimiter != "\t" && t.wide == t.rows
		if (t.split > 0 || padded) && (best.delimiter == "" || t.beats(best)) {
			best = t
		}
	}
	if bytes.Contains(head, []byte("::")) && (best.delimiter == "" || best.regular < best.rows) {
		if t := try(head, "::"); t.regular == t.rows && t.rows > 2 && try(head, " ").split < t.rows || best.delimiter != "" && t.regular == t.rows {
			return t
		}
	}
	return best
}

// weighDelimiter decides whether the likeliest delimiter is one at all.
func weighDelimiter(head []byte, lines []string, best trial, given Given) (Text, error) {
	cut, td, common := Text{Delimiter: best.delimiter}, try(head, " "), 2*best.wide >= best.rows
	switch tabs := best.delimiter == "\t"; {
	case tabs && (common || 3*td.vocabulary >= 2*best.vocabulary):
		return cut, nil
	case !tabs && common && 2*best.spaced > best.wide: // Long names share words, which td would seem to explain.
		return cut, nil
	case 2*td.vocabulary < best.vocabulary && (!common || !headerLike(head, best)), tabs:
		t, err := weighWords(head, lines, given)
		t.Notes = append(t.Notes, fmt.Sprintf("'%s' does not separate cells here", strings.ReplaceAll(best.delimiter, "\t", `\t`)))
		return t, err
	case common || best.vocabulary <= td.vocabulary:
		return cut, nil
	}
	return cut, refuse(fmt.Sprintf("only some lines hold '%s', so it may be a separator or part of a name", best.delimiter),
		Choice{Flags: asTD.Flags, Meaning: "white space separates the items"},
		Choice{Flags: Flags{Layout: Basket, Delimiter: DelimiterNames[best.delimiter]}, Meaning: "names may hold spaces"})
}

// headerLike reports whether the first line names a column of ids or items, stands
// over a date or a list, or has no space and as many cells as all the others.
func headerLike(head []byte, t trial) bool {
	next := grid.Delimited(grid.LinesOf(head), t.delimiter)
	row, _ := next()
	for i := 0; i < 5 && len(row.Cells) < 2; i++ { // Past a title.
		if len(row.Cells) == 1 && len(row.Cells[0]) > 0 {
			t.rows--
		}
		row, _ = next()
	}
	if t.regular >= t.rows && !slices.ContainsFunc(row.Cells, func(cell []byte) bool { return bytes.ContainsAny(cell, " \t") }) {
		return true
	}
	named := slices.ContainsFunc(row.Cells, func(cell []byte) bool {
		r := roleOf(string(cell))
		return r.isID() || r == itemName || r == timeStamp && !bytes.Contains(cell, []byte(" "))
	})
	width := len(row.Cells)
	row, _ = next()
	return named || len(row.Cells) == width && slices.ContainsFunc(row.Cells, func(cell []byte) bool {
		_, list := values.List(string(cell))
		return list || isMoment(string(cell))
	})
}

// FirstLines returns the first lines that are not blank, trimmed.
func FirstLines(head []byte, most int) []string {
	var out []string
	for lines := grid.LinesOf(head); len(out) < most; {
		line, err := lines.Next()
		if err != nil {
			break
		}
		if line = bytes.TrimSpace(line); len(line) > 0 {
			out = append(out, string(line))
		}
	}
	return out
}

func isQuotedColumn(lines []string) bool {
	for _, line := range lines {
		if len(line) < 2 || line[0] != '"' || line[len(line)-1] != '"' || strings.Contains(line, `" "`) {
			return false
		}
	}
	return len(lines) > 0
}
