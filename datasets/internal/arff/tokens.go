package arff

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/taut/taut/datasets/internal/grid"
)

// A scanner cuts a line into words, braces and a comment. As in Weka, any run of
// commas and white space separates two words. A loose scanner is for the files
// that Weka refuses because they do not quote names with spaces: there only a
// comma or a tab does, and a word may be empty.
type scanner struct {
	rest  []byte
	loose bool
}

// A word is a name or a value. The bare question mark is the empty word.
type word = []byte

// separates reports whether c is passed over between words.
func (s *scanner) separates(c byte) bool {
	return c == ' ' || !s.loose && (c < ' ' || c == ',')
}

// more moves to the next word or brace, and reports whether there is one.
func (s *scanner) more() bool {
	for len(s.rest) > 0 && s.separates(s.rest[0]) {
		s.rest = s.rest[1:]
	}
	return len(s.rest) > 0 && s.rest[0] != '%'
}

// take passes over c, if it comes next.
func (s *scanner) take(c byte) bool {
	found := s.more() && s.rest[0] == c
	if found {
		s.rest = s.rest[1:]
	}
	return found
}

// comma passes over the separator that a loose scanner needs between words.
func (s *scanner) comma() bool { return s.take(',') || s.take('\t') }

// word returns the next word, which is empty at a brace and at the end of the line.
func (s *scanner) word() (w word, err error) {
	if !s.more() {
		return nil, nil
	}
	if s.rest[0] == '\'' || s.rest[0] == '"' {
		w, err = s.quoted()
	} else {
		w = s.bare()
	}
	if len(w) > grid.MaxField {
		return nil, grid.ErrLongField
	}
	return w, err
}

func (s *scanner) bare() word {
	n := 0
	for ; n < len(s.rest); n++ {
		if c := s.rest[n]; c == ',' || c == '%' || c == '{' || c == '}' || c < ' ' || c == ' ' && !s.loose {
			break
		}
	}
	w := s.rest[:n]
	if s.rest = s.rest[n:]; s.loose {
		w = bytes.TrimRight(w, " ")
	}
	if len(w) == 1 && w[0] == '?' {
		return nil
	}
	return w
}

func (s *scanner) quoted() (word, error) {
	quote, text := s.rest[0], s.rest[1:]
	var w word // Stays nil, and so costs nothing, unless there is an escape.
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == quote && w == nil:
			s.rest = text[i+1:]
			return text[:i], nil
		case c == quote:
			s.rest = text[i+1:]
			return append(w, text[:i]...), nil
		case c == '\\' && i+1 < len(text):
			w, text = appendEscape(append(w, text[:i]...), text[i+1:])
			i = -1
		}
	}
	return nil, errors.New("a quote opens here and never closes; close it or remove it")
}

// appendEscape appends what a backslash before text stands for in Java's
// StreamTokenizer, which Weka uses, and returns the text after it.
func appendEscape(dst, text []byte) (_, rest []byte) {
	n, code := 0, rune(0)
	for ; n < min(len(text), 3) && text[n] >= '0' && text[n] <= '7' && code < 0o40; n++ {
		code = 8*code + rune(text[n]-'0')
	}
	if n > 0 {
		return utf8.AppendRune(dst, code), text[n:]
	}
	if i := strings.IndexByte("abfnrtv", text[0]); i >= 0 {
		return append(dst, "\a\b\f\n\r\t\v"[i]), text[1:]
	}
	return append(dst, text[0]), text[1:]
}
