package datasets

import (
	"slices"
	"strings"

	"github.com/taut/taut/internal/words"
)

// maxTitles is how many rows may stand above a header.
const maxTitles = 30

// A profile sums up one column of the sample.
type profile struct {
	values                                   map[string]int
	filled, numbers, moments, flags, absents int // absents are zeros, "no"s and the like
	negative                                 bool
}

func profileOf(rows []sampled, column int) *profile {
	p := &profile{values: map[string]int{}}
	for i := range rows {
		if cell := rows[i].at(column); !isBlank(cell) {
			p.values[cell]++
			p.filled++
		}
	}
	for cell, n := range p.values {
		x, number := parseNumber(cell)
		present, flag := parseFlag(cell)
		p.negative = p.negative || x < 0
		if number {
			p.numbers += n
		} else if isMoment(cell) {
			p.moments += n
		}
		if flag && (!number || x == 0 || x == 1) {
			p.flags += n
		}
		if flag && !present {
			p.absents += n
		}
	}
	return p
}

func (p *profile) unique() bool { return len(p.values) == p.filled }

// typed reports whether the column holds numbers, dates or truth values.
func (p *profile) typed() bool {
	return p.filled > 0 && 10*max(p.numbers, p.moments, p.flags) >= 9*p.filled
}

func (s *sheet) column(c int) *profile {
	if s.profiles == nil {
		s.profiles = make([]*profile, s.width)
	}
	if s.profiles[c] == nil {
		s.profiles[c] = profileOf(s.body, c)
	}
	return s.profiles[c]
}

// filledRows leaves out the rows of empty cells. The result may be rows itself.
func filledRows(rows []sampled) []sampled {
	empty := func(r sampled) bool { return r.filled == 0 }
	if !slices.ContainsFunc(rows, empty) {
		return rows
	}
	return slices.DeleteFunc(slices.Clone(rows), empty)
}

// findHeader sets the header, if there is one, the body and the width.
func (s *sheet) findHeader() {
	at := -1
	switch first := s.afterTitles(); {
	case s.Header:
		at = 0
	case s.opts.Header == "no":
	case s.namedRow() >= 0:
		at = s.namedRow()
	case s.opts.Header == "yes" || s.isHeader(first):
		at = first
	}
	titles := at
	if at < 0 {
		titles = s.basketTitles()
	}
	if n := len(filledRows(s.sample[:titles])); n > 0 {
		s.note("skipped " + words.Count(n, "title row") + " (" + words.Quote(strings.Trim(strings.Join(s.sample[0].cells, " "), " ")) + ")")
	}
	s.body = s.sample[max(at+1, titles):]
	for _, r := range s.body {
		s.width = max(s.width, len(r.cells))
	}
	if at < 0 {
		return
	}
	for _, cell := range s.sample[at].raw.Cells {
		s.header = append(s.header, s.names.clean(string(cell)))
	}
	if isShifted(s.header, filledRows(s.body)) {
		s.header = slices.Insert(s.header, 0, "")
	}
	if s.overBaskets = s.isBasketHeader(); s.overBaskets {
		s.header = append(s.header, make([]string, max(s.width-len(s.header), 0))...)
	}
	s.width = len(s.header)
}

// isShifted reports whether each row has a name of its own in front, which the
// header lacks, as R writes tables.
func isShifted(header []string, rows []sampled) bool {
	differs := func(r sampled) bool { return len(r.cells) != len(header)+1 || r.cells[len(header)] == "" }
	return len(rows) > 1 && len(header) > 1 && header[0] != "" && !slices.ContainsFunc(rows, differs) && profileOf(rows, 0).unique()
}

// namedRow returns the first row that holds the column names in the options, or
// those of a NOW export, or -1.
func (s *sheet) namedRow() int {
	names := slices.Concat(s.opts.ID, s.opts.Item, s.opts.Columns, s.opts.Drop)
	names = append(names, strings.Split(strings.Join(slices.Concat(s.opts.Columns, s.opts.Drop), ","), ",")...)
	names = append(names, s.where.Subjects()...)
	for _, c := range s.besides() {
		names = append(names, c.name, baseName(c.name))
	}
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" || isInteger(name) })
	best, most := -1, 0
	for i, r := range s.sample[:min(len(s.sample), maxTitles)] {
		if isNOW(r.cells) {
			return i
		}
		found := 0
		for _, name := range names {
			if indexOf(r.cells, clean(name)) >= 0 {
				found++
			}
		}
		if found > most {
			best, most = i, found
		}
	}
	return best
}

// afterTitles returns the first row that could be a header. Titles are the
// sparse rows at the top: those above a blank row, or with a single cell.
func (s *sheet) afterTitles() int {
	widest := 0
	for _, r := range s.sample {
		widest = max(widest, r.filled)
	}
	top := s.sample[:min(len(s.sample)-1, maxTitles)]
	for i, r := range top {
		sparse := r.filled < widest && (r.filled <= 1 || 2*r.filled <= widest || r.beforeGap)
		if !sparse || namesColumns(r.cells) || widest == 2 && r.at(0) == "" && r.filled > 0 {
			return i
		}
	}
	return 0
}

// basketTitles returns how many rows stand above data that has no header. Only
// a blank row beneath tells a title from a small basket of rare items.
func (s *sheet) basketTitles() int {
	gaps := 0
	for _, r := range s.sample[:len(s.sample)-1] {
		if r.beforeGap && r.filled > 0 {
			gaps++
		}
	}
	for i, r := range s.sample[:min(len(s.sample)-1, 5)] {
		if gaps != 1 || r.filled > 2 || !strings.Contains(strings.Join(r.cells[:r.filled], " "), " ") || s.recurs(i) {
			break
		}
		if r.beforeGap {
			return i + 1
		}
	}
	return 0
}

// namesColumns reports whether the cells are known names for ids and items, or
// are numbered like Item1, Item2.
func namesColumns(cells []string) bool {
	id, item := false, false
	for _, cell := range cells {
		role := roleOf(cell)
		id, item = id || role.isID(), item || role == itemName
	}
	return id && item || isNumberedHeader(cells)
}

func isNumberedHeader(cells []string) bool {
	for skip := range min(len(cells), 3) {
		if rest := cells[skip:]; isSequence(rest) {
			prefix, _, _ := numbered(rest[0])
			switch strings.ToLower(strings.TrimRight(prefix, " _.-#")) {
			case "item", "product", "article", "v", "x", "col", "column", "unnamed:", "_c":
				return true
			case "":
				return skip == 0 || cells[0] == "" || roleOf(cells[0]).isID()
			}
		}
	}
	return false
}

// recurs reports whether a cell of row i comes again below it, other than in a
// copy of the whole row.
func (s *sheet) recurs(i int) bool {
	names := map[string]bool{}
	for _, cell := range s.sample[i].cells {
		names[cell] = cell != ""
	}
	for _, r := range s.sample[i+1:] {
		if slices.ContainsFunc(r.cells, func(cell string) bool { return names[cell] }) && (r.filled == 1 || !slices.Equal(r.cells, s.sample[i].cells)) {
			return true
		}
	}
	return false
}

// isHeader weighs the evidence that row i names the columns.
func (s *sheet) isHeader(i int) bool {
	row, below := s.sample[i], filledRows(s.sample[i+1:])
	if len(below) == 0 {
		return namesColumns(row.cells) && !isInteger(row.at(0))
	}
	if isShifted(row.cells, below) {
		row.cells = slices.Insert(slices.Clone(row.cells), 0, "")
	}
	contrast, allFlags, wider, known := false, true, false, false
	for c, cell := range row.cells {
		p := profileOf(below[:min(len(below), 200)], c)
		_, flag := parseFlag(cell)
		plain := !flag && !isMoment(cell)
		padded := c > 0 && p.values["0"] > 0 && p.values["0"] == p.numbers // Zeros, but no other number, may fill up baskets.
		contrast = contrast || plain && !padded && p.typed() && (p.filled > 1 || len(below) == 1) && p.values[cell] <= 1
		allFlags = allFlags && (p.flags == p.filled || c == 0 && cell == "")
		known = known || roleOf(cell).isID() || roleOf(cell) == itemName
	}
	for _, r := range below {
		wider = wider || r.filled > len(row.cells)+1
	}
	rowFlags := profileOf([]sampled{row}, 0).flags > 0 && !isSequence(row.cells) || len(row.cells) < 3 && isInteger(row.at(0))
	switch fresh := !s.recurs(i); {
	case s.opts.Layout == Table:
		return true
	case s.opts.Layout == OneHot || allFlags && s.opts.Layout == "":
		return !rowFlags && (fresh || !wider && len(row.cells) > 2 || s.opts.Layout == OneHot) || contrast
	case row.at(0) == "" && row.at(1) == "0" && isNumberedHeader(row.cells): // A data frame, with its index.
		return true
	case namesColumns(row.cells) && fresh:
		// A bare 0,1,2 may be a basket of numbered items, unless the others are names.
		return !isSequence(row.cells) || !isInteger(row.at(0)) || !profileOf(below, 0).typed() || row.at(0) == "0" && len(below) >= 20 && isRectangular(s.sample[i:])
	case known && fresh && row.filled == 1 && i == 0 && roleOf(row.at(0)) == itemName:
		return true
	case wider || s.opts.Layout == Basket && !known:
		return false
	case contrast && (s.Padded || isRectangular(below) || known):
		return fresh || row.filled > 2
	case known && fresh:
		return row.filled > 1 && (s.Padded || isRectangular(s.sample[i:]))
	}
	return len(below) >= 10 && s.opts.Layout != Basket && row.filled >= len(row.cells)-1 && !s.recurs(i) && hasColumns(below, len(row.cells))
}

// isRectangular reports whether nearly all rows have as many cells as the first.
func isRectangular(rows []sampled) bool {
	odd := 0
	for _, r := range rows {
		if len(r.cells) != len(rows[0].cells) {
			odd++
		}
	}
	return odd <= len(rows)/10
}

// hasColumns reports whether the rows are mostly full, and their values keep
// to their own few columns and come again, as an attribute table's do.
func hasColumns(rows []sampled, width int) bool {
	cells, repeating, places := 0, 0, map[string]int{}
	distinct := 0
	for c := range width {
		p := profileOf(rows, c)
		cells += p.filled
		distinct += len(p.values)
		if p.filled > 0 && 2*len(p.values) <= p.filled {
			repeating++
		}
		for value := range p.values {
			places[value]++
		}
	}
	ownValues := 2*distinct < 3*len(places) || distinct <= 6*width
	return width > 1 && 10*cells >= 7*width*len(rows) && 2*repeating >= width && ownValues
}

// isBasketHeader reports whether the header stands over baskets: it numbers its
// columns, or it names an id and items and the rows run on past it.
func (s *sheet) isBasketHeader() bool {
	if isNumberedHeader(s.header) || len(s.header) == 1 || s.opts.Layout == Basket {
		return true
	}
	named := slices.DeleteFunc(slices.Clone(s.header), func(name string) bool { return name == "" })
	if len(named) == 0 || len(named) > 2 || roleOf(named[len(named)-1]) != itemName || s.header[len(named)-1] == "" {
		return false
	}
	runsOn := slices.ContainsFunc(s.body, func(r sampled) bool { return r.filled > len(named) })
	return runsOn && (len(named) == 1 || profileOf(s.body, 0).unique())
}
