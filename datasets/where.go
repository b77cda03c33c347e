package datasets

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/words"
)

// A condition is one --where test.
type condition struct {
	column, op, value string
	at                int // the column, once it is found
	number            float64
	numeric           bool
	period            bool // the value is an ISO date or time, and covers all finer ones
	failed            bool // on some row
}

var (
	conditionSyntax = lazy.Regexp(`(?s)^(.+?)(!=|<>|<=|>=|==|=|<|>)(.*)$`)
	isoDate         = lazy.Regexp(`^\d{4}-\d\d|^\d\d:\d\d`)
	isoPeriod       = lazy.Regexp(`^(\d{4}-[01]\d(-\d\d([ T]\d\d(:\d\d){0,2})?)?|\d\d:\d\d(:\d\d)?)$`)
)

func parseCondition(text string) (condition, error) {
	m := conditionSyntax().FindStringSubmatch(text)
	if m == nil {
		return condition{}, fmt.Errorf("--where %q is no test; write a column, one of = != < <= > >=, and a value, as in 'Quantity>0'", text)
	}
	c := condition{column: clean(m[1]), op: strings.Replace(m[2], "<>", "!=", 1), value: clean(m[3])}
	v := c.value
	quoted := len(v) >= 2 && strings.IndexByte(`"'`, v[0]) >= 0 && v[len(v)-1] == v[0]
	if quoted {
		c.value = v[1 : len(v)-1]
	}
	c.number, c.numeric = parseNumber(c.value)
	c.period = isoPeriod().MatchString(c.value)
	// In the order of text, 11.6Ma and $12 come before 5 and $9, which nobody means.
	if c.orders() && !quoted && !c.numeric && !c.period && !isMoment(v) && strings.ContainsAny(v, "0123456789") {
		return c, fmt.Errorf("--where %q: %s is no number or date; give a bare number, repeat --where for a second test, or put the value in quotes to order it as text", text, words.Quote(v))
	}
	return c, nil
}

func (c *condition) orders() bool { return strings.ContainsAny(c.op, "<>") }

// holds compares as numbers if the value is one, and otherwise as text, which
// puts ISO dates in order. A blank cell is neither above nor below anything.
func (c *condition) holds(cell string) (bool, error) {
	order, ordering := strings.Compare(cell, c.value), c.orders()
	x, isNumber := parseNumber(cell)
	switch {
	case c.numeric && isNumber:
		order = cmp.Compare(x, c.number)
	case ordering && isBlank(cell):
		return false, nil
	case ordering && c.numeric:
		return false, fmt.Errorf("%s in column %s is no number, so --where cannot compare it; mend the cell, or add it to --missing", words.Quote(cell), words.Quote(c.column))
	case ordering && (c.period || isMoment(c.value)) && (!isoDate().MatchString(cell) || !isoDate().MatchString(c.value)):
		return false, fmt.Errorf("--where cannot order %s and %s; it needs dates as YYYY-MM-DD and times as HH:MM", words.Quote(cell), words.Quote(c.value))
	case c.period && isMoment(cell):
		order = strings.Compare(strings.Replace(cell[:min(len(cell), len(c.value))], "T", " ", 1), strings.Replace(c.value, "T", " ", 1))
	}
	switch {
	case c.op == "!=":
		return order != 0, nil
	case order < 0:
		return c.op[0] == '<', nil
	case order > 0:
		return c.op[0] == '>', nil
	}
	return strings.Contains(c.op, "="), nil
}

// placeConditions finds the column of each test in this sheet.
func (s *sheet) placeConditions() error {
	for i := range s.where {
		at, err := s.find("--where", s.where[i].column)
		if err != nil {
			return err
		}
		s.where[i].at = at[0]
	}
	return nil
}

// passes reports whether a row, given by its clean cells, passes every test.
func (s *sheet) passes(cellAt func(column int) string) (bool, error) {
	for i := range s.where {
		c := &s.where[i]
		cell := cellAt(c.at)
		if s.names.missing[cell] {
			cell = ""
		}
		if ok, err := c.holds(cell); !ok {
			c.failed = true
			return false, err
		}
	}
	return true, nil
}

// checkConditions warns of a != that did nothing, as its value is likely misspelt.
func (l *loader) checkConditions() {
	for i, c := range l.where {
		if c.op == "!=" && !c.failed {
			l.warn(fmt.Sprintf("--where %s left out no row; it takes one whole value, in its own letter case", words.Shell(l.opts.Where[i])))
		}
	}
}
