package detect

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/datasets/internal/values"
)

// isFull reports whether every row fills every column, be it only with NA.
func (s *Sheet) isFull() bool {
	return s.Width >= 2 && len(s.rows) >= 3 && !slices.ContainsFunc(s.rows, func(r Row) bool { return r.filled != s.Width })
}

// hasColumns reports whether rows with no header keep to columns. Baskets are padded
// at their end, so gaps before a full last column show columns too.
func (s *Sheet) hasColumns() bool {
	return s.isFull() && s.padding() == "" || s.Width > 3 && len(s.rows) >= 20 && s.column(s.Width-1).filled == len(s.rows) && s.padding() == "" ||
		s.Width == 2 && (len(s.ids) > 0 || 10*s.column(1).filled >= 9*len(s.rows) && len(s.rows) >= 10 && s.column(0).coded() && s.isText(1) && !s.column(1).coded())
}

// isPadded reports whether every row has its empty cells at the end.
func (s *Sheet) isPadded() bool {
	return !slices.ContainsFunc(s.Body, func(r Row) bool {
		return slices.Contains(r.cells[:r.filled], "") || slices.Contains(r.cells[min(1, len(r.cells)):], "0")
	})
}

// baskets returns the reading of cells as items, and those that its doubts suggest.
func (s *Sheet) baskets() []*candidate {
	c := s.propose(Basket, "each row is a transaction, and each cell an item")
	c.Item = s.where(func(at int) bool { return !s.unused[at] })
	c.RunsOn = (s.Names == nil || s.overBaskets) && !s.chosen()
	c.CutLast = s.MeansLast(s.given.Weight) || slices.ContainsFunc(s.given.Drop, s.MeansLast)
	if s.grid.Listed {
		return []*candidate{c}
	}
	if lists := only(c.Item, s.holdsLists); len(lists) > 0 && (s.Names != nil || s.Width <= 2 || s.chosen()) {
		return s.listReadings(c, lists)
	}
	if s.Names == nil {
		c.note("no header")
		if !s.hasColumns() {
			c.favour("the rows differ in length, and none names columns")
		} else {
			c.favour("no row names columns")
		}
		if first := len(s.Sample) - len(s.Body); len(s.Body) > 1 && !s.recurs(first) && !s.grid.Records {
			c.Warnings = checkFirst(s.Body[0].At(0))
		}
	} else if s.underHeader(c); len(c.pro) == 0 && !c.declared {
		c.object("the header names columns that keep their own values")
		return []*candidate{c}
	}
	if s.given.Verbatim {
		return []*candidate{c}
	}
	s.trimEnds(c)
	if c.Padding = s.padding(); c.Padding != "" {
		c.Warnings = append(c.Warnings, fmt.Sprintf("%q fills up the rows, and was read as padding where it ends one", c.Padding))
	}
	if c.declared {
		return []*candidate{c}
	}
	return append(s.checkBaskets(c), c)
}

// likeliestLists returns the columns of lists that are named for items or hold names, or else all.
func (s *Sheet) likeliestLists(lists []int) []int {
	names := func(c int) bool {
		return c >= len(s.grid.Columns) || s.grid.Columns[c].Kind <= grid.Nominal
	}
	for _, likely := range []func(int) bool{func(c int) bool { return s.roles[c] == itemName }, names} {
		if found := only(lists, likely); len(found) > 0 {
			lists = found
		}
	}
	return lists
}

// listReadings returns the readings of rows that have their items in one cell.
func (s *Sheet) listReadings(c *candidate, lists []int) []*candidate {
	if !s.chosen() {
		if c.Item = s.likeliestLists(lists); len(c.Item) > 1 {
			var offers []*candidate
			for _, at := range c.Item {
				offers = append(offers, offer(Flags{Item: s.refer(at)}, "that column lists the items", "several columns hold lists"))
			}
			return offers
		}
		c.note("items from the list column %s", s.Name(c.Item[0]))
	}
	c.favour("%s holds lists", s.say(c.Item[0]))
	c.Bracketed, c.RunsOn = s.given.Split == "" && !s.IsList(lists[0]), false
	if slices.ContainsFunc(s.longs(), func(long *candidate) bool {
		return long.fits() && (len(s.ids) > 0 || s.roles[long.ID[0]] == basketID && s.repeats(long.ID[0]))
	}) {
		c.object("an id joins rows")
	}
	return []*candidate{c}
}

// underHeader finds the evidence for baskets where a row names the columns.
func (s *Sheet) underHeader(c *candidate) {
	series, known := numberedColumns(s.Names)
	data, m := s.data(), s.measureMatrix()
	switch {
	case s.overBaskets && m.likely && (all(m.cells, s.isFlag) || m.absent > 0 && !s.isPadded()):
		c.object("%s", m.evidence)
	case known:
		c.favour("the header numbers its columns")
	case s.overBaskets && !c.declared:
		c.favour("the header names only the items")
	case s.given.Split != "" && len(data) == 1:
		c.favour("--split cuts the one column of data")
		c.Item = data
	case len(series) > 0 && s.valuesMove(series):
		known = true
		c.favour("the header numbers its columns, and values move between them")
	case len(series) > 0 && s.padding() != "" && !c.declared:
		c.favour("the header numbers its columns, and the rows are padded")
		c.object("the header numbers its columns, but values keep to them")
	case s.valuesMove(data):
		c.favour("values move between the columns")
		c.object("the header names columns, but values move between them as in a list")
	}
	if !s.grid.Header {
		c.note("skipped the header")
	}
	if s.chosen() {
		return
	}
	beside := only(c.Item, func(at int) bool {
		if known && s.Names[at] != "" {
			_, within := slices.BinarySearch(series, at)
			return !within
		}
		return s.isIndex(at) || s.Width > 1 && (at == 0 && s.isLabel(at) && s.Names[0] != "" || s.roles[at].isID() || s.isDated(at))
	})
	if len(beside) > 0 && len(beside) < len(c.Item) {
		c.Item = only(c.Item, func(at int) bool { return !slices.Contains(beside, at) })
		c.RunsOn = c.RunsOn && beside[len(beside)-1] < c.Item[len(c.Item)-1]
		c.note("left out %s, beside the items", s.join(beside, ", "))
	}
}

// valuesMove reports whether the columns are places in a list: rows fill them from
// the left, some not all, and names turn up in several columns but once in a row.
func (s *Sheet) valuesMove(columns []int) bool {
	if len(columns) < 2 || !s.isText(columns[0]) && !s.column(columns[0]).coded() {
		return false
	}
	homes, moved, short := map[string]int{}, map[string]bool{}, 0
	for i := range s.rows {
		inRow, ended := map[string]bool{}, false
		for _, c := range columns {
			cell := s.rows[i].At(c)
			if values.IsBlank(cell) {
				ended = true
				continue
			} else if ended || inRow[cell] || cell == "0" {
				return false
			}
			if home, seen := homes[cell]; seen && home != c {
				moved[cell] = true
			}
			inRow[cell], homes[cell] = true, c
		}
		if ended {
			short++
		}
	}
	// Under Drug1, Drug2 and so on, a few that move are enough if most rows end early.
	series, _ := numberedColumns(s.Names)
	often := 3*len(moved) >= len(homes) || slices.Equal(series, columns) && 2*short >= len(s.rows)
	return 10*short >= len(s.rows) && often && len(moved) > 0 && len(homes) > 2
}

// trimEnds leaves out what leads or ends every basket and is no item: its number,
// its date or its price.
func (s *Sheet) trimEnds(c *candidate) {
	for !s.chosen() && len(c.Item) > 1 && c.Item[0] < 4 {
		first, next := s.column(c.Item[0]), s.column(c.Item[1])
		switch {
		case first.filled < len(s.rows) || len(s.rows) < 2:
		case first.mostly(first.moments) && (!next.mostly(next.moments) || len(c.Item) > 2 && !s.isDated(c.Item[2])), first.fractional() && s.isText(c.Item[1]):
			c.note("left out %s, which holds a date or an amount for each row", s.say(c.Item[0]))
			c.Item = c.Item[1:]
			continue
		case s.leadsWithLabel(c.Item):
			c.note("the %s column numbers or names the rows, or counts their items, and is left out", []string{"first", "second", "third", "fourth"}[c.Item[0]])
			c.Item = c.Item[1:]
			continue
		}
		break
	}
	if last, rest := s.lastCells(c); !c.CutLast && c.RunsOn && last.filled == len(s.rows) && (last.fractional() || last.mostly(last.moments)) && rest.filled >= last.filled && 10*(rest.numbers+rest.moments) <= rest.filled {
		c.CutLast = true
		c.note("left out the last cell of each row, which is a date or an amount")
	}
}

// lastCells profiles the last of each row's items, and all the others.
func (s *Sheet) lastCells(c *candidate) (last, rest *profile) {
	last, rest = &profile{values: map[string]int{}}, &profile{values: map[string]int{}}
	for _, r := range s.rows {
		to := last
		for _, at := range slices.Backward(c.Item) {
			if cell := r.At(at); cell != "" && cell != c.Padding {
				to.add(cell)
				to = rest
			}
		}
	}
	return last.sum(), rest.sum()
}

// leadsWithLabel reports whether the first of the columns has each row's id, or its number of items.
func (s *Sheet) leadsWithLabel(columns []int) bool {
	at, p := columns[0], s.column(columns[0])
	firsts, counts, numbersElsewhere := cellsOf(s.rows, at), true, false
	elsewhere, occurrences := map[string]bool{}, 0
	for _, r := range s.rows {
		counts = counts && r.At(at) == strconv.Itoa(r.filled-1-at)
		numbersElsewhere = numbersElsewhere || IsInteger(r.At(columns[1]))
		for c := at + 1; c < len(r.cells) && p.unique(); c++ {
			if r.cells[c] != "" {
				elsewhere[r.cells[c]], occurrences = true, occurrences+1
			}
		}
	}
	recurs := slices.ContainsFunc(firsts, func(cell string) bool { return elsewhere[cell] })
	shared := len(s.rows) >= leastNames && 3*len(elsewhere) <= 2*occurrences
	switch {
	case counts:
		return !numbersElsewhere || len(s.rows) >= 10
	case !p.unique():
		return false
	case p.coded() && IsInteger(firsts[0]) && numbersElsewhere:
		return len(s.rows) >= 5 && isSequence(firsts) || len(s.rows) >= 100 || len(s.rows) >= leastNames && !recurs && ascending(firsts) && !s.ascends()
	case recurs:
		return len(s.rows) >= 5 && IsInteger(firsts[0]) && isSequence(firsts)
	case p.coded():
		own, _, _ := numbered(firsts[0])
		next, _, coded := numbered(s.rows[0].At(columns[1]))
		return !coded || own != next || len(s.rows) >= 20
	}
	// "Ann: tea" is a label and an item.
	glued := func(r Row) bool {
		cell := r.At(at)
		return elsewhere[strings.TrimSpace(cell[strings.LastIndexAny(cell, ":\t")+1:])]
	}
	return shared && !slices.ContainsFunc(s.rows, glued)
}

// leastNames is from how many rows it is no chance that each starts with a name of its own.
const leastNames = 8

// checkBaskets looks at the items as a person would, and returns other readings to offer.
func (s *Sheet) checkBaskets(c *candidate) []*candidate {
	if len(c.Item) == 0 {
		return nil
	}
	last, rest := s.lastCells(c)
	first, named := s.column(c.Item[0]), 10*rest.numbers <= rest.filled && rest.filled > 0
	columns := s.hasColumns() && (s.Names != nil || len(c.Item) > 1 || !s.repeats(0))
	if s.Width == 1 && s.given.Split == "" {
		if separator := s.listSeparator(0, ",;|"); separator != "" {
			c.object("the cells look like lists")
			return s.splitOffers(0, separator, nil)
		}
	}
	if i := slices.IndexFunc(c.Item, func(at int) bool { return s.column(at).torn() }); i >= 0 {
		c.object("the names in %s have halves of brackets, as pieces of a list do", s.say(c.Item[i]))
	}
	if first.unique() && s.Names == nil && len(s.rows) >= leastNames && !slices.ContainsFunc(s.rows, func(r Row) bool { return !strings.Contains(r.At(0), ":") }) && c.Item[0] == 0 {
		why := "each row starts with a name of its own and a colon"
		c.object("%s", why)
		return []*candidate{offer(Flags{Delimiter: ":", Header: "no", Item: []string{"2"}, Split: cmp.Or(s.grid.Delimiter, ",")}, "the items follow the colon", why)}
	}
	switch long := s.longs()[0]; {
	case s.Names == nil && len(long.pro) > 0 && long.ID != nil && (s.Width == 2 || s.inRuns(long.ID[0]) && len(s.rows) >= 6 && !s.ascends() || s.standsApart(long)):
		c.object("%s repeats like an id", s.say(long.ID[0]))
	case s.Names == nil && s.isFull() && s.measureMatrix().likely && (c.Padding == "" || all(s.matrix.cells, s.isFlag)):
		c.object("%s", s.matrix.evidence)
	case !c.CutLast && last.integers == len(s.rows) && len(s.rows) > 2 && named && c.RunsOn && s.given.Weight == "":
		why := "every row ends with a number, after names"
		c.object("%s", why)
		return []*candidate{offer(Flags{Layout: Basket, Weight: Last}, "it says how often the basket occurred", why), offer(Flags{Layout: Basket, Drop: []string{Last}}, "it is no item", why)}
	case !columns && len(c.Item) > 1 && first.integers == len(s.rows) && len(s.rows) > 3 && 10*(rest.numbers+last.numbers-first.numbers) <= rest.filled+last.filled-first.filled:
		why, name := "every row starts with a number, before names", s.refer(c.Item[0])
		c.object("%s", why)
		return []*candidate{offer(Flags{Layout: Basket, Drop: name}, "it is no item", why), offer(Flags{Layout: Basket, Weight: name[0]}, "it says how often the basket occurred", why)}
	case columns && (s.keepsKinds(c.Item) && !c.CutLast || c.CutLast && s.keepsValues()), columns && s.Names == nil && len(c.Item) < s.Width && slices.ContainsFunc(s.longs(), (*candidate).fits):
		c.object("the columns hold different kinds of value, and no row names them")
	case s.firstMayBeHeader():
		c.Flags.Header = "no"
		c.object("the first row may be a header or a transaction")
	case columns && len(s.rows) >= 20 && s.Width > 2 && s.Names == nil && repeatsWithinRows(s.rows):
		c.object("most rows hold one value in several columns, and no row names them")
	}
	return nil
}

// standsApart reports whether a reading's ids are codes, its items names, and its transactions like baskets.
func (s *Sheet) standsApart(long *candidate) bool {
	item := s.column(long.Item[0])
	return s.column(long.ID[0]).coded() && !item.coded() && !item.typed() && s.pairsOf(long.ID, long.Item).likeBaskets()
}

// torn reports whether many of the values have half of a pair of brackets.
func (p *profile) torn() bool {
	n := 0
	for cell, count := range p.values {
		if strings.ContainsAny(cell, "[]{}()") && isTorn(cell) {
			n += count
		}
	}
	return n > 1 && 3*n >= p.filled
}

// keepsKinds reports whether each of the columns has its own kind of value, or measures something.
func (s *Sheet) keepsKinds(columns []int) bool {
	if len(s.rows) <= 3 || len(columns) < 2 || !s.hasColumns() {
		return false
	}
	typed, stamps, fewest, most := 0, 0, len(s.rows), 0
	for _, c := range columns {
		p := s.column(c)
		if p.fractional() || s.isDated(c) {
			return true
		}
		if p.mostly(p.stamps) {
			stamps++
		}
		if fewest, most = min(fewest, len(p.values)), max(most, len(p.values)); p.typed() {
			typed++
		}
	}
	ratings := typed == len(columns) && typed <= 5 && fewest <= 10 && most >= 5*fewest && most >= 20 && !s.ascends()
	return typed > 0 && typed < len(columns) || stamps > 0 && stamps < len(columns) || ratings
}

// keepsValues reports whether no value of many rows turns up in two columns.
func (s *Sheet) keepsValues() bool {
	seen := map[string]bool{}
	for c := range s.Width {
		for value := range s.column(c).values {
			if seen[value] {
				return false
			}
			seen[value] = true
		}
	}
	return len(s.rows) >= 10 && s.Width > 2
}

// ascends reports whether the numbers of each row rise, as numbered items mostly do.
func (s *Sheet) ascends() bool {
	return !slices.ContainsFunc(s.rows, func(r Row) bool { return !ascending(r.cells[:r.filled]) })
}

func ascending(cells []string) bool {
	last := -1
	for _, cell := range cells {
		n, err := strconv.Atoi(cell)
		if err != nil || n <= last {
			return false
		}
		last = n
	}
	return true
}

// firstMayBeHeader reports whether the first of some full rows has values that never
// come again, over columns whose values do.
func (s *Sheet) firstMayBeHeader() bool {
	if s.Names != nil || s.given.Header != "" || len(s.rows) == 0 || !s.hasColumns() || s.recurs(len(s.Sample)-len(s.Body)) {
		return false
	}
	return 2*len(s.where(func(c int) bool { return !profileOf(s.rows[1:], c).unique() })) > s.Width
}

func repeatsWithinRows(rows []Row) bool {
	repeating := 0
	for _, r := range rows {
		cells := slices.DeleteFunc(slices.Clone(r.cells), func(cell string) bool { return cell == "" || IsPlaceholder(cell) })
		for len(cells) > 0 && cells[len(cells)-1] == "0" {
			cells = cells[:len(cells)-1]
		}
		if len(slices.Compact(slices.Sorted(slices.Values(cells)))) < len(cells) {
			repeating++
		}
	}
	return 10*repeating > 9*len(rows)
}

// padding returns the placeholder, such as NaN or 0, that only ever fills rows
// up to the same width, if there is one.
func (s *Sheet) padding() string {
	if s.Width < 2 || slices.ContainsFunc(s.rows, func(r Row) bool { return r.filled != s.Width }) {
		return ""
	}
	for _, last := range s.rows {
		pad := last.At(s.Width - 1)
		if !IsPlaceholder(pad) && pad != "0" && pad != "0.0" {
			continue
		}
		repeated := false
		for _, r := range s.rows {
			cells := r.cells[1:s.Width] // A row's number may be 0.
			from := slices.Index(cells, pad)
			if from >= 0 && slices.ContainsFunc(cells[from:], func(cell string) bool { return cell != pad }) {
				return ""
			}
			repeated = repeated || from >= 0 && from < len(cells)-1
		}
		if repeated || values.IsBlank(pad) && pad != "?" && (strings.EqualFold(pad, "NaN") || s.Names != nil) {
			return pad
		}
		break
	}
	return ""
}
