package detect

import (
	"slices"
	"strings"

	"github.com/taut/taut/internal/lazy"
)

// A matrix is the columns, sorted as the one-hot layout would take them.
type matrix struct {
	cells      []int // say whether an item is present
	beside     []int // describe the rows
	unnamed    []int // of those, the ones that no name or date explains
	odd        []int // of the cells, those that look like a measurement instead
	count      int   // a column that may say how often each row occurred, or -1
	sparse     int   // columns of bits, or of amounts that are often absent
	absent     float64
	likely     bool
	evidence   string
	measurable bool // the cells may as well be measurements
}

// describes reports whether a column says something of its row, and is no item's.
func (s *Sheet) describes(c int) bool {
	p, r := s.column(c), s.roles[c]
	switch {
	case s.isFlag(c) || p.mostly(p.bits) || s.chosen():
		return false
	case 2*p.marks < p.filled || s.given.Layout == "" && (p.marks < p.filled || p.negative):
		return true
	}
	return r.isID() || r == someID || s.countsUp(c) || r == timeStamp && p.absents == 0 || (r == place || r == measure) && 4*s.absences(c) < len(s.Body)
}

// countsUp reports whether a column's whole numbers rise from each row to the next.
func (s *Sheet) countsUp(c int) bool {
	return len(s.rows) >= leastNames && !s.repeats(c) && ascending(cellsOf(s.rows, c))
}

func (s *Sheet) absences(c int) int { return len(s.Body) - s.column(c).filled + s.column(c).absents }

// isCount reports whether a column is named as a count, and holds whole numbers.
func (s *Sheet) isCount(c int) bool {
	p := s.column(c)
	return s.roles[c] == frequency && p.integers == len(s.rows) && !s.isFlag(c) && !s.chosen() && s.given.Weight == ""
}

func (s *Sheet) measureMatrix() *matrix {
	if s.matrix != nil {
		return s.matrix
	}
	m, bits, fractions := &matrix{count: -1}, 0, 0
	s.matrix = m
	for _, c := range s.data() {
		switch p := s.column(c); {
		case m.count < 0 && (s.isCount(c) || strings.EqualFold(s.Name(c), "weight") && p.integers == len(s.rows) && !s.isFlag(c) && !s.chosen() && s.given.Weight == ""):
			m.count = c
		case s.describes(c), s.Names == nil && c == 0 && p.unique() && !s.isFlag(c) && (isSequence(cellsOf(s.rows, 0)) || s.Width > 2 && s.isFlag(1) && s.isFlag(2)):
			if m.beside = append(m.beside, c); s.roles[c] == other && !s.isDated(c) && !s.countsUp(c) && (!p.unique() || p.numbers > 0 || p.filled < 4) || s.roles[c] == itemName {
				m.unnamed = append(m.unnamed, c)
			}
		default:
			m.cells, m.absent = append(m.cells, c), m.absent+float64(s.absences(c))
			if p.mostly(p.bits) || p.filled == 0 {
				bits++
				m.sparse++
			} else if !s.isFlag(c) && 5*s.absences(c) >= len(s.Body) {
				m.sparse++
			}
			if p.fractional() {
				fractions++
			}
		}
	}
	m.absent /= float64(max(len(m.cells)*len(s.Body), 1))
	m.odd = only(m.cells, func(c int) bool {
		return !s.isFlag(c) && s.absences(c) == 0 && len(s.rows) >= 4 && s.column(c).covers == 0 &&
			(3*bits >= 2*len(m.cells) || len(s.rows) >= 30 && (4*bits >= len(m.cells) || len(m.cells) <= 3) || s.column(c).fractional() && 2*fractions < len(m.cells))
	})
	s.judgeMatrix(m, bits)
	return m
}

func (s *Sheet) judgeMatrix(m *matrix, bits int) {
	// Ids and dates beside a matrix tell nothing of whether it is one.
	telling := only(m.beside, func(c int) bool { return !s.isDated(c) && !s.roles[c].isID() && s.roles[c] != someID })
	sites := all(telling, func(c int) bool {
		_, unnamed := slices.BinarySearch(m.unnamed, c)
		return !unnamed && s.roles[c] != measure
	})
	switch flags := all(m.cells, s.isFlag); {
	case len(m.cells) == 0 || !slices.ContainsFunc(m.cells, s.hasValues):
	case flags && len(telling) == 0 && (len(m.beside) == 0 || len(m.cells) > 1):
		m.likely, m.evidence = true, "the cells say only yes or no"
	case len(m.cells) <= 3 && !flags && slices.ContainsFunc(m.beside, s.repeatsID), s.valuesMove(m.cells):
	case len(telling) == 0 && len(m.cells) > 1 && m.absent >= 0.25:
		m.likely, m.evidence = true, "the cells are amounts, and many are 0 or empty"
	case m.sparse >= 2 && (2*m.sparse > len(m.cells)+len(telling) || m.sparse >= 3 && sites && 4*m.sparse >= 3*len(m.cells)) && (bits >= 2 || m.absent >= 0.25 && m.sparse >= 3):
		m.likely, m.evidence = true, "most columns hold 0 and 1, or amounts that are often 0"
		m.measurable = m.sparse < 3 && !sites && len(m.unnamed) == 0
	case len(telling) == 0 && len(m.cells) > 1 && (m.absent >= 0.05 || len(s.Body) < 10) && s.Names != nil && !slices.ContainsFunc(m.beside, s.repeatsID):
		m.likely, m.evidence, m.measurable = true, "every column holds numbers", true
	}
	m.likely = m.likely && (s.given.Bins == 0 || all(s.data(), s.isFlag))
}

func (s *Sheet) repeatsID(c int) bool { return s.roles[c].isID() && s.repeats(c) }

// mostDropped is how many columns an offer may list by name.
const mostDropped = 100

// matrices returns the one-hot reading, and those that its doubts suggest.
func (s *Sheet) matrices() []*candidate {
	c := s.propose(OneHot, "each column is an item, and 0 is its absence")
	if s.Names == nil && !c.declared && !s.isFull() {
		c.object("the rows differ in length, and none names columns")
		return []*candidate{c}
	}
	m := s.measureMatrix()
	c.Item = m.cells
	if !m.likely && !c.declared || s.overBaskets && !c.declared && !all(m.cells, s.isFlag) && (m.absent == 0 || s.isPadded()) {
		c.object("the cells are not mostly 0 and 1, or amounts that are often 0")
		return []*candidate{c}
	}
	if m.likely {
		c.favour("%s", m.evidence)
	}
	if s.Names == nil {
		c.note("no header, so items are named by column number")
	}
	if labels := s.labels(); len(labels) > 0 {
		c.note("left out %s, which labels the rows", s.join(labels, ", "))
	}
	if len(m.beside) > 0 {
		c.note("left out %s, which describes the rows", s.join(m.beside, ", "))
	}
	readings := []*candidate{c}
	switch items, ids := s.withRole(itemName), only(s.withRole(basketID, ownerID), s.repeats); {
	case len(ids) > 0 && slices.ContainsFunc(items, func(at int) bool { return s.isText(at) || len(m.cells) <= 4 }) && !c.declared:
		c.pro = nil
		c.object("%s repeats, and %s names items", s.say(ids[0]), s.say(items[0]))
	case s.Names == nil && (len(m.beside) > 0 || !all(m.cells, s.isFlag)):
		c.object("most cells are 0 or 1, but no row names the columns")
	case s.looksTransposed(m) && !c.declared:
		why := "the rows may be the items, as " + s.say(0) + " suggests"
		c.object("%s", why)
		readings = slices.Insert(readings, 0, offer(Flags{Transpose: true}, "each row is an item, and each column a transaction", why))
	case len(m.unnamed)+len(m.odd) > mostDropped:
		c.object("most columns hold presences, but not %s", s.join(slices.Concat(m.unnamed, m.odd), ", "))
	case m.measurable:
		c.object("%s, which may be amounts of items or measurements", m.evidence)
	case len(m.odd) > 0 && !c.declared:
		why := "most columns hold presences, but " + s.join(m.odd, ", ") + " never shows an absence"
		c.object("%s", why)
		readings = slices.Insert(readings, 0, offer(Flags{Layout: OneHot, Drop: s.refer(slices.Concat(m.unnamed, m.odd)...)}, c.Meaning, why))
		if len(m.odd) == 1 && s.column(m.odd[0]).integers == len(s.rows) && s.given.Weight == "" {
			readings = append(readings, offer(Flags{Layout: OneHot, Weight: s.refer(m.odd...)[0]}, "and that column says how often each row occurred", why))
		}
	case len(m.unnamed) > 0:
		c.object("most columns hold presences, but not %s", s.join(m.unnamed, ", "))
		c.Flags.Drop = s.refer(m.unnamed...)
	case slices.ContainsFunc(ids, func(at int) bool { return s.roles[at] == basketID }):
		c.object("%s repeats, so a transaction may have several rows", s.say(ids[0]))
	}
	if m.count >= 0 && len(c.pro) > 0 || m.count >= 0 && c.declared {
		return s.countOffers(c, m.count)
	}
	return readings
}

// countOffers returns the readings of rows with a column that seems to count them.
func (s *Sheet) countOffers(c *candidate, column int) []*candidate {
	why, name := s.say(column)+" holds counts, which are no item", s.refer(column)
	weighed, dropped := c.Flags, c.Flags
	weighed.Weight, dropped.Drop = name[0], append(name, c.Flags.Drop...)
	return []*candidate{offer(weighed, "each row occurred that many times", why), offer(dropped, "each row occurred once", why)}
}

// looksTransposed reports whether the rows are named as items are, or the columns as transactions.
func (s *Sheet) looksTransposed(m *matrix) bool {
	if s.Names == nil || s.given.Transpose || s.given.Verbatim || s.repeats(0) || !s.isText(0) || s.unused[0] {
		return false
	}
	species := s.roles[0] == other && len(s.rows) >= 5 && areBinomials(cellsOf(s.rows, 0)) && !areBinomials(s.NamesOf(m.cells))
	return s.roles[0] == itemName || species || !s.roles[0].isID() && all(m.cells, func(c int) bool {
		prefix, _, ok := numbered(s.Names[c])
		return ok && roleOf(prefix).isID()
	})
}

var binomial = lazy.Regexp(`^[A-Z][a-z]+[ _.](sp+\.?|[a-z]{3,})\b`)

// areBinomials reports whether most names are written as those of species are.
func areBinomials(names []string) bool {
	return 5*len(slices.DeleteFunc(slices.Clone(names), binomial().MatchString)) <= len(names)
}

// Matrix returns the column that names the rows of a matrix, or -1, and those that
// hold its cells. It returns no cells if the sheet is no matrix.
func (s *Sheet) Matrix() (label int, cells []int) {
	cells = s.where(func(c int) bool {
		p := s.column(c)
		return (p.mostly(p.marks) || p.filled == 0) && !s.isVoid(c) && !s.isIndex(c) && (c > 0 || !p.unique() || s.isFlag(c) || s.roles[c] == other && s.Names != nil)
	})
	if 2*len(cells) < s.Width {
		return -1, nil
	}
	rest := s.where(func(c int) bool {
		_, cell := slices.BinarySearch(cells, c)
		return !cell && s.hasValues(c)
	})
	for _, likely := range []func(int) bool{func(c int) bool { return s.roles[c] == itemName }, s.isText, s.hasValues} {
		if i := slices.IndexFunc(rest, func(c int) bool { return likely(c) && !s.repeats(c) }); i >= 0 {
			return rest[i], cells
		}
	}
	if len(rest) > 0 {
		return rest[0], cells
	}
	return -1, cells
}
