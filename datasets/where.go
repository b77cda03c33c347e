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
}

var (
	conditionSyntax = lazy.Regexp(`(?s)^(.+?)(!=|<=|>=|==|=|<|>)(.*)$`)
	isoDate         = lazy.Regexp(`^\d{4}-\d\d|^\d\d:\d\d`)
)

func parseCondition(text string) (condition, error) {
	m := conditionSyntax().FindStringSubmatch(text)
	if m == nil {
		return condition{}, fmt.Errorf("--where %q is no test; write a column, one of = != < <= > >=, and a value, as in 'Quantity>0'", text)
	}
	c := condition{column: clean(m[1]), op: m[2], value: clean(m[3])}
	if v := c.value; len(v) >= 2 && strings.IndexByte(`"'`, v[0]) >= 0 && v[len(v)-1] == v[0] {
		c.value = v[1 : len(v)-1]
	}
	c.number, c.numeric = parseNumber(c.value)
	return c, nil
}

// holds compares as numbers if the value is one, and otherwise as text, which
// puts ISO dates in order. A blank cell is neither above nor below anything.
func (c *condition) holds(cell string) (bool, error) {
	order, ordering := strings.Compare(cell, c.value), strings.ContainsAny(c.op, "<>")
	x, isNumber := parseNumber(cell)
	switch {
	case c.numeric && isNumber:
		order = cmp.Compare(x, c.number)
	case ordering && isBlank(cell):
		return false, nil
	case ordering && c.numeric:
		return false, fmt.Errorf("%s in column %s is no number, so --where cannot compare it; mend the cell, or add it to --missing", words.Quote(cell), words.Quote(c.column))
	case ordering && isMoment(c.value) && (!isoDate().MatchString(cell) || !isoDate().MatchString(c.value)):
		return false, fmt.Errorf("--where cannot order %s and %s; it needs dates as YYYY-MM-DD and times as HH:MM", words.Quote(cell), words.Quote(c.value))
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
