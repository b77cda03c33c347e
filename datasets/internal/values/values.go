// Package values reads what a cell holds: a number, a date or a list, as people
// and their programs write them. Some cells can be read in two ways, as 1,200 and
// 01/02/2024 can. Those are read by the evidence of their whole column.
package values

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// Clean returns text as trimmed UTF-8 in NFC, with plain spaces for no-break ones.
// The rest of the package expects cells in this form.
func Clean(text string) string {
	if isPlain(text) {
		return text
	}
	if !utf8.ValidString(text) {
		text, _ = charmap.Windows1252.NewDecoder().String(text)
	}
	return norm.NFC.String(strings.TrimFunc(strings.ReplaceAll(text, "\u00a0", " "), func(r rune) bool {
		return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == 0x1a
	}))
}

// isPlain reports whether text is ASCII with nothing to trim, as most cells are.
func isPlain(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return text == "" || text[0] > ' ' && text[len(text)-1] > ' '
}

// IsBlank reports whether a cell holds no value. These are what people, R, pandas,
// Weka and databases write for one, and the error cells of spreadsheets.
func IsBlank(cell string) bool {
	switch cell {
	case "", "?", "NA", "N/A", "n/a", "N/a", "n.a.", "N.A.", "<NA>", "NaN", "nan", "NaT", "NULL", "null", `\N`,
		"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!":
		return true
	}
	return false
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// cutDigits splits text after the digits that it starts with.
func cutDigits(text string) (digits, rest string) {
	n := 0
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return text[:n], text[n:]
}

func allDigits(text string) bool {
	digits, rest := cutDigits(text)
	return digits != "" && rest == ""
}
