package grid

import (
	"bytes"
	"math"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// AppendNumber appends the one spelling of a number that a Number column uses:
// 2 for 2.0, +02 and 2e0. It reports false, and appends nothing, if text is no
// finite number. Plain digits are never rounded, since an id may have more of
// them than a float holds.
func AppendNumber(dst, text []byte) ([]byte, bool) {
	digits, negative := bytes.CutPrefix(text, []byte("-"))
	whole, fraction, _ := bytes.Cut(digits, []byte("."))
	if len(whole) == 0 || !isDigits(whole) || !isDigits(fraction) {
		x, err := strconv.ParseFloat(string(text), 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return dst, false
		}
		return AppendFloat(dst, x, 64), true
	}
	for len(whole) > 1 && whole[0] == '0' {
		whole = whole[1:]
	}
	fraction = bytes.TrimRight(fraction, "0")
	if negative && (whole[0] != '0' || len(fraction) > 0) {
		dst = append(dst, '-')
	}
	if dst = append(dst, whole...); len(fraction) > 0 {
		dst = append(append(dst, '.'), fraction...)
	}
	return dst, true
}

func isDigits(text []byte) bool {
	for _, c := range text {
		if c < '0' || c > '9' {
			return false
		}
	}
	return true
}

// AppendFloat appends a float of 32 or 64 bits as a Number column spells it.
// NaN, which data frames use for a gap, is no value.
func AppendFloat(dst []byte, x float64, bits int) []byte {
	switch {
	case math.IsNaN(x):
		return dst
	case x == 0: // Of either sign.
		return append(dst, '0')
	}
	return strconv.AppendFloat(dst, x, 'f', -1, bits)
}

// MendUTF8 makes valid UTF-8 of text[start:], as an element of a list must be.
// If it is not so already, it is taken for Windows-1252.
func MendUTF8(text []byte, start int) []byte {
	if utf8.Valid(text[start:]) {
		return text
	}
	mended, _ := charmap.Windows1252.NewDecoder().Bytes(text[start:]) // Every byte has a reading.
	return append(text[:start], mended...)
}
