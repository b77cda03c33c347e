package datasets

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/internal/words"
)

// readBaskets reads a transaction per row, and an item per cell.
func (s *sheet) readBaskets() error {
	if err := s.use(Basket); err != nil {
		return err
	}
	unused, err := s.unused()
	if err != nil {
		return err
	}
	chosen := len(s.opts.Columns)+len(s.opts.Item) > 0
	switch lists := slices.Contains(s.Lists, true); {
	case chosen:
	case lists:
		if err := s.keepList(unused); err != nil {
			return err
		}
	case s.width > 1 && !unused[0] && s.leadsWithNumber():
		unused[0] = true
		s.note("the first column numbers the rows or their items, and is left out")
	}
	if s.header == nil {
		if s.note("no header"); len(s.body) > 1 && !s.recurs(len(s.sample)-len(s.body)) {
			s.checkFirst(s.body[0].at(0))
		}
	} else if !s.Header {
		s.note("skipped the header")
	}
	padding := s.padding()
	if s.opts.Verbatim {
		padding = ""
	}
	if padding != "" {
		s.warn(fmt.Sprintf("%q fills up the rows, and was read as padding where it ends one", padding))
	}
	return s.each(shape{ragged: true, keepEmpty: s.Lists != nil}, func(r record) error {
		cells := r.cells
		for n := len(cells); padding != "" && n > 0 && (!hasText(cells[n-1]) || string(bytes.TrimSpace(cells[n-1])) == padding); n-- {
			cells = cells[:n-1]
		}
		for c, cell := range cells {
			if len(cell) > 0 && (c < len(unused) && !unused[c] || c >= len(unused) && !chosen) {
				eachPart(cell, s.splitter(c), s.addCell)
			}
		}
		if s.rows.empty() && !s.opts.Verbatim && !slices.Contains(s.Lists, true) {
			s.tally("dropped %s with no item", false)
			return nil
		}
		return s.endRow(r)
	})
}

// keepList leaves only the list column in use, if there is just one.
func (s *sheet) keepList(unused []bool) error {
	var readings []reading
	for c := range unused {
		if unused[c] = unused[c] || !s.Lists[c]; !unused[c] {
			readings = append(readings, reading{"--item " + words.Shell(s.name(c)), "that column lists the items"})
		}
	}
	if len(readings) > 1 {
		return ambiguous("several columns hold lists", readings...)
	}
	if c := slices.Index(unused, false); c >= 0 {
		s.note("items from the list column " + s.name(c))
	}
	return nil
}

// leadsWithNumber reports whether the first cell of each row is its id, or its
// number of items.
func (s *sheet) leadsWithNumber() bool {
	rows := filledRows(s.body)
	if len(s.header) > 1 && (s.isLabel(0) || roleOf(s.header[0]).isID()) {
		return true
	}
	var firsts []string
	counts, numbersElsewhere := true, false
	for _, r := range rows {
		firsts = append(firsts, r.at(0))
		counts = counts && r.at(0) == strconv.Itoa(r.filled-1)
		numbersElsewhere = numbersElsewhere || isInteger(r.at(1))
	}
	p := s.column(0)
	switch {
	case len(rows) < 2 || p.filled < len(rows):
		return false
	case counts:
		return !numbersElsewhere || len(rows) >= 10
	case !p.unique() || !isCoded(p):
		return false
	case isInteger(firsts[0]) && numbersElsewhere:
		return len(rows) >= 5 && isSequence(firsts) || len(rows) >= 100
	}
	return !slices.ContainsFunc(rows, func(r sampled) bool {
		return slices.ContainsFunc(r.cells[1:], func(cell string) bool { return p.values[cell] > 0 })
	}) && (isInteger(firsts[0]) || len(rows) >= 20 || !isCoded(s.column(1)))
}

// padding returns the placeholder, such as NaN or 0, that only ever fills rows
// up to the same width, if there is one.
func (s *sheet) padding() string {
	rows := filledRows(s.body)
	if s.width < 2 || slices.ContainsFunc(rows, func(r sampled) bool { return r.filled != s.width }) {
		return ""
	}
	for _, last := range rows {
		pad := last.at(s.width - 1)
		if !isPlaceholder(pad) && pad != "0" && pad != "0.0" {
			continue
		}
		repeated := false
		for _, r := range rows {
			from := slices.Index(r.cells[:s.width], pad)
			if from >= 0 && slices.ContainsFunc(r.cells[from:s.width], func(cell string) bool { return cell != pad }) {
				return ""
			}
			repeated = repeated || from >= 0 && from < s.width-1
		}
		if repeated || strings.EqualFold(pad, "NaN") {
			return pad
		}
		break
	}
	return ""
}
