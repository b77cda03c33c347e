package datasets

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/taut/taut/datasets/internal/arff"
	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/unpack"
	"github.com/taut/taut/internal/words"
)

// sampleRows is how many rows the guesses look at.
const sampleRows = 1000

// A signature is how a text format begins. Its first byte, after white space, is
// one of leads, which spares most files the cost of the pattern.
type signature struct {
	leads   string
	pattern func() *regexp.Regexp
}

func (s signature) matches(text []byte) bool {
	rest := bytes.TrimSpace(text)
	return len(rest) > 0 && strings.IndexByte(s.leads, rest[0]) >= 0 && s.pattern().Match(text)
}

var (
	cxtStart    = signature{"B", lazy.Regexp(`^\s*B[ \t]*(\r\n|\r|\n)([^\r\n]*[\r\n]+)?\s*\d+[ \t]*[\r\n]+\s*\d+[ \t]*[\r\n]`)}
	spmfStart   = signature{"#%@", lazy.Regexp(`^(\s|[#%][^\r\n]*)*@(CONVERTED_FROM_\w+\s|ITEM=)`)}
	jsonStart   = signature{"#/`[{", lazy.Regexp(`^(\s|(#|//|\x60{3})[^\r\n]*)*(\[\s*(["\[\]]|-?\d+\s*(\]|,\s*-?\d+\s*(,|\]\s*(\[|$))))|\{\s*")`)}
	commentLike = lazy.Regexp("^(#|%|//|```)|: |:$")
	sepLine     = lazy.Regexp(`^"?(?i:sep)=([^\r\n])"?[,;]*(\r\n|\r|\n)`)
)

// readText tells the text formats apart, and reads one.
func (l *loader) readText(r io.Reader) error {
	t, err := unpack.Decode(r, l.opts.Encoding)
	if err != nil {
		return err
	}
	if unpack.IsBinary(t.Head) {
		return grid.ErrBinary
	}
	if t.Encoding != "" && t.Encoding != "UTF-8" {
		l.note(t.Encoding)
	}
	lines := grid.NewLines(t)
	defer func() {
		if lines.Stray > 0 {
			l.warn(fmt.Sprintf("dropped stray NUL bytes, the first on line %d", lines.Stray))
		}
	}()
	delimiter, _ := l.opts.delimiter()
	switch start := t.Head[:min(len(t.Head), 32<<10)]; {
	case len(bytes.TrimSpace(t.Head)) == 0 && len(t.Head) < 1000:
		return nil
	case arff.Starts(t.Head):
		return l.readOpened(arff.Open(lines))
	case spmfStart.matches(start):
		return l.withoutColumns("SPMF", func() error { return l.readSPMF(lines) })
	case l.opts.Layout == TD:
		return l.withoutColumns("td", func() error { return l.readTD(t) })
	case delimiter == 0 && cxtStart.matches(start):
		return l.withoutColumns("Burmeister", func() error { return l.readCXT(lines) })
	case delimiter == 0 && jsonStart.matches(start):
		return l.withoutColumns("JSON", func() error { return l.readJSON(lines) })
	}

	var declared [][]byte
	if bytes.IndexByte(t.Head[:min(len(t.Head), len(`"sep=`))], '=') >= 0 {
		declared = sepLine().FindSubmatch(t.Head)
	}
	if declared != nil && delimiter == 0 {
		delimiter = declared[1][0]
	}
	if delimiter == 0 {
		if delimiter, err = l.guessDelimiter(t.Head); err != nil {
			return err
		}
	}
	if delimiter == 0 {
		return l.readTD(t)
	}
	if declared != nil {
		if _, err := lines.Next(); err != nil {
			return err
		}
	}
	format := fmt.Sprintf("separated by %q", delimiter)
	if name, ok := delimiterNames[delimiter]; ok {
		format = name + "-separated"
	}
	return l.readGrid(&grid.Grid{Next: grid.Delimited(lines, delimiter), Format: format, Semicolons: delimiter == ';'})
}

func (l *loader) withoutColumns(format string, read func() error) error {
	flags := l.columnFlags()
	if len(flags) > 0 {
		return fmt.Errorf("%s data has no columns, so %s cannot apply; leave it out", format, flags[0])
	}
	if format != "td" {
		l.note(format)
	}
	return read()
}

// A trial is the first lines as one delimiter cuts them.
type trial struct {
	delimiter  byte
	rows       int
	split      int // rows with two or more cells that are not empty
	regular    int // rows with the commonest number of cells, if that is two or more
	wide       int // rows with two or more cells
	spaced     int // rows with a space after every separator
	vocabulary int // bytes in the distinct cells
	broken     bool
}

func try(head []byte, delimiter byte) trial {
	t := trial{delimiter: delimiter}
	lines := grid.NewLines(bytes.NewReader(head))
	next := grid.Delimited(lines, delimiter)
	if delimiter == ' ' { // As td, which has no quoting.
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
		return u.delimiter == ',' || t.delimiter == '\t' // Commas also occur within names and numbers.
	case even(t) != even(u) && t.split != u.split:
		return t.split > u.split
	}
	return t.vocabulary < u.vocabulary
}

// guessDelimiter returns 0 for td.
func (l *loader) guessDelimiter(head []byte) (byte, error) {
	var best trial
	for _, delimiter := range []byte(",;|\t") {
		if bytes.IndexByte(head, delimiter) < 0 {
			continue
		}
		t := try(head, delimiter)
		padded := delimiter != '\t' && t.wide == t.rows
		if (t.split > 0 || padded) && (best.delimiter == 0 || t.beats(best)) {
			best = t
		}
	}
	hasColumns := l.opts.Layout != "" || len(l.columnFlags()) > 0 || l.opts.Header == "yes"
	if best.delimiter == 0 {
		switch {
		case l.opts.Split != "" && !hasColumns, l.opts.Layout == Basket, isQuotedColumn(head):
			return ',', nil
		case hasColumns:
			return ' ', nil
		}
		return 0, l.checkTD(head)
	}
	if hasColumns {
		return best.delimiter, nil
	}
	td, common := try(head, ' '), 2*best.wide >= best.rows
	switch {
	case best.delimiter == '\t' && (common || 3*td.vocabulary >= 2*best.vocabulary):
		return '\t', nil
	case best.delimiter != '\t' && common && 2*best.spaced > best.wide: // Long names share words, which td would seem to explain.
		return best.delimiter, nil
	case 2*td.vocabulary < best.vocabulary && (!common || !headerLike(head, best)), best.delimiter == '\t':
		l.note(fmt.Sprintf("%q does not separate cells here", best.delimiter))
		return 0, nil
	case common || best.vocabulary <= td.vocabulary:
		return best.delimiter, nil
	}
	return 0, ambiguous(fmt.Sprintf("only some lines hold %q, so it may be a separator or part of a name", best.delimiter),
		reading{"--layout td", "white space separates the items"},
		reading{"--layout basket --delimiter " + delimiterNames[best.delimiter], "names may hold spaces"})
}

// headerLike reports whether the first line names a column of ids or items, or
// has no space and as many cells as all the others.
func headerLike(head []byte, t trial) bool {
	row, _ := grid.Delimited(grid.NewLines(bytes.NewReader(head)), t.delimiter)()
	if t.regular == t.rows && !slices.ContainsFunc(row.Cells, func(cell []byte) bool { return bytes.ContainsAny(cell, " \t") }) {
		return true
	}
	return slices.ContainsFunc(row.Cells, func(cell []byte) bool { return roleOf(string(cell)) != other })
}

func firstLines(head []byte, most int) []string {
	var out []string
	for lines := grid.NewLines(bytes.NewReader(head)); len(out) < most; {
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

func isQuotedColumn(head []byte) bool {
	lines := firstLines(head, 50)
	for _, line := range lines {
		if len(line) < 2 || line[0] != '"' || line[len(line)-1] != '"' || strings.Contains(line, `" "`) {
			return false
		}
	}
	return len(lines) > 0
}

// checkTD stops at text with no delimiter that nevertheless looks like columns.
func (l *loader) checkTD(head []byte) error {
	lines := firstLines(head, 200)
	if len(lines) == 0 {
		return nil
	}
	if strings.Contains(lines[0], " {'") && strings.HasSuffix(lines[0], "}") {
		return errors.New("this is an edge list, not transactions; taut pairs, paths and compare read it, with no -s")
	}
	l.checkFirst(lines[0])
	if strings.Contains(lines[0], `" "`) {
		return ambiguous("names are quoted and separated by spaces",
			reading{"--delimiter space", "quotes enclose names"}, reading{"--layout td", "quotes are part of the names"})
	}
	if len(lines) < 4 {
		return nil
	}
	width, flags, ids, items, last := len(strings.Fields(lines[1])), true, map[string]bool{}, map[string]bool{}, ""
	runs := 0
	for _, line := range lines[1:] {
		cells := strings.Fields(line)
		if len(cells) != width || width < 2 {
			return nil
		}
		flags = flags && strings.Trim(line, "01 \t") == "" && len(strings.Join(cells, "")) == width
		if cells[0] != last {
			runs++
		}
		last, ids[cells[0]], items[cells[1]] = cells[0], true, true
	}
	first := strings.Fields(lines[0])
	named := len(first) == 2 && roleOf(first[0]).isID() && roleOf(first[1]) == itemName && !ids[first[0]]
	switch grouped := runs == len(ids) && runs > 2 && runs < len(lines)-1 && isInteger(last); {
	case flags && width > 2:
		return ambiguous("the lines hold only 0 and 1",
			reading{"--layout onehot", "each column is an item"}, reading{"--layout td", "0 and 1 are the items"})
	case width == 2 && (named || grouped && (len(lines) >= 20 || !isInteger(strings.Fields(lines[1])[1]))):
		return ambiguous("every line has two words, and the first looks like an id",
			reading{"--layout long --id 1 --item 2", "each line is a transaction's id and one item"}, reading{"--layout td", "each line is a transaction"})
	}
	return nil
}

// checkFirst warns if the first transaction looks like something else.
func (l *loader) checkFirst(text string) {
	if commentLike().MatchString(text) {
		l.warn(fmt.Sprintf("%s looks like a comment or a title, but was read as a transaction; remove it if it is none", words.Quote(text)))
	}
}

// A reading is one way to understand a file, with the flags that choose it.
type reading struct{ flags, meaning string }

func ambiguous(why string, readings ...reading) error {
	width := 0
	for _, r := range readings {
		width = max(width, len(r.flags))
	}
	s := why + "; add the flags for the reading you mean:"
	for _, r := range readings {
		s += fmt.Sprintf("\n  %-*s  # %s", width, r.flags, r.meaning)
	}
	return errors.New(s)
}
