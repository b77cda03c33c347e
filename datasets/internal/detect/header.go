package detect

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/words"
)

// maxTitles is how many rows may stand above a header.
const maxTitles = 60

// findHeader sets the names, if there are any, the body and the width.
func (s *Sheet) findHeader() {
	at, titles := s.headerRow(), 0
	if at >= 0 {
		titles = at
	} else if !s.grid.Records {
		titles = s.basketTitles()
	}
	if n := len(filledRows(s.Sample[:titles])); n > 0 {
		s.Skipped = append(s.Skipped, "skipped "+words.Count(n, "title row")+" ("+words.Quote(strings.Trim(strings.Join(s.Sample[0].cells, " "), " "))+")")
	}
	s.Body = s.Sample[max(at+1, titles):]
	for _, r := range s.Body {
		s.Width = max(s.Width, len(r.cells))
	}
	if at < 0 {
		return
	}
	s.Names = slices.Clone(s.Sample[at].cells)
	for c, cell := range s.Sample[at].Raw.Cells {
		if s.given.Verbatim && utf8.Valid(cell) {
			s.Names[c] = string(cell)
		}
	}
	if !s.grid.Records {
		s.skipOrange()
	}
	if isShifted(s.Names, filledRows(s.Body)) {
		s.Names = slices.Insert(s.Names, 0, "")
	}
	if s.overBaskets = s.isBasketHeader(); s.overBaskets {
		s.Names = append(s.Names, make([]string, max(s.Width-len(s.Names), 0))...)
	}
	s.Width = len(s.Names)
}

// headerRow returns the row of the sample that names the columns, or -1.
func (s *Sheet) headerRow() int {
	switch {
	case s.grid.Header:
		return 0
	case s.given.Header == "no" || s.grid.Listed:
		return -1
	}
	if named := s.namedRow(); named >= 0 {
		return named
	}
	first := 0
	if !s.grid.Records {
		first = s.afterTitles()
	}
	if s.given.Header == "yes" || isOrange(s.Sample[first:]) || s.isHeader(first) {
		return first
	}
	return -1
}

// isOrange reports whether the rows start as Orange writes a table: the names, then
// their types, then their roles.
func isOrange(rows []Row) bool {
	among := func(r Row, list string) bool {
		return !slices.ContainsFunc(r.cells, func(cell string) bool { return !strings.Contains(list, "|"+cell+"|") })
	}
	if len(rows) < 4 || rows[1].filled < 2 || len(rows[1].cells) != len(rows[0].cells) || !among(rows[2], "||class|meta|ignore|weight|c|m|i|w|") {
		return false
	}
	const types = "|d|c|s|t|discrete|continuous|string|text|time|"
	declares := func(cell string) bool { return strings.Contains(types, "|"+cell+"|") || strings.Contains(cell, " ") }
	return !slices.ContainsFunc(rows[1].cells, func(cell string) bool { return !declares(cell) }) &&
		!among(rows[0], types) && (rows[2].filled > 0 && !among(rows[2], "||c|m|i|w|") || among(rows[1], types) && !among(rows[3], types+"|"))
}

func (s *Sheet) skipOrange() {
	if !isOrange(s.Sample[len(s.Sample)-len(s.Body)-1:]) {
		return
	}
	for c, role := range s.Body[1].cells {
		if role != "" && role[0] != 'c' {
			s.remarks = append(s.remarks, c)
		}
	}
	s.Body, s.Skipped = s.Body[2:], append(s.Skipped, "skipped Orange's rows of types and roles")
}

// isShifted reports whether each row has a name of its own in front, which the
// header lacks, as R writes tables.
func isShifted(header []string, rows []Row) bool {
	differs := func(r Row) bool { return len(r.cells) != len(header)+1 || r.cells[len(header)] == "" }
	return len(rows) > 1 && len(header) > 1 && header[0] != "" && !slices.ContainsFunc(rows, differs) && profileOf(rows, 0).unique()
}

// namedRow returns the first row that holds the column names in the options, or
// those of a known export, or -1.
func (s *Sheet) namedRow() int {
	names := slices.Concat(s.given.ID, s.given.Item, s.given.Columns, s.given.Drop, s.given.Named)
	names = append(names, strings.Split(strings.Join(slices.Concat(s.given.Columns, s.given.Drop), ","), ",")...)
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" || IsInteger(name) })
	best, most := -1, 0
	for i, r := range s.Sample[:min(len(s.Sample), maxTitles)] {
		if findExport(r.cells) != nil {
			return i
		}
		found := 0
		for _, name := range names {
			if indexOf(r.cells, values.Clean(name)) >= 0 {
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
func (s *Sheet) afterTitles() int {
	widest := 0
	for _, r := range s.Sample {
		widest = max(widest, r.filled)
	}
	top := s.Sample[:min(len(s.Sample)-1, maxTitles)]
	for i, r := range top {
		sparse := r.filled < widest && (r.filled <= 1 || 2*r.filled <= widest || r.beforeGap)
		if !sparse || namesColumns(r.cells) || widest == 2 && r.At(0) == "" && r.filled > 0 {
			return i
		}
	}
	return 0
}

// basketTitles returns how many rows stand above data that has no header. Only
// a blank row beneath tells a title from a small basket of rare items.
func (s *Sheet) basketTitles() int {
	if s.given.Header != "no" && marksWithNames(s.Sample) {
		return 1
	}
	gaps := 0
	for _, r := range s.Sample[:len(s.Sample)-1] {
		if r.beforeGap && r.filled > 0 {
			gaps++
		}
	}
	for i, r := range s.Sample[:min(len(s.Sample)-1, 5)] {
		if gaps != 1 || r.filled > 2 || !strings.Contains(strings.Join(r.cells[:r.filled], " "), " ") || s.recurs(i) {
			break
		}
		if r.beforeGap {
			return i + 1
		}
	}
	return 0
}

// marksWithNames reports whether the rows mark an item by repeating the name that the
// first row has in its column. Baskets would have no gaps between their items.
func marksWithNames(rows []Row) bool {
	gaps := false
	for _, r := range rows[1:] {
		for c, cell := range r.cells {
			if cell != "" && cell != rows[0].At(c) {
				return false
			}
			gaps = gaps || cell != "" && c >= r.filled
		}
	}
	return gaps && rows[0].filled == len(rows[0].cells) && rows[0].filled > 3 && !slices.ContainsFunc(rows[1:], func(r Row) bool { return r.filled == rows[0].filled })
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
	_, known := numberedColumns(cells)
	return known
}

// numberedColumns returns the longest series of names such as Item1, Item2, and
// whether it is one that items go under: named for them, or by a program's default.
func numberedColumns(names []string) (columns []int, known bool) {
	series, order := map[string][]int{}, []string{}
	next := map[string]int{}
	for c, name := range names {
		prefix, n, ok := numbered(name)
		if _, begun := next[prefix]; ok && !begun && n <= 1 {
			order = append(order, prefix)
		} else if !ok || !begun || n != next[prefix] {
			continue
		}
		series[prefix], next[prefix] = append(series[prefix], c), n+1
	}
	for _, prefix := range order {
		run := series[prefix]
		if len(run) < 2 {
			continue
		}
		toEnd := run[0]+len(run) == len(names)
		switch strings.ToLower(strings.TrimRight(prefix, " _.-#")) {
		case "v", "x", "col", "column", "unnamed:", "_c":
			known = toEnd && run[0] < 3
		case "":
			known = toEnd && !slices.ContainsFunc(names[:run[0]], func(name string) bool {
				return name != "" && roleOf(name) == other && !strings.HasPrefix(name, "Unnamed")
			})
		default:
			known = roleOf(prefix) == itemName
		}
		if known {
			return run, true
		} else if len(run) > len(columns) {
			columns = run
		}
	}
	return columns, false
}

// recurs reports whether a cell of row i comes again below it, other than in a
// copy of the whole row.
func (s *Sheet) recurs(i int) bool {
	names := map[string]bool{}
	for _, cell := range s.Sample[i].cells {
		names[cell] = cell != ""
	}
	for _, r := range s.Sample[i+1:] {
		if slices.ContainsFunc(r.cells, func(cell string) bool { return names[cell] }) && (r.filled == 1 || !slices.Equal(r.cells, s.Sample[i].cells)) {
			return true
		}
	}
	return false
}

// isHeader weighs the evidence that row i names the columns.
func (s *Sheet) isHeader(i int) bool {
	row, below := s.Sample[i], filledRows(s.Sample[i+1:])
	if len(below) == 0 {
		return namesColumns(row.cells) && !IsInteger(row.At(0))
	}
	if isShifted(row.cells, below) {
		row.cells = slices.Insert(slices.Clone(row.cells), 0, "")
	}
	contrast, allFlags, wider, known := false, true, false, false
	for c, cell := range row.cells {
		p := profileOf(below[:min(len(below), 200)], c)
		_, flag := Presence(cell)
		plain := !flag && !values.IsBlank(cell) && !isMoment(cell)
		padded := c > 0 && p.values["0"] > 0 && p.values["0"] == p.numbers // Zeros, but no other number, may fill up baskets.
		contrast = contrast || plain && !padded && (p.typed() || p.mostly(p.marks) && p.numbers > 0 || p.mostly(p.lists) && !strings.ContainsAny(cell, "[{(")) && (p.filled > 1 || len(below) == 1) && p.values[cell] <= 1
		allFlags = allFlags && (p.flags == p.filled || c == 0 && cell == "")
		known = known || roleOf(cell).isID() || roleOf(cell) == itemName
	}
	for _, r := range below {
		wider = wider || r.filled > len(row.cells)+1
	}
	rowFlags := profileOf([]Row{row}, 0).flags > 0 && !isSequence(row.cells) || len(row.cells) < 3 && IsInteger(row.At(0))
	switch fresh := !s.recurs(i); {
	case s.given.Layout == Table:
		return true
	case s.given.Layout == OneHot && headsMatrix(row, below):
		return true
	case s.given.Layout == OneHot || allFlags && s.given.Layout == "":
		return !rowFlags && (fresh || !wider && len(row.cells) > 2 || s.given.Layout == OneHot) || contrast
	case s.given.Layout != Basket && !wider && headsMatrix(row, below):
		return true
	case row.At(0) == "" && row.At(1) == "0" && isNumberedHeader(row.cells): // A data frame, with its index.
		return true
	case namesColumns(row.cells) && fresh:
		// A bare 0,1,2 may be a basket of numbered items, unless the others are names.
		return !isSequence(row.cells) || !IsInteger(row.At(0)) || !profileOf(below, 0).typed() || row.At(0) == "0" && len(below) >= 20 && isRectangular(s.Sample[i:])
	case known && fresh && row.filled == 1 && i == 0 && (roleOf(row.At(0)) == itemName || len(row.cells) == 2 && roleOf(row.At(1)) == itemName):
		return true
	case fresh && numbersOwnWord(row.cells, below):
		return true
	case wider || s.given.Layout == Basket && !known:
		return false
	case contrast && (s.grid.Padded || isRectangular(below) || known):
		return fresh || row.filled > 2
	case known && fresh:
		return row.filled > 1 && (s.grid.Padded || isRectangular(s.Sample[i:]))
	}
	return len(below) >= 10 && s.given.Layout != Basket && row.filled >= len(row.cells)-1 && !s.recurs(i) && hasColumns(below, len(row.cells)) && !startsCodes(row, below)
}

// startsCodes reports whether a row's first cell is a code like those below it: A-1 over A-2.
func startsCodes(row Row, below []Row) bool {
	own, _, ok := numbered(row.At(0))
	next, _, _ := numbered(below[0].At(0))
	return ok && own == next && profileOf(below, 0).coded()
}

// headsMatrix reports whether a row stands over the cells of a matrix, although it
// may hold numbers: most columns below are flags and it has none, or they are
// amounts and it leaves the corner empty.
func headsMatrix(row Row, below []Row) bool {
	below, flags, amounts := below[:min(len(below), 200)], 0, 0
	for c, cell := range row.cells {
		p := profileOf(below, c)
		if kind, _ := markOf(cell); cell == "" || kind == bit || kind == answer || p.values[cell] > 0 || p.filled == 0 {
			continue
		}
		if p.flags == p.filled && p.absents < p.filled {
			flags++
		}
		if p.marks == p.filled && p.absents > 0 {
			amounts++
		}
	}
	width := len(row.cells)
	return len(below) > 2 && (flags > 1 && 2*flags > width || row.At(0) == "" && row.filled == width-1 && amounts > 1 && 2*amounts >= width)
}

// numbersOwnWord reports whether most cells count up after a word that no cell
// below has, as Drug1, Drug2 and Drug3 do.
func numbersOwnWord(cells []string, below []Row) bool {
	series, _ := numberedColumns(cells)
	if len(series) < 2 || 2*len(series) < len(cells) {
		return false
	}
	prefix, _, _ := numbered(cells[series[0]])
	return len(prefix) > 1 && !slices.ContainsFunc(below, func(r Row) bool {
		return slices.ContainsFunc(r.cells, func(cell string) bool { return strings.HasPrefix(cell, prefix) })
	})
}

// isRectangular reports whether nearly all rows have as many cells as the first.
func isRectangular(rows []Row) bool {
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
func hasColumns(rows []Row, width int) bool {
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
func (s *Sheet) isBasketHeader() bool {
	if isNumberedHeader(s.Names) || len(s.Names) == 1 || s.given.Layout == Basket && !s.chosen() {
		return true
	}
	if s.chosen() {
		return false
	}
	last := len(s.Names) - 1
	for last > 0 && s.Names[last] == "" {
		last--
	}
	if last < 0 || last > 2 || roleOf(s.Names[last]) != itemName {
		return false
	}
	// One row that is too wide is a fault. Baskets run on often.
	wider := 0
	for _, r := range s.Body {
		if slices.ContainsFunc(r.cells[min(last+1, len(r.cells)):], func(cell string) bool { return cell != "" }) {
			wider++
		}
	}
	return wider > 0 && (last == 0 || profileOf(s.Body, 0).unique() && s.Names[0] != "" || 3*wider > len(s.Body) && len(s.Body) > 3)
}
