package values

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/taut/taut/internal/words"
)

// A number is a cell's value with a decimal point, and with a decimal comma.
type number = twofold[float64]

// IsNumber reports whether a cell is a number in some notation.
func IsNumber(cell string) bool {
	_, ok := Sign(cell)
	return ok
}

// Sign returns -1, 0 or 1 for a number, which is the same in every notation.
func Sign(cell string) (sign int, ok bool) {
	n := parseNumber(cell)
	return cmp.Compare(n.as[point], 0), n.ok()
}

func parseNumber(cell string) (n number) {
	figures, negative := undress(cell)
	if figures == "" {
		return n
	}
	if n.as[point], n.valid[point] = parseFigures(figures, '.', ','); allDigits(figures) {
		n.as[comma], n.valid[comma] = n.as[point], n.valid[point]
	} else {
		n.as[comma], n.valid[comma] = parseFigures(figures, ',', '.')
	}
	// Whoever writes $1,200 or £1,200 means more than a thousand.
	if n.valid[point] && strings.Contains(figures, ",") && strings.ContainsAny(cell, "$£") && !strings.Contains(cell, "R$") {
		n.valid[comma] = false
	}
	if n.settle(); negative {
		n.as[point], n.as[comma] = -n.as[point], -n.as[comma]
	}
	return n
}

// undress takes the sign and the currency from a number. The figures are empty if
// anything else stands around them. Accountants put a negative amount in brackets.
func undress(cell string) (figures string, negative bool) {
	first, last := strings.IndexAny(cell, "0123456789"), strings.LastIndexAny(cell, "0123456789")
	if first < 0 {
		return "", false
	}
	if first > 0 && (cell[first-1] == '.' || cell[first-1] == ',') {
		first--
	}
	if last+1 < len(cell) && (cell[last+1] == '.' || cell[last+1] == ',') {
		last++
	}
	before, figures, after := cell[:first], cell[first:last+1], cell[last+1:]
	if strings.HasPrefix(before, "(") && strings.HasSuffix(after, ")") && len(before)+len(after) > 2 ||
		before == "(" && after == ")" && strings.Contains(figures, ".") { // (1) is a footnote, and (1,2) a list.
		before, after, negative = before[1:], after[:len(after)-1], true
	} else if before != "" {
		before, negative = cutSign(before)
	}
	if before != "" && after != "" || !isCurrency(before+after) {
		return "", false
	}
	return figures, negative
}

// cutSign takes one sign from either end of what precedes the figures: -$5 or $-5.
func cutSign(text string) (rest string, negative bool) {
	for _, sign := range []string{"-", "−", "+"} {
		rest, ok := strings.CutPrefix(text, sign)
		if !ok {
			rest, ok = strings.CutSuffix(text, sign)
		}
		if ok {
			return rest, sign != "+"
		}
	}
	return text, false
}

// isCurrency reports whether all that stands beside the figures is nothing, or a
// currency. A currency in letters needs a space, as EUR12 may well be a code.
func isCurrency(spaced string) bool {
	name := strings.TrimSpace(spaced)
	switch name {
	case "":
		return spaced == ""
	case "US$", "R$", "A$", "AU$", "C$", "CA$", "NZ$", "HK$":
		return true
	case "EUR", "USD", "GBP", "CHF", "CAD", "AUD", "JPY", "CNY", "INR", "SEK", "NOK", "DKK", "PLN", "CZK", "kr", "kr.", "zł", "Kč", "Ft", "Rs", "Rs.":
		return name != spaced
	}
	sign, size := utf8.DecodeRuneInString(name)
	return size == len(name) && unicode.Is(unicode.Sc, sign)
}

// parseFigures reads a number with no sign, in one notation.
func parseFigures(figures string, mark, separator byte) (float64, bool) {
	whole, rest := cutThousands(figures, separator)
	if rest != "" && rest[0] == mark {
		if _, exponent := cutDigits(rest[1:]); !isExponent(exponent) {
			return 0, false
		}
		if mark != '.' {
			rest = "." + rest[1:]
		}
	} else if !isExponent(rest) {
		return 0, false
	}
	if mark != '.' || len(whole)+len(rest) != len(figures) {
		figures = whole + rest
	}
	x, err := strconv.ParseFloat(figures, 64)
	return x, err == nil
}

func isExponent(text string) bool {
	return text == "" || (text[0] == 'e' || text[0] == 'E') && allDigits(strings.TrimLeft(text[1:], "+-"))
}

// cutThousands returns the digits of the whole part, without the separators
// between them: all alike, before three digits, or before two as in 1,20,000.
func cutThousands(figures string, separator byte) (whole, rest string) {
	lead, tail := cutDigits(figures)
	between, _ := utf8.DecodeRuneInString(tail)
	if lead == "" || len(lead) > 3 || lead[0] == '0' || between != rune(separator) && !strings.ContainsRune(" \u202f\u2009'’", between) {
		return lead, tail
	}
	var group string
	for rest = tail; strings.HasPrefix(rest, string(between)); {
		lakhs := between == ',' && len(lead) <= 2 && len(group) != 3
		if group, rest = cutDigits(rest[utf8.RuneLen(between):]); len(group) != 3 && (len(group) != 2 || !lakhs) {
			return lead, tail
		}
	}
	if len(group) != 3 {
		return lead, tail
	}
	return strings.ReplaceAll(figures[:len(figures)-len(rest)], string(between), ""), rest
}

// Numbers reads the numbers of one column, all in one notation.
type Numbers struct {
	choice
	semicolons bool
	bare       bool   // some cell is a whole number from 1 to 999, with no mark
	round      string // a cell such as 1.200, taken to have a decimal mark
}

// NewNumbers returns a reader for the column of that name.
func NewNumbers(column string, n Notation) *Numbers {
	return &Numbers{choice: choice{question: decimalMark, column: column, given: n.Decimal}, semicolons: n.Semicolons}
}

// See takes a cell as evidence. What is no number is no evidence.
func (n *Numbers) See(cell string) { n.parse(cell) }

func (n *Numbers) parse(cell string) number {
	x := parseNumber(cell)
	n.see(cell, x.valid)
	if size := math.Abs(x.as[point]); !n.bare && size >= 1 && size < 1000 {
		n.bare = !strings.ContainsAny(cell, ".,")
	}
	return x
}

// Read sees a cell, and returns its value. Whether that was right is known from Err.
func (n *Numbers) Read(cell string) (float64, bool) {
	x := n.parse(cell)
	if x.as[point] == x.as[comma] {
		return x.as[point], x.ok()
	}
	return x.as[n.decide(cell)], true
}

// decide returns the way to read a cell that has one mark, before three digits.
// With no evidence, the mark that is usual for such a file is a decimal one.
func (n *Numbers) decide(cell string) way {
	likely, mark := point, "."
	if n.semicolons {
		likely, mark = comma, ","
	}
	_, decimals, customary := strings.Cut(cell, mark)
	if digits, _ := cutDigits(decimals); strings.HasSuffix(digits, "0") {
		keep(&n.round, cell)
	}
	return n.pick(cell, likely, customary)
}

// Err reports, after the last cell, whether Read had to assume something that the
// column did not bear out.
func (n *Numbers) Err() error {
	// What writes 1.200 for 1.2 would write 15.000 for 15, so 15 casts doubt on it.
	if n.bare {
		keep(&n.unsure, n.round)
	}
	return n.err()
}

// Weight reads how many times a transaction occurred.
func (n *Numbers) Weight(cell string) (int, error) {
	x, ok := n.Read(cell)
	if x != math.Trunc(x) { // The fault may lie in the notation, as with 1.200.
		if err := n.Err(); err != nil {
			return 0, err
		}
	}
	if !ok || x != math.Trunc(x) || x < 0 || x > math.MaxInt32 {
		return 0, fmt.Errorf("%s in column %s is no weight; --weight needs a whole number from 0 to %s in every row",
			words.Quote(cell), words.Quote(n.column), words.Number(math.MaxInt32))
	}
	return int(x), nil
}
