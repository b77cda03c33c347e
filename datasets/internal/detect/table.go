package detect

import (
	"slices"
	"strings"
)

// tables returns the reading as attributes, and those that its doubts suggest.
func (s *Sheet) tables() []*candidate {
	c := s.propose(Table, "each row is a transaction, and each cell the item column=value")
	s.chooseAttributes(c)
	if s.Names == nil {
		c.Flags.Header = "no"
		if s.firstMayBeHeader() {
			c.Flags.Header, c.Meaning = "", "the first row names attributes"
		}
		if s.hasColumns() && s.Width > 2 || s.firstMayBeHeader() {
			c.favour("the rows are all as long")
		}
		c.object("no row names the columns")
		return []*candidate{c}
	}
	data := s.data()
	if len(data) > 0 && (!s.overBaskets || s.Width > 1 && s.isFull()) && slices.ContainsFunc(data, func(at int) bool { return s.repeats(at) || s.column(at).typed() }) {
		c.favour("a header names columns, whose values recur or are numbers")
	} else if len(data) > 1 && !s.overBaskets {
		c.favour("a header names columns")
		c.object("no value comes twice in any column")
	}
	s.checkTable(c, data)
	separators := s.separators()
	for _, at := range data {
		if c.declared || s.overBaskets && s.Width > 1 {
			break
		}
		if separator := s.listSeparator(at, separators); separator != "" && s.given.Split == "" {
			c.object("the cells of %s look like lists", s.say(at))
			return append(s.splitOffers(at, separator, nil), c)
		} else if separator != "" && len(data) > 1 {
			c.object("--split needs to know the column of lists")
			return []*candidate{offer(Flags{Item: s.refer(at)}, "that column lists the items", c.con[len(c.con)-1]), c}
		}
	}
	if count := slices.IndexFunc(data, s.isCount); count >= 0 && c.fits() && !c.declared && s.isTally(data, data[count]) {
		c.object("%s holds counts, which are no item", s.say(data[count]))
		return append(s.countOffers(c, data[count]), c)
	}
	return []*candidate{c}
}

// chooseAttributes leaves out the columns that label the rows or date them.
func (s *Sheet) chooseAttributes(c *candidate) {
	var labels, dates []int
	// In a long file that is sorted by item, the ids start again only after the sample.
	sorted := !s.Ended && s.Width <= mostLineColumns && len(s.where(func(at int) bool { return s.isText(at) && len(s.column(at).values) == 1 })) > 0
	for at := range s.Width {
		switch own := s.chosen() || s.grid.Format == "ARFF"; {
		case s.unused[at]:
		case !own && (s.isIndex(at) || s.isLabel(at) && s.column(at).filled < len(s.rows)):
			labels = append(labels, at)
		case !own && s.isDated(at) && (!s.given.Verbatim || !c.declared):
			dates = append(dates, at)
		default:
			if c.Item = append(c.Item, at); !c.declared && !own && (s.roles[at] == basketID && s.isLabel(at) || sorted && s.roles[at] <= someID && s.countsUp(at)) {
				c.Once = append(c.Once, at)
			}
		}
	}
	if len(labels) > 0 {
		c.note("left out %s, which labels the rows", s.join(labels, ", "))
	}
	if len(dates) > 0 {
		c.note("left out %s, which holds dates or times", s.join(dates, ", "))
	}
}

// checkTable looks at the items that the columns would give.
func (s *Sheet) checkTable(c *candidate, data []int) {
	ids, items := only(s.withRole(basketID, ownerID), s.repeats), s.withRole(itemName)
	if len(s.ids) == 1 && s.repeats(s.ids[0]) || len(s.ids) > 1 && s.pairsOf(s.ids, s.ids).transactions < len(s.rows) {
		ids = s.ids
	} else if len(s.ids) > 0 || s.chosen() {
		ids = nil
	}
	usable := s.usable()
	runs := only(usable[:min(len(usable), mostLineColumns)], func(at int) bool { return !s.chosen() && len(s.ids) == 0 && s.hidesID(at, len(data), len(items) > 0) })
	switch lists := only(data, s.holdsLists); {
	case len(ids) > 0:
		c.object("%s repeats, so a transaction has several rows", s.say(ids[0]))
	case len(lists) > 0:
		c.object("%s holds lists", s.say(lists[0]))
	case s.measureMatrix().likely && (!s.overBaskets || !s.isFull()):
		c.object("%s, so most items would be of the kind x=0", s.matrix.evidence)
	case s.overBaskets && !s.keepsKinds(data), s.valuesMove(data):
		c.object("the columns are only places in a list")
	case len(runs) > 0:
		c.object("%s repeats like an id, so a transaction may have several rows", s.say(runs[0]))
	case len(items) > 0 && len(data) <= 3 && !s.chosen() && (len(usable) <= 3 || len(s.ids) > 0 || len(s.labels()) == 0):
		c.object("%s names items, and little else describes the rows", s.say(items[0]))
	case len(data) == 1 && (len(s.ids) > 0 || s.given.Split != ""):
		c.object("there is one column, of items")
	case !s.Ended && len(items) > 0 && len(c.Once) > 0 && (len(only(data, s.isText)) <= 1 || s.sortedBy(items[0])):
		c.object("the columns beside %s are those of a line of an order", s.say(items[0]))
	}
}

// hidesID reports whether a column that is not named as an id may be one all the same.
func (s *Sheet) hidesID(c, columns int, namesItems bool) bool {
	p, usable := s.column(c), s.usable()
	switch place := slices.Index(usable, c); {
	case len(usable) == 2 && place == 0 && s.repeats(c):
		return s.longs()[0].fits() || s.inRuns(c) && s.looksLikeID(c)
	case !s.looksLikeID(c):
		return false
	case s.inRuns(c) && (place == 0 && columns <= 4 && p.coded() || namesItems && place < 2):
		return true
	}
	// Otherwise it shows by a column whose values it never has twice, as by chance it would.
	return slices.ContainsFunc(usable[:min(len(usable), mostLineColumns)], func(item int) bool {
		if q := s.column(item); item == c || !s.isText(item) && (q.integers < q.filled || s.roles[item] != itemName && s.roles[item] != other) {
			return false
		}
		pairs := s.pairsOf([]int{c}, []int{item})
		if s.inRuns(c) {
			return pairs.likeBaskets() && (s.isText(item) || p.coded() && pairs.distinct == pairs.rows && 2*pairs.items <= pairs.rows)
		}
		if pairs.distinct == pairs.rows && pairs.likeBaskets() && (s.roles[item] == itemName || s.fixesDate(c) || p.coded() && s.isText(item) && len(s.withRole(quantity)) > 0) {
			return true
		}
		return pairs.distinct == pairs.rows && pairs.items > 2 && (pairs.uneven && pairs.rows-pairs.transactions >= 3*pairs.items || columns <= 4 && s.isText(item) && pairs.likeBaskets() && 2*pairs.rows >= 3*pairs.transactions)
	})
}

// fixesDate reports whether the rows that share a value of the column share a date too.
func (s *Sheet) fixesDate(c int) bool {
	return slices.ContainsFunc(s.where(s.isDated), func(day int) bool {
		p := s.pairsOf([]int{c}, []int{day})
		return p.items > 3 && !p.varies
	})
}

// isTally reports whether no two rows are alike but for their counts, and the other
// columns hold categories, as in a contingency table.
func (s *Sheet) isTally(data []int, count int) bool {
	rest, seen := only(data, func(c int) bool { return c != count }), map[string]bool{}
	for i := range s.rows {
		var key strings.Builder
		for _, c := range rest {
			key.WriteString(s.rows[i].At(c) + "\x00")
		}
		seen[key.String()] = true
	}
	return len(seen) == len(s.rows) && all(rest, func(c int) bool { return s.repeats(c) && !s.column(c).fractional() })
}
