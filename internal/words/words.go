// Package words helps to write messages for people.
package words

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
)

// Number writes n with commas between the thousands.
func Number(n int) string {
	s := strconv.Itoa(n)
	for i := len(s) - 3; i > 0 && s[i-1] != '-'; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// Count writes n and a noun that takes an s in the plural.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Number(n) + " " + noun
}

// Are writes n after the verb that agrees with it: "is 1", "are 2".
func Are(n int) string {
	if n == 1 {
		return "is 1"
	}
	return "are " + Number(n)
}

// List quotes up to most of the names, and counts the others.
func List(names []string, most int) string {
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, Quote(name))
	}
	s := strings.Join(quoted, ", ")
	if len(names) > most {
		s += fmt.Sprintf(" and %s more", Number(len(names)-most))
	}
	return s
}

// Quote quotes a piece of the user's text, cut short if it is very long.
func Quote(s string) string {
	if utf8.RuneCountInString(s) > 60 {
		return strconv.Quote(string([]rune(s)[:60])) + "…"
	}
	return strconv.Quote(s)
}

// Printable replaces the characters that could drive a terminal, or reorder the
// text around them, with Go escapes.
func Printable(s string) string {
	unsafe := func(r rune) bool {
		return unicode.IsControl(r) || r == 0x2028 || r == 0x2029 || r >= 0x202a && r <= 0x202e || r >= 0x2066 && r <= 0x2069
	}
	if s = strings.ToValidUTF8(s, "\ufffd"); !strings.ContainsFunc(s, unsafe) {
		return s
	}
	var b strings.Builder
	for _, r := range s {
		if unsafe(r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// Shell quotes s, if need be, as one word for a POSIX shell.
func Shell(s string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_./:%=+,@", r)
	}
	if s != "" && !strings.ContainsFunc(s, special) {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}

// Percent writes a share to three figures. It never rounds up to 100%.
func Percent(share float64) string {
	x, _ := strconv.ParseFloat(strconv.FormatFloat(100*share, 'g', 3, 64), 64)
	if x == 100 && share < 1 {
		x = 99.9
	}
	return strconv.FormatFloat(x, 'f', -1, 64) + "%"
}

// Share writes a count with its share of the transactions: "25 (1.57%)".
func Share(count, transactions int) string {
	return fmt.Sprintf("%s (%s)", Number(count), Percent(float64(count)/float64(transactions)))
}

// Fold returns one spelling for all those that differ only in letter case.
func Fold(name string) string {
	if len(name) == utf8.RuneCountInString(name) {
		return strings.ToLower(name)
	}
	return cases.Fold().String(name)
}

// Rough writes a count that is not whole: to two figures below 10, and else to the nearest whole.
func Rough(x float64) string {
	switch {
	case x >= 9.95:
		return Number(int(x + 0.5))
	case x > 0 && x < 0.01:
		return "under 0.01"
	}
	return strconv.FormatFloat(x, 'g', 2, 64)
}
