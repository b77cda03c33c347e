package detect

import (
	"slices"
	"strings"

	"github.com/taut/taut/datasets/internal/values"
)

// A profile sums up one column of the sample. Each number counts cells.
type profile struct {
	values                             map[string]int
	filled                             int
	numbers, integers, stamps, moments int
	marks, flags, bits, covers         int // marks say present or absent; flags say no more
	absents                            int // zeros, "no"s and the like
	lists                              int // in brackets
	negative                           bool
}

func profileOf(rows []Row, column int) *profile {
	p := &profile{values: map[string]int{}}
	for i := range rows {
		p.add(rows[i].At(column))
	}
	return p.sum()
}

func (p *profile) add(cell string) {
	if !values.IsBlank(cell) {
		p.values[cell]++
		p.filled++
	}
}

func (p *profile) sum() *profile {
	for cell, n := range p.values {
		count := func(to *int, holds bool) {
			if holds {
				*to += n
			}
		}
		whole := IsInteger(strings.TrimSuffix(cell, ".0"))
		kind, present := amount, true
		if !whole || cell[0] == '0' || len(cell) <= len("1.0") {
			kind, present = markOf(cell)
		}
		number := kind == amount || kind == bit && IsInteger(cell[:1])
		if kind == amount && !present {
			sign, _ := values.Sign(cell)
			p.negative = p.negative || sign < 0
		}
		count(&p.numbers, number)
		count(&p.integers, whole)
		count(&p.stamps, whole && isStamp(cell))
		count(&p.moments, kind == noMark && isMoment(cell))
		count(&p.marks, kind != noMark)
		count(&p.flags, kind == bit || kind == answer)
		count(&p.bits, kind == bit)
		count(&p.covers, kind == cover)
		count(&p.absents, kind != noMark && !present)
		_, list := values.List(cell)
		count(&p.lists, list && !number)
	}
	return p
}

func (p *profile) unique() bool { return len(p.values) == p.filled }

// mostly reports whether that many cells are nearly all of the column.
func (p *profile) mostly(cells int) bool { return cells > 0 && 10*cells >= 9*p.filled }

// typed reports whether the column holds numbers, dates or truth values.
func (p *profile) typed() bool { return p.mostly(max(p.numbers, p.moments, p.flags)) }

// fractional reports whether the column holds numbers, and many are not whole, as prices are.
func (p *profile) fractional() bool {
	return p.mostly(p.numbers) && 4*(p.numbers-p.integers) >= p.numbers && p.flags < p.filled
}

// coded reports whether the values are one prefix and a number: T100, T101.
func (p *profile) coded() bool {
	common, first := "", true
	for value := range p.values {
		prefix, _, ok := numbered(value)
		if !ok && !IsInteger(value) || !first && prefix != common {
			return false
		}
		common, first = prefix, false
	}
	return !first
}

// rounded returns the least value that is written as spreadsheets shorten a barcode, 4.01E+12, if any is.
func (p *profile) rounded() (least string) {
	for value := range p.values {
		if digits, power, ok := strings.Cut(value, "E+"); ok && IsInteger(power) && len(digits) < 10 && values.IsNumber(digits) && (least == "" || value < least) {
			least = value
		}
	}
	return least
}

func (s *Sheet) column(c int) *profile {
	if s.profiles[c] == nil {
		s.profiles[c] = profileOf(s.Body, c)
	}
	return s.profiles[c]
}

// Absents reports whether the sample writes an absence out in that column, as 0 or no.
func (s *Sheet) Absents(c int) bool { return s.column(c).absents > 0 }

func (s *Sheet) repeats(c int) bool { return !s.column(c).unique() }
func (s *Sheet) isText(c int) bool  { return s.column(c).filled > 0 && !s.column(c).typed() }
func (s *Sheet) isFlag(c int) bool  { return s.column(c).flags == s.column(c).filled }

// isDated reports whether a column holds dates or times.
func (s *Sheet) isDated(c int) bool {
	p := s.column(c)
	return p.mostly(p.moments) || s.roles[c] == timeStamp && p.mostly(p.stamps)
}

// holdsLists reports whether each cell of a column is plainly a list.
func (s *Sheet) holdsLists(c int) bool {
	return s.IsList(c) || !s.given.Verbatim && s.column(c).mostly(s.column(c).lists) && !s.holdsPoints(c)
}

// holdsPoints reports whether the lists are coordinates or ranges: (0.5, 2.5).
func (s *Sheet) holdsPoints(c int) bool {
	for cell := range s.column(c).values {
		parts, _ := values.List(cell)
		if slices.ContainsFunc(parts, func(part string) bool { return !values.IsNumber(part) }) || len(parts) != 2 && !strings.Contains(cell, ".") {
			return false
		}
	}
	return len(s.column(c).values) > 2
}

func cellsOf(rows []Row, column int) []string {
	cells := make([]string, len(rows))
	for i := range rows {
		cells[i] = rows[i].At(column)
	}
	return cells
}

// isIndex reports whether a column is a data frame's index, or its row names. An index
// that repeats in runs, as an exploded frame's does, is an id, and one may hold the items.
func (s *Sheet) isIndex(c int) bool {
	if s.Names == nil {
		return false
	}
	return slices.Contains(s.remarks, c) || s.isNamedAsIndex(c) && !s.inRuns(c) && (s.roles[c] != itemName || !s.repeats(c))
}

func (s *Sheet) isNamedAsIndex(c int) bool {
	if c < len(s.grid.Columns) && s.grid.Columns[c].Index {
		return true
	}
	switch name, p := strings.ToLower(s.Names[c]), s.column(c); name {
	case "":
		return c == 0 && (p.unique() || p.integers == p.filled)
	case "unnamed: 0", "unnamed: 0.1", "__index_level_0__", "...1":
		return true
	case "index", "level_0", "row", "rowid", "rownames", "row labels", "row.names", "#", "x":
		return p.unique() && p.filled >= len(s.rows) && p.flags < p.filled && (name != "x" || c == 0 && isSequence(cellsOf(s.rows, c)))
	}
	return false
}

// isLabel reports whether a column labels the rows, rather than describing them.
func (s *Sheet) isLabel(c int) bool {
	if s.Names == nil || s.IsList(c) {
		return false
	}
	switch p := s.column(c); {
	case s.isIndex(c):
		return true
	case !p.unique() || p.flags == p.filled || 2*p.filled < len(s.rows) || p.mostly(p.lists):
		return false
	case NamesID(s.Names[c]) && (s.roles[c] != itemName || c == 0 && s.Width > 2):
		return true
	case c > 0 || p.filled < 2 || p.filled < len(s.rows) || s.roles[c] == itemName && s.Width <= 2:
		return false
	default:
		return p.marks == 0 && s.Width > 2 || p.filled >= 5 && isSequence(cellsOf(s.rows, 0))
	}
}

// inRuns reports whether equal values of a column come together, and some do.
func (s *Sheet) inRuns(column int) bool {
	runs, last := 0, ""
	for i := range s.rows {
		if cell := s.rows[i].At(column); cell != last && cell != "" {
			runs, last = runs+1, cell
		}
	}
	return runs > 2 && runs == len(s.column(column).values) && s.repeats(column)
}

// sortedBy reports whether the rows of each value of a column come together, and are many.
func (s *Sheet) sortedBy(c int) bool {
	p := s.column(c)
	return shortRun*len(p.values) <= p.filled && len(slices.Compact(cellsOf(s.rows, c))) == len(p.values)
}

// listSeparator returns the character that seems to make a list of the cells of a
// column, if any. The parts of lists recur, and not always in one place, as those
// of "Paris, France" do.
func (s *Sheet) listSeparator(c int, separators string) string {
	p := s.column(c)
	if p.typed() || s.holdsLists(c) || s.given.Verbatim {
		return ""
	}
	for separator := range strings.SplitSeq(separators, "") {
		lists, parts, sizes := 0, map[string]int{}, map[int]bool{}
		places := [2]map[string]bool{{}, {}} // first, and later
		for value, n := range p.values {
			cut := strings.Split(value, separator)
			if sizes[len(cut)] = true; len(cut) > 1 {
				lists += n
			}
			for i, part := range cut {
				part = strings.Trim(part, ` '"[]{}`)
				parts[part], places[min(i, 1)][part] = parts[part]+1, true
			}
		}
		shared, moving := 0, 0
		for part, n := range parts {
			if shared += min(n-1, 1); places[0][part] && places[1][part] {
				moving++
			}
		}
		if 5*lists > p.filled && 3*shared >= len(parts) && 5*moving >= shared && moving > 0 && (len(sizes) > 1 || 2*moving >= shared) {
			return separator
		}
	}
	return ""
}

// splitOffers returns the two readings of a column whose cells may be lists.
func (s *Sheet) splitOffers(c int, separator string, ids []string) []*candidate {
	why := "the cells of " + s.say(c) + " look like lists"
	whole := Flags{ID: ids, Item: s.refer(c)}
	split := whole
	if split.Split = separator; len(ids) == 0 {
		whole.Layout = Basket
	}
	return []*candidate{offer(split, "each cell lists several items", why), offer(whole, "each cell is one item", why)}
}
