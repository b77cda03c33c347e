package detect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/taut/taut/internal/words"
)

// shortRun is the most rows that a value has on average, if it is to pass for an id.
const shortRun = 20

// mostLineColumns is how far to the right an id with no known name is looked for.
const mostLineColumns = 10

// longs returns a reading for each likely pair of an id and an item.
func (s *Sheet) longs() []*candidate {
	if s.given.Layout == "" && s.overBaskets && len(s.ids) == 0 || s.Width < 2 || s.Names == nil && s.given.Layout == "" && !s.hasColumns() {
		c := s.propose(Long, "")
		c.ask("no column keeps to ids, nor another to items")
		return []*candidate{c}
	}
	var all []*candidate
	for _, id := range s.idCandidates() {
		keys := [][]int{id}
		if day := s.splittingDate(id); day >= 0 {
			keys = append(keys, []int{id[0], day})
		}
		for _, key := range keys {
			for _, item := range s.itemCandidates(id) {
				if len(all) < 4*mostChoices && !slices.Contains(key, item[0]) {
					all = append(all, s.long(key, item)...)
				}
			}
		}
	}
	if len(all) == 0 {
		all = append(all, s.propose(Long, ""))
		all[0].Flags = Flags{}
		all[0].ask("no column is plainly the transaction")
	}
	return all
}

// usable returns the columns that could be a long layout's id or item.
func (s *Sheet) usable() []int {
	return s.where(func(c int) bool {
		return !s.isIndex(c) && !s.isVoid(c) && !slices.Contains(s.taken.Groups, c) && (!s.unused[c] || slices.Contains(s.ids, c) || len(s.items) > 0)
	})
}

func singly(columns []int) (sets [][]int) {
	for _, c := range columns {
		sets = append(sets, []int{c})
	}
	return sets
}

func (s *Sheet) idCandidates() [][]int {
	if len(s.ids) > 0 {
		return [][]int{s.ids}
	}
	free := s.where(func(c int) bool {
		return !slices.Contains(s.items, c) && !slices.Contains(s.taken.Groups, c) && !s.IsList(c) && (!s.isFlag(c) || s.Width <= 3) && !s.isDropped(c)
	})
	named := func(r role) []int { return only(free, func(c int) bool { return s.roles[c] == r }) }
	baskets, owners := named(basketID), named(ownerID)
	if repeating := only(baskets, s.repeats); len(repeating) > 0 {
		return singly(repeating)
	}
	if len(baskets) > 0 && (!s.Ended || len(s.items) > 0 || s.listsItems()) {
		return singly(baskets)
	}
	if repeating := only(owners, s.repeats); len(repeating) > 0 {
		if items := named(itemName); len(items) > 1 && len(s.items) == 0 { // What users tag is a transaction too.
			repeating = append(repeating, only(items, func(c int) bool { return NamesID(s.Names[c]) && s.repeats(c) })...)
		}
		return singly(append(baskets, repeating...))
	}
	usable := only(s.usable(), func(c int) bool { return slices.Contains(free, c) })
	alike := only(usable[:min(len(usable), mostLineColumns)], s.looksLikeID)
	if runs := only(alike, s.inRuns); len(runs) > 0 {
		alike = runs
	}
	if found := slices.Concat(baskets, owners); len(found) > 0 {
		return singly(append(found, only(alike, func(c int) bool { return s.roles[c] == someID && s.inRuns(c) && !s.listsItems() })...))
	} else if len(alike) > 0 && len(s.usable()) > 2 {
		return singly(alike)
	}
	usable = only(usable, func(c int) bool { return s.roles[c] != itemName })
	if len(usable) == 2 && s.Names != nil && len(alike) == 1 && alike[0] == usable[1] && s.inRuns(alike[0]) && s.column(alike[0]).coded() {
		return singly(usable) // Either may come first.
	}
	return singly(usable[:min(len(usable), 1)])
}

func (s *Sheet) isDropped(c int) bool {
	dropped, _ := s.Find("--drop", s.given.Drop...)
	return slices.Contains(dropped, c)
}

// listsItems reports whether a column in use holds several items in each cell.
func (s *Sheet) listsItems() bool {
	return s.given.Split != "" || slices.ContainsFunc(s.data(), s.holdsLists)
}

// looksLikeID reports whether a column that no known word names has the values of
// an id: many, each on a few rows, and either together or like numbers and codes.
func (s *Sheet) looksLikeID(c int) bool {
	p, r := s.column(c), s.roles[c]
	if p.unique() || s.isFlag(c) || p.fractional() || s.isDated(c) || r != other && r != someID && r != place || shortRun*len(p.values) <= p.filled {
		return false
	}
	return s.inRuns(c) || r == someID || p.coded() && p.absents == 0 && len(p.values) > 2
}

func (s *Sheet) itemCandidates(id []int) [][]int {
	if len(s.items) > 0 {
		return [][]int{s.items}
	}
	usable := only(s.usable(), func(c int) bool { return !slices.Contains(id, c) && s.hasValues(c) })
	if lists := only(usable, s.holdsLists); len(lists) > 0 {
		return singly(s.likeliestLists(lists))
	}
	named := only(usable, func(c int) bool { return s.roles[c] == itemName && (!s.isFlag(c) || s.Width <= 3) })
	if both := pick(s.Names, "genus+species", nil); both != nil && len(named) > 1 {
		return append(singly(named), both)
	} else if len(named) > 0 {
		return singly(named)
	} else if len(usable) == 1 {
		return singly(usable)
	}
	varying := only(usable, func(c int) bool { return s.pairsOf(id, []int{c}).varies })
	if texts := only(varying, s.isText); len(texts) > 0 {
		return singly(texts)
	}
	if len(varying) == 0 {
		varying = usable
	}
	return singly(only(varying, func(c int) bool {
		p := s.column(c)
		return !s.isFlag(c) && !p.fractional() && !s.isDated(c) && !p.mostly(p.stamps)
	}))
}

// pairs sums up the transactions that an id and an item would make of the sample.
type pairs struct {
	transactions, items, distinct, rows int
	varies                              bool // some transaction has several items
	uneven                              bool // they differ in size
}

// likeBaskets reports whether the transactions differ in size, seldom repeat an item, and share items.
func (p pairs) likeBaskets() bool {
	return p.uneven && p.items > 2 && 10*p.distinct >= 9*p.rows && 10*p.items <= 9*p.distinct && 4*p.distinct >= 5*p.transactions
}

func (s *Sheet) pairsOf(id, item []int) (p pairs) {
	join := func(r *Row, columns []int) (text string) {
		for _, c := range columns {
			text += r.At(c)
		}
		return text
	}
	sizes, items, seen := map[string]int{}, map[string]bool{}, map[[2]string]bool{}
	last := ""
	for i := range s.rows {
		pair := [2]string{join(&s.rows[i], id), join(&s.rows[i], item)}
		if pair[0] == "" || pair[1] == "" {
			continue
		}
		if p.rows++; !seen[pair] {
			seen[pair], items[pair[1]], last = true, true, pair[0]
			sizes[pair[0]]++
		}
	}
	if p.transactions, p.items, p.distinct = len(sizes), len(items), len(seen); !s.Ended { // The last may be cut short.
		delete(sizes, last)
	}
	least, most := p.distinct, 0
	for _, n := range sizes {
		least, most = min(least, n), max(most, n)
	}
	p.varies, p.uneven = p.distinct > p.transactions, least < most
	return p
}

// long weighs one pair of an id and an item.
func (s *Sheet) long(id, item []int) []*candidate {
	c := s.propose(Long, "the "+s.say(item...)+" values of each "+s.say(id...))
	c.ID, c.Item, c.Flags = id, item, Flags{}
	if len(s.ids) == 0 {
		c.Flags.ID = s.refer(id...)
	}
	if len(s.items) == 0 {
		c.Flags.Item = s.refer(item...)
	}
	idKnown := len(s.ids) > 0 || s.roles[id[0]].isID() || s.roles[id[0]] == itemName && NamesID(s.Names[id[0]])
	itemKnown := len(s.items) > 0 || s.roles[item[0]] == itemName || s.holdsLists(item[0])
	usable, repeats := s.usable(), s.repeats(id[0])
	switch {
	case len(s.ids) > 0 && len(s.items) > 0:
	case idKnown && itemKnown:
		c.favour("the header names an id (%s) and an item (%s)", s.say(id...), s.say(item...))
		s.checkNamed(c)
	case len(usable) == 2 || len(s.ids) > 0 && len(usable) == len(s.ids)+1:
		s.weighTwoColumns(c, idKnown)
	case repeats && (idKnown || s.looksLikeID(id[0])) || c.declared || repeats && itemKnown && len(usable) <= 3:
		c.favour("%s repeats like an id, over different values of %s", s.say(id[0]), s.say(item...))
		s.checkUnnamed(c, idKnown, itemKnown)
	default:
		c.ask("no column repeats like an id")
	}
	if !idKnown && s.holdsLists(item[0]) {
		c.object("each row lists a whole transaction")
	}
	if len(c.pro) > 0 && s.given.Layout == "" && !itemKnown && s.measureMatrix().likely {
		c.pro = nil
	}
	s.completeLong(&c.Reading)
	if len(s.items) == 0 && s.given.Split == "" && (!repeats || 2*len(s.column(id[0]).values) > len(s.rows) && !itemKnown) && (len(c.pro) > 0 || c.declared) {
		if separator := s.listSeparator(item[0], s.separators()); separator != "" {
			return s.splitOffers(item[0], separator, c.Flags.ID)
		}
	}
	return []*candidate{c}
}

// separators are those that may join a list within a cell. A space is too common
// within names to suspect, unless there is nothing else to read.
func (s *Sheet) separators() string {
	if len(s.data()) == 1 && s.Width > 1 {
		return ",;| "
	}
	return ",;|"
}

// checkNamed looks at the result of an id and an item that are known by name.
func (s *Sheet) checkNamed(c *candidate) {
	id, others := c.ID[0], only(s.data(), func(at int) bool { return !slices.Contains(c.ID, at) && !slices.Contains(c.Item, at) })
	baskets := s.withRole(basketID)
	switch anyRepeats := slices.ContainsFunc(s.withRole(basketID, ownerID), s.repeats); {
	case s.holdsLists(c.Item[0]) && len(s.ids) == 0 && (!s.repeats(id) || s.roles[id] != basketID):
		c.object("each row lists a whole transaction")
	case s.repeats(id) && s.roles[id] != basketID && len(baskets) > 0 && len(s.ids) == 0:
		c.ask("%s has another value in every row, while %s repeats", s.say(baskets[0]), s.say(id))
	case s.repeats(id):
		c.favour("%s repeats", s.say(id))
	case len(s.ids) > 0 || len(s.usable()) <= 3 || s.given.Split != "" || s.listSeparator(c.Item[0], ",;|") != "":
	case s.Ended || !anyRepeats && slices.ContainsFunc(others, s.isText) && (s.roles[id] != basketID || !s.sortedBy(c.Item[0])):
		c.object("%s has another value in every row, so each transaction would have one item", s.say(id))
	}
	if len(others) > 2 && all(others, s.isFlag) && !s.repeats(id) {
		c.object("the other columns hold only yes and no")
	}
}

func (s *Sheet) weighTwoColumns(c *candidate, idKnown bool) {
	id, item := s.column(c.ID[0]), s.column(c.Item[0])
	like := (id.typed() && !id.fractional() || id.coded()) && s.roles[c.ID[0]] < measure
	shared := false
	for value := range item.values {
		shared = shared || id.values[value] > 0
	}
	runs, names := s.inRuns(c.ID[0]), !item.typed() && !item.coded()
	switch header := s.Names != nil; {
	case c.declared || len(s.ids) > 0:
		c.favour("one column is left for the items")
	case s.isFlag(c.Item[0]) || s.isFlag(c.ID[0]) && len(id.values) > 1 && !names:
		c.ask("one of the two columns holds only yes and no")
	case id.fractional() || s.roles[c.ID[0]] >= measure:
		c.ask("%s holds amounts", s.say(c.ID...))
	case id.unique() && !header && id.coded() && names && id.filled > 1:
		c.favour("there are two columns, of ids and of names")
	case id.unique():
		c.ask("%s has another value in every row", s.say(c.ID...))
	case header && (idKnown || s.roles[c.ID[0]] == someID || !item.typed() && s.roles[c.Item[0]] == itemName):
		c.favour("there are two columns, and %s repeats", s.say(c.ID...))
	case like && names, header && !item.typed() && (like || runs && !id.typed()):
		c.favour("there are two columns, and %s repeats like an id", s.say(c.ID...))
		if p := s.pairsOf(c.ID, c.Item); header && (!p.varies || 3*p.distinct < 2*p.rows) {
			c.ask("%s repeats, but mostly with the same %s", s.say(c.ID...), s.say(c.Item...))
		} else if !runs && item.coded() && s.inRuns(c.Item[0]) {
			c.ask("%s comes in runs, as an id does, and %s does not", s.say(c.Item...), s.say(c.ID...))
		}
	case like && !item.fractional() && (!shared || runs || header && s.roles[c.Item[0]] == itemName), !header && !shared && len(s.rows) >= 10:
		c.favour("there are two columns, and the first repeats")
		if s.roles[c.Item[0]] != itemName {
			c.ask("there are two columns, and no header says that one is an id")
		}
	default:
		c.ask("neither column repeats like an id")
	}
}

// checkUnnamed looks at the result where the id or the item is known by its values alone.
func (s *Sheet) checkUnnamed(c *candidate, idKnown, itemKnown bool) {
	p := s.pairsOf(c.ID, c.Item)
	switch {
	case !idKnown && (!s.inRuns(c.ID[0]) && s.roles[c.ID[0]] != someID || !s.column(c.ID[0]).coded() && s.roles[c.ID[0]] != someID), !idKnown && !p.varies:
		c.ask("%s is plainly the transaction", s.noColumn())
	case itemKnown:
	case idKnown && p.items > 2 && s.meltedValue(&c.Reading) >= 0:
	case !s.isText(c.Item[0]) || !p.likeBaskets():
		c.ask("%s is plainly the item", s.noColumn())
	}
}

func (s *Sheet) noColumn() string {
	if s.Names == nil {
		return "no row names the columns, and none"
	}
	return "no column"
}

// splittingDate returns a column of dates that may divide the rows of one id,
// or -1. A sample cannot show that it never does, unless it is the whole file.
func (s *Sheet) splittingDate(id []int) int {
	if len(s.ids) > 0 || s.roles[id[0]] == basketID || len(s.usable()) <= 2 {
		return -1
	}
	unsure := !s.Ended && (s.roles[id[0]] == ownerID || !s.inRuns(id[0])) && !s.listsItems()
	for c := range s.Width {
		if c != id[0] && (s.roles[c] == timeStamp && !s.isFlag(c) || s.isDated(c)) && (unsure || s.pairsOf(id, []int{c}).varies) {
			return c
		}
	}
	return -1
}

// others returns the columns of a long layout that no flag and no reading has taken.
func (s *Sheet) others(r *Reading) []int {
	return s.where(func(c int) bool {
		return !slices.Contains(r.ID, c) && !slices.Contains(r.Item, c) && !slices.Contains(s.taken.Tested, c) && !s.isIndex(c) && !s.IsList(c) && !s.isVoid(c) && !s.isDropped(c)
	})
}

// meltedValue returns the column that holds the cells of a matrix that was melted
// into a row for every id and every item, or -1.
func (s *Sheet) meltedValue(r *Reading) int {
	others := s.others(r)
	found := only(others, func(c int) bool {
		p := s.column(c)
		return p.marks == p.filled && p.absents > 0 && p.absents < p.filled && !p.negative && (s.roles[c] >= quantity || s.roles[c] == other && !slices.Contains(s.taken.Beside, c) && (len(others) == 1 || strings.EqualFold(s.Name(c), "value")))
	})
	if len(found) != 1 || len(r.Item) == 0 {
		return -1
	}
	p := s.pairsOf(r.ID, r.Item[:1])
	if whole := p.transactions * p.items; p.distinct == p.rows && p.transactions > 1 && (p.distinct == whole && p.varies || !s.Ended && whole-p.distinct < max(p.items, p.transactions)) {
		return found[0]
	}
	return -1
}

// completeLong finds the columns that say whether a row's item was there at all.
func (s *Sheet) completeLong(r *Reading) {
	if r.Taxa == nil {
		r.note("transactions by %s, items from %s", s.say(r.ID...), s.say(r.Item...))
		r.Bracketed = len(r.Item) == 1 && !s.IsList(r.Item[0]) && s.given.Split == "" && s.holdsLists(r.Item[0])
	}
	for _, c := range slices.Concat(r.ID, r.Item) {
		if cell := s.column(c).rounded(); cell != "" {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s holds %s, a long number that a spreadsheet has rounded, so different ones may have become one; export the column as text", s.say(c), words.Quote(cell)))
		}
	}
	others, melted := s.others(r), s.meltedValue(r)
	for _, c := range others {
		switch p, role := s.column(c), s.roles[c]; {
		case s.given.Weight != "" && slices.Contains(s.taken.Beside, c):
		case c == melted, (role == abundance || role == frequency) && 2*p.marks >= p.filled:
			r.Presence = append(r.Presence, c)
		case role == quantity, len(others) == 1 && role == other && p.mostly(p.marks) && !slices.Contains(s.taken.Beside, c):
			r.Quantity = append(r.Quantity, c)
		}
	}
}
