package detect

import (
	"strconv"
	"strings"

	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/lazy"
)

// This file says what a single cell looks like.

// IsInteger reports whether a cell is nothing but digits.
func IsInteger(cell string) bool {
	for i := range len(cell) {
		if cell[i] < '0' || cell[i] > '9' {
			return false
		}
	}
	return cell != ""
}

// A mark is the kind of a cell that says whether an item is present.
type mark int

const (
	noMark mark = iota
	bit         // as programs write one, or a tick
	answer      // yes or no, which in a table is a value like any other
	cover       // a class of the Braun-Blanquet scale that is no number
	amount
)

func markOf(cell string) (kind mark, present bool) {
	switch cell {
	case "0", "False", "false":
		return bit, false
	case "1", "True", "true":
		return bit, true
	}
	if len(cell) <= len("not detected") {
		switch strings.ToLower(cell) {
		case "true", "x", "✓", "✔", "wahr", "vrai", "verdadero", "1.0", "1,0", "1.00", "1,00":
			return bit, true
		case "false", "-", ".", "falsch", "faux", "falso", "0.0", "0,0", "0.00", "0,00":
			return bit, false
		case "t", "yes", "y", "present", "presence", "detected":
			return answer, true
		case "f", "no", "n", "absent", "absence", "not detected":
			return answer, false
		case "+", "r", "2a", "2b", "2m", "<1":
			return cover, true
		}
	}
	if sign, ok := values.Sign(strings.TrimSuffix(cell, "%")); ok {
		return amount, sign > 0
	}
	return noMark, false
}

// Presence reads a clean cell of a matrix: a truth value, a mark or a quantity.
func Presence(cell string) (present, ok bool) {
	kind, present := markOf(cell)
	return present, kind != noMark
}

var moment = lazy.Regexp(`^(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}:\d\d)([ T:].*)?$`)

// isMoment reports whether a cell that is no number looks like a date or a time.
func isMoment(cell string) bool {
	digit := strings.IndexAny(cell, "0123456789")
	return digit == 0 && moment().MatchString(cell) || digit >= 0 && len(cell) >= len("1 May 24") && len(cell) < 50 && values.IsDate(cell)
}

// isStamp reports whether a whole number could count the seconds from 1970 to our times.
func isStamp(cell string) bool {
	return len(cell) == 9 && cell[0] >= '7' || (len(cell) == 10 || len(cell) == 13) && cell[0] == '1'
}

// IsPlaceholder reports whether a name looks as if it stood for nothing.
func IsPlaceholder(name string) bool {
	if len(name) > 7 {
		return false
	}
	switch strings.ToLower(name) {
	case "none", "null", "nan", "na", "n/a", "#n/a", "<na>", `\n`, "nil", "?", "-", "--", "(blank)", "missing":
		return true
	}
	return name != "" && values.IsBlank(name)
}

// isTorn reports whether a name has half of a pair of brackets, as a piece of a
// list or of a program has.
func isTorn(name string) bool {
	for _, pair := range []string{"[]", "{}", "()"} {
		if strings.Count(name, pair[:1]) != strings.Count(name, pair[1:]) {
			return true
		}
	}
	return false
}

// numbered splits "Item 12" into "Item " and 12.
func numbered(cell string) (prefix string, n int, ok bool) {
	cell = strings.TrimSuffix(cell, ":")
	prefix = strings.TrimRight(cell, "0123456789")
	n, err := strconv.Atoi(cell[len(prefix):])
	return prefix, n, err == nil
}

// isSequence reports whether the cells count up by one from 0 or 1, after a
// common prefix: "V1", "V2", "V3".
func isSequence(cells []string) bool {
	if len(cells) < 2 {
		return false
	}
	prefix, first, _ := numbered(cells[0])
	for i, cell := range cells {
		if p, n, ok := numbered(cell); !ok || p != prefix || n != first+i {
			return false
		}
	}
	return first <= 1
}
