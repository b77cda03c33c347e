package values

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/taut/taut/internal/glob"
	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/words"
)

// A condition compares the cells of a column with one value, a list or a pattern.
type condition struct {
	subject, op string
	values      []operand
	pattern     *regexp.Regexp
	orders      bool // the operator is one of < <= > >=

	reader *reader // once the column is found
	at     int
	failed bool // on some row
}

// An operand is a value that cells are compared with.
type operand struct {
	text   string
	number number
	date   date
	met    bool // some cell was equal to it
}

func newCondition(subject, op, value string) (*condition, error) {
	c := &condition{subject: subject, op: op, orders: strings.ContainsAny(op, "<>")}
	if strings.HasSuffix(op, "in") {
		return c, c.setList(value)
	}
	quoted := len(value) >= 2 && startsQuoted(value) && value[len(value)-1] == value[0]
	if quoted {
		value = value[1 : len(value)-1]
	}
	if strings.HasSuffix(op, "~") {
		var err error
		c.pattern, err = glob.Compile(value)
		return c, err
	}
	v := newOperand(value)
	if quoted && strings.Trim(value, "0123456789+-.,eE") != "" { // '$9' is text, by request.
		v.number = number{}
	}
	// In the order of text, 11.6Ma comes before 5Ma, which nobody means.
	if c.orders && !quoted && !v.number.ok() && !v.date.ok() && !isoLike().MatchString(value) && strings.ContainsAny(value, "0123456789") {
		return nil, fmt.Errorf("%s is no number or date; give a bare number, repeat --where for a second test, or put the value in quotes to order it as text", words.Quote(value))
	}
	c.values = []operand{v}
	return c, nil
}

func (c *condition) setList(text string) error {
	items, ok := List(text)
	if !ok {
		items, ok = splitList(text, false)
	}
	if !ok || len(items) == 0 {
		return errors.New("write the values with commas between them, and in quotes any that holds a comma, as in: Country in Greece,\"Korea, South\"")
	}
	for _, item := range items {
		c.values = append(c.values, newOperand(Clean(item)))
	}
	return nil
}

func newOperand(text string) operand {
	v := operand{text: text, number: parseNumber(text), date: parseDate(text)}
	if len(text) == len("2024") {
		v.date = parseStamp(text)
	}
	// Whoever types 11.608 means that, even for a file with decimal commas.
	if strings.Contains(text, ".") && !strings.HasSuffix(text, "0") && v.number.valid[point] {
		v.number.as[comma] = v.number.as[point]
	}
	return v
}

// use sets the column, keeping the evidence of earlier files.
func (c *condition) use(column Column, n Notation) error {
	if c.orders && (strings.HasPrefix(column.Part, "week") || column.width() > 0) {
		return fmt.Errorf("cannot order %s; use = or in, or order %s itself", words.Quote(column.String()), words.Quote(column.Name))
	}
	if c.reader == nil || c.reader.Column != column {
		c.reader = newReader(column, n)
	}
	return nil
}

// learn takes the evidence of a row that the condition is not asked about, if it
// may need any.
func (c *condition) learn(cellAt func(column int) string) {
	if c.pattern != nil && c.reader.Part == "" {
		return
	}
	if c.reader.Part != "" || c.values[0].date.ok() && !c.values[0].number.ok() {
		c.reader.see(cellAt(c.at))
	} else if c.values[0].number.ok() {
		c.reader.numbers.See(cellAt(c.at))
	}
}

// holds tests a cell. A blank one is neither above nor below anything.
func (c *condition) holds(cell string) (bool, error) {
	cell, err := c.reader.derive(cell)
	switch {
	case err != nil, c.orders && IsBlank(cell):
		return false, err
	case c.pattern != nil:
		return c.pattern.MatchString(cell) == (c.op == "~"), nil
	case c.orders:
		return c.meets(cell, &c.values[0])
	}
	found := false
	for i := range c.values {
		if equal, _ := c.meets(cell, &c.values[i]); equal {
			c.values[i].met, found = true, true
		}
	}
	return found != (c.op == "!=" || c.op == "not in"), nil
}

// accepts reports whether a cell in that order to the value meets the operator.
// For those that do not order, it is whether the two are equal.
func (c *condition) accepts(order int) bool {
	if order == 0 {
		return !c.orders || len(c.op) == 2
	}
	return c.orders && (order < 0) == (c.op[0] == '<')
}

// isoLike matches what is in order as text, even if it is no date, like 0000-00-00.
var isoLike = lazy.Regexp(`^\d{4}-\d\d|^\d\d:\d\d`)

// meets compares as numbers or dates if the value is one, and otherwise as text.
// The notation is consulted only where the answer depends on it.
func (c *condition) meets(cell string, v *operand) (bool, error) {
	if v.number.ok() {
		if x := c.reader.numbers.parse(cell); x.ok() {
			return c.meetsNumber(cell, &x, v), nil
		}
	}
	if v.date.ok() {
		if met, ok := c.meetsDate(cell, v); ok {
			return met, nil
		}
	}
	switch {
	case c.orders && v.number.ok():
		return false, c.cannotCompare(cell, "number")
	case c.orders && v.date.ok() && (!isoLike().MatchString(cell) || !isoLike().MatchString(v.text) || IsDate(cell)):
		return false, c.cannotCompare(cell, "date or time like "+words.Quote(v.text))
	}
	return c.accepts(strings.Compare(cell, v.text)), nil
}

func (c *condition) cannotCompare(cell, kind string) error {
	return fmt.Errorf("%s in column %s is no %s, so --where cannot compare it; mend the cell, or add it to --missing", words.Quote(cell), words.Quote(c.subject), kind)
}

func (c *condition) meetsNumber(cell string, x *number, v *operand) bool {
	if x.as == v.number.as && math.Abs(x.as[point]) >= 1<<53 && allDigits(cell) && allDigits(v.text) { // Long ids differ where floats do not.
		a, b := strings.TrimLeft(cell, "0"), strings.TrimLeft(v.text, "0")
		return c.accepts(cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b)))
	}
	met := [2]bool{c.accepts(cmp.Compare(x.as[0], v.number.as[0])), c.accepts(cmp.Compare(x.as[1], v.number.as[1]))}
	if met[0] == met[1] {
		return met[0]
	}
	if x.as[0] == x.as[1] {
		cell = v.text
	}
	return met[c.reader.numbers.decide(cell)]
}

func (c *condition) meetsDate(cell string, v *operand) (met, ok bool) {
	if !c.orders && allDigits(cell) { // Only ordering says that a date is expected.
		return false, false
	}
	d := c.reader.dates.parse(cell)
	first, ok := d.as[0].compare(&v.date.as[0])
	second, _ := d.as[1].compare(&v.date.as[1])
	if ok = ok && d.ok(); !ok || c.accepts(first) == c.accepts(second) {
		return c.accepts(first), ok
	}
	if d.as[0] == d.as[1] {
		cell = v.text
	}
	return c.accepts([2]int{first, second}[c.reader.dates.decide(cell)]), true
}
