package detect

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/words"
)

// This file weighs the td layout, for text that only white space separates.

var (
	commentLike = lazy.Regexp("^(#|%|//|```)|: |:$")
	utilityLine = lazy.Regexp(`^\d+( \d+)* ?:-?[\d.]+:-?[\d.]+( -?[\d.]+)*$`)
	featureWord = lazy.Regexp(`^\d+:-?[\d.]+(e-?\d+)?$`)
	asTD        = Choice{Flags: Flags{Layout: TD}, Meaning: "each line is a transaction, and each word an item"}
)

// wordLines is how many lines are looked at.
const wordLines = 200

// checkFirst warns if the first transaction looks like something else.
func checkFirst(text string) []string {
	if !strings.ContainsAny(text, "#%/`:") || !commentLike().MatchString(text) {
		return nil
	}
	return []string{fmt.Sprintf("%s looks like a comment or a title, but was read as a transaction; remove it if it is none", words.Quote(text))}
}

// IsUtility reports whether lines are those of an SPMF utility database: items, their
// total worth, and the worth of each, with colons between.
func IsUtility(lines []string) bool {
	return len(lines) > 0 && strings.Count(lines[0], ":") == 2 && !slices.ContainsFunc(lines, func(line string) bool { return !utilityLine().MatchString(line) })
}

// SequenceRefusal is that of an SPMF sequence database.
func SequenceRefusal() *Refusal {
	return refuse("this is an SPMF sequence database, whose marks -1 and -2 are no items, and taut finds no order",
		Choice{Flags: Flags{Layout: TD, Missing: []string{"-1", "-2"}}, Meaning: "each sequence is the set of its items"})
}

// weighWords decides between td and columns that spaces separate.
func weighWords(head []byte, lines []string, given Given) (Text, error) {
	td := Text{Evidence: []string{"for td: nothing but white space separates the words", "against columns: no row names any, and no word keeps to one"}}
	if len(lines) == 0 {
		return td, nil
	}
	if td.Warnings = checkFirst(lines[0]); strings.Contains(lines[0], " {'") && strings.HasSuffix(lines[0], "}") {
		return td, errors.New("this is an edge list, not transactions; taut pairs, paths and compare read it, with no -s")
	}
	if inParagraphs(head) {
		td.Warnings = append(td.Warnings, "blank lines part the lines into groups, but each line was read as a transaction; if a group is one, put its items on one line")
	}
	rows := make([]Row, len(lines))
	for i, line := range lines {
		rows[i].cells = strings.Fields(line)
		rows[i].filled = len(rows[i].cells)
	}
	quoted := strings.Contains(lines[0], `" "`)
	if quoted {
		rows = quotedRows(head)
	}
	if len(rows) > 1 && (hasSpacedHeader(rows) || leadsWords(rows)) {
		return Text{Delimiter: " "}, nil
	}
	if quoted {
		return td, refuse("names are quoted and separated by spaces",
			Choice{Flags: Flags{Delimiter: "space"}, Meaning: "quotes enclose names"}, Choice{Flags: asTD.Flags, Meaning: "quotes are part of the names"})
	}
	if r := checkWords(rows, given); r != nil {
		return td, r
	}
	if r := checkSpacedColumns(rows); r != nil {
		return td, r
	}
	return td, nil
}

// inParagraphs reports whether blank lines come often, and after different numbers of lines.
func inParagraphs(head []byte) bool {
	sizes, size, groups := map[int]bool{}, 0, 0
	lines := grid.LinesOf(head)
	for line, err := lines.Next(); err == nil && lines.Number < wordLines; line, err = lines.Next() {
		if len(bytes.TrimSpace(line)) > 0 {
			size++
		} else if size > 0 {
			sizes[size], size, groups = true, 0, groups+1
		}
	}
	return groups >= 5 && len(sizes) > 1 && 8*groups >= lines.Number
}

func quotedRows(head []byte) (rows []Row) {
	for next := grid.Delimited(grid.LinesOf(head), " "); len(rows) < wordLines; {
		row, err := next()
		if err != nil {
			break
		}
		r := Row{filled: len(row.Cells)}
		for _, cell := range row.Cells {
			r.cells = append(r.cells, string(cell))
		}
		if r.filled > 0 {
			rows = append(rows, r)
		}
	}
	return rows
}

// hasSpacedHeader reports whether the first line names columns that the others fill.
func hasSpacedHeader(rows []Row) bool {
	head, body := rows[0], rows[1:]
	if namesColumns(head.cells) && !slices.ContainsFunc(head.cells, values.IsNumber) && !isNumberedHeader(head.cells) && len(body) > 1 &&
		!slices.ContainsFunc(body, func(r Row) bool {
			return slices.ContainsFunc(r.cells, func(word string) bool { return slices.Contains(head.cells[:min(head.filled, 20)], word) })
		}) &&
		profileOf(body, 0).coded() {
		return true // Even if names with spaces make the rows uneven.
	}
	shift := body[0].filled - head.filled // R writes no name over its row names.
	if shift < 0 || shift > 1 || body[0].filled < 2 || slices.ContainsFunc(body, func(r Row) bool { return r.filled != body[0].filled }) ||
		slices.ContainsFunc(head.cells, values.IsNumber) {
		return false
	}
	typed := 0
	for c, name := range head.cells {
		p := profileOf(body, c+shift)
		if p.values[name] > 0 {
			return false
		}
		if p.typed() && (p.numbers+p.moments > 0 || p.bits == p.filled && len(p.values) > 1) || p.mostly(p.marks) && p.numbers > 0 {
			typed++
		}
	}
	return len(body) > 1 && (typed > 0 || namesColumns(head.cells))
}

// leadsWords reports whether each line starts with a date, or with an id that is unlike its other words.
func leadsWords(rows []Row) bool {
	first := profileOf(rows, 0)
	if len(rows) < 3 || !first.unique() && !first.mostly(first.moments) || first.integers > 0 && profileOf(rows, 1).integers > 0 {
		return false
	}
	s := &Sheet{rows: rows, Body: rows, profiles: make([]*profile, 2)}
	return first.mostly(first.moments) && !s.column(1).mostly(s.column(1).moments) || s.column(1).filled == len(rows) && s.leadsWithLabel([]int{0, 1})
}

// checkWords looks at the names that td would give.
func checkWords(rows []Row, given Given) *Refusal {
	all, torn, features, ended, counted, priced := 0, 0, 0, 0, 0, 0
	for _, r := range rows {
		for _, word := range r.cells {
			if all++; word[0] > '9' || !IsInteger(word) {
				if strings.ContainsAny(word, "[]{}()") && isTorn(word) || strings.Contains(word, "://") {
					torn++
				} else if word[0] <= '9' && strings.Contains(word, ":") && featureWord().MatchString(word) {
					features++
				}
			}
		}
		last := r.cells[r.filled-1]
		if slices.Contains(r.cells, "-1") && (last == "-2" || last == "-1" || slices.Contains(r.cells, "-2")) {
			ended++
		}
		if r.filled > 1 && values.IsNumber(last) && !slices.ContainsFunc(r.cells[:r.filled-1], values.IsNumber) {
			if counted++; !IsInteger(last) {
				priced++
			}
		}
	}
	spaced := Flags{Layout: Basket, Delimiter: "space"}
	switch {
	case 10*ended >= 9*len(rows) && !slices.Contains(given.Missing, "-1"):
		return SequenceRefusal()
	case 2*features > all:
		return refuse("most words are of the form number:value, as in LIBSVM's files", asTD)
	case torn > 1 && 8*torn > all:
		return refuse("many words have halves of brackets, as a program or a log does", asTD)
	case counted == len(rows) && len(rows) > 2:
		weighed, dropped := spaced, spaced
		weighed.Weight, dropped.Drop = Last, []string{Last}
		choices := []Choice{{Flags: weighed, Meaning: "it says how often the basket occurred"}, {Flags: dropped, Meaning: "it is no item"}, asTD}
		if rows[0].filled == 2 {
			choices = append(choices, Choice{Flags: Flags{ID: []string{"1"}, Item: []string{"2"}}, Meaning: "each line is a transaction's id and one item"})
		}
		return refuse("every line ends with a number, after names", choices[min(priced, 1):]...)
	}
	if lead := numbersLeading(rows); lead > 0 {
		spaced.Drop = []string{"1", "2", "3"}[:lead]
		return refuse("every line starts with what looks like its number, or that of its items", Choice{Flags: spaced, Meaning: "that is no item"}, asTD)
	}
	return nil
}

// numbersLeading returns how many words at the start of each line seem to number it
// or count its items, among words that may be numbers too.
func numbersLeading(rows []Row) int {
	for at := 2; at >= 0 && len(rows) >= 10; at-- { // IBM's generator writes two ids and a count.
		if !slices.ContainsFunc(rows, func(r Row) bool { return r.At(at) != strconv.Itoa(r.filled-1-at) }) && !isRectangular(rows) {
			return at + 1
		}
	}
	firsts := cellsOf(rows, 0)
	if (len(rows) >= 5 && IsInteger(firsts[0]) && isSequence(firsts) || len(rows) >= leastNames && ascending(firsts)) && slices.ContainsFunc(rows, func(r Row) bool { return !ascending(r.cells) }) &&
		!slices.ContainsFunc(rows, func(r Row) bool { return r.filled < 2 }) {
		return 1
	}
	return 0
}

// checkSpacedColumns stops at lines of one length that look like columns with no header.
func checkSpacedColumns(rows []Row) *Refusal {
	width := rows[0].filled
	if len(rows) < 4 || width < 2 || slices.ContainsFunc(rows, func(r Row) bool { return r.filled != width }) {
		return nil
	}
	s := &Sheet{rows: rows, Body: rows, Width: width, profiles: make([]*profile, width), roles: make([]role, width), grid: &grid.Grid{}}
	long := Choice{Flags: Flags{Layout: Long, ID: []string{"1"}, Item: []string{"2"}}, Meaning: "each line is a transaction's id and one item"}
	first, second := s.column(0), s.column(1)
	if first.integers == first.filled && width > 2 && s.ascends() {
		return nil
	}
	bits := s.where(func(c int) bool { return s.column(c).numbers == len(rows) && s.isFlag(c) })
	grouped := s.inRuns(0) && first.coded() && shortRun*len(first.values) > first.filled
	switch {
	case width > 2 && len(bits) >= width-1 && (len(bits) == width || bits[0] == 1):
		return refuse("the lines hold only 0 and 1", Choice{Flags: Flags{Layout: OneHot}, Meaning: "each column is an item"}, Choice{Flags: asTD.Flags, Meaning: "0 and 1 are the items"})
	case width == 2 && first.integers == first.filled && (grouped && len(rows) >= 20 || second.numbers == 0), width == 2 && grouped && !second.coded() && second.numbers == 0:
		return refuse("every line has two words, and the first looks like an id", long, asTD)
	case width > 2 && width <= 6 && first.integers == first.filled && (grouped && len(rows) >= 20 || s.keepsKinds(s.where(s.hasValues))):
		if i := slices.IndexFunc(s.where(s.hasValues)[1:], s.isText); i >= 0 {
			long.Flags.Item = []string{strconv.Itoa(i + 2)}
		}
		return refuse("the words keep to columns, and the first looks like an id", long, asTD)
	}
	return nil
}
