package datasets

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/lazy"
)

// This file says what a single cell or column name looks like.

// parseNumber reads a decimal with a point or a comma.
func parseNumber(cell string) (float64, bool) {
	if cell == "" || strings.Trim(cell, "0123456789+-.,eE") != "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return x, err == nil && !math.IsInf(x, 0)
}

func isNumber(cell string) bool {
	_, ok := parseNumber(cell)
	return ok
}

func isInteger(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }

// parseFlag reads a one-hot cell: a truth value, a mark or a quantity.
func parseFlag(cell string) (present, ok bool) {
	switch cell {
	case "0", "False":
		return false, true
	case "1", "True":
		return true, true
	}
	switch strings.ToLower(cell) {
	case "true", "t", "yes", "y", "x", "✓", "✔", "wahr", "vrai", "verdadero":
		return true, true
	case "false", "f", "no", "n", "-", ".", "falsch", "faux", "falso":
		return false, true
	}
	x, ok := parseNumber(cell)
	return x > 0, ok || isBlank(cell)
}

var moment = lazy.Regexp(`^(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}:\d\d)([ T:].*)?$`)

// isMoment reports whether a cell looks like a date or a time.
func isMoment(cell string) bool {
	return cell != "" && isInteger(cell[:1]) && moment().MatchString(cell)
}

// A role is what a column's name says that it holds.
type role int

const (
	other     role = iota
	basketID       // identifies one purchase or find
	ownerID        // identifies someone or somewhere, perhaps over many days
	itemName       // names an item
	timeStamp      // a date or a time
)

func (r role) isID() bool { return r == basketID || r == ownerID }

// The words of column names. Each may be followed by one of idEndings, and a word
// for an item by one of nameEndings before that.
const (
	basketWords = "transaction transactions trans txn tx tid invoice order salesorder receipt basket ticket bill cart session visit purchase"
	ownerWords  = "id member customer cust client user shopper household site locality sample plot patient document doc"
	itemWords   = "item items product products prod article articles sku stock goods taxon species genus tag tags"
	nameEndings = "name names description desc title list label"
	idEndings   = "id no nr num number code key ref reference"
)

// spelt reports whether name is a word of the first list, and then at most one
// of each other list in turn.
func spelt(name string, lists ...string) bool {
	if len(lists) == 0 {
		return false
	}
	for word := range strings.FieldsSeq(lists[0]) {
		rest, ok := strings.CutPrefix(name, word)
		for next := 1; ok && next <= len(lists); next++ {
			if rest == "" || spelt(rest, lists[next:]...) {
				return true
			}
		}
	}
	return false
}

func roleOf(column string) role {
	column = strings.Map(func(r rune) rune {
		if r >= 'a' && r <= 'z' || r >= '0' && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(column[:min(len(column), 64)]))
	has := func(at func(string, string) bool, words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return at(column, word) })
	}
	switch {
	case spelt(column, basketWords, idEndings):
		return basketID
	case spelt(column, ownerWords, idEndings):
		return ownerID
	case spelt(column, itemWords, nameEndings, idEndings), spelt(column, "description", idEndings):
		return itemName
	case has(strings.HasSuffix, "date", "time", "timestamp"), has(strings.HasPrefix, "day", "week", "month", "year", "date"):
		return timeStamp
	}
	return other
}

// numbered splits "Item 12" into "Item " and 12.
func numbered(cell string) (prefix string, n int, ok bool) {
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

func clean(text string) string { return values.Clean(text) }
func isBlank(cell string) bool { return values.IsBlank(cell) }
