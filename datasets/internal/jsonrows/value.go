package jsonrows

import (
	"bytes"
	"encoding/json"
	"iter"
	"slices"

	"github.com/taut/taut/datasets/internal/grid"
)

// A value is JSON text that package json has found valid, with no space around it.
// Walking it in place keeps the order of fields and the digits of long numbers,
// and allocates nothing.
type value []byte

func (v value) isArray() bool  { return v[0] == '[' }
func (v value) isObject() bool { return v[0] == '{' }
func (v value) isNested() bool { return v.isArray() || v.isObject() }

// cutValue returns the first value in text, which is the inside of an array or an
// object, and the text after it. The value is nil if there is none.
func cutValue(text []byte) (v value, rest []byte) {
	for len(text) > 0 && (text[0] <= ' ' || text[0] == ',' || text[0] == ':') {
		text = text[1:]
	}
	if len(text) == 0 {
		return nil, nil
	}
	depth := 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			for i++; text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case depth == 0 && (c <= ' ' || c == ',' || c == ':'):
			return text[:i], text[i:]
		}
	}
	return text, nil
}

// elements yields those of an array.
func (v value) elements() iter.Seq[value] {
	return func(yield func(value) bool) {
		for e, rest := cutValue(v[1 : len(v)-1]); e != nil && yield(e); {
			e, rest = cutValue(rest)
		}
	}
}

// fields yields the keys and values of an object.
func (v value) fields() iter.Seq2[value, value] {
	return func(yield func(key, v value) bool) {
		for key, rest := cutValue(v[1 : len(v)-1]); key != nil; key, rest = cutValue(rest) {
			var field value
			if field, rest = cutValue(rest); !yield(key, field) {
				return
			}
		}
	}
}

// first returns the first element of an array, or nil.
func (v value) first() value {
	e, _ := cutValue(v[1 : len(v)-1])
	return e
}

// kind returns that of a value that is not nested. Null has none.
func (v value) kind() grid.Kind {
	switch v[0] {
	case 'n':
		return grid.Unknown
	case '"':
		return grid.Text
	case 't', 'f':
		return grid.Boolean
	}
	return grid.Number
}

// appendTo appends a value that is not nested, as a cell.
func (v value) appendTo(dst []byte) []byte {
	switch v.kind() {
	case grid.Unknown:
		return dst
	case grid.Text:
		if bytes.IndexByte(v, '\\') < 0 {
			return append(dst, v[1:len(v)-1]...)
		}
		var text string
		_ = json.Unmarshal(grid.MendUTF8(slices.Clone(v), 0), &text) // It is a valid string.
		return append(dst, text...)
	case grid.Number:
		if number, ok := grid.AppendNumber(dst, v); ok {
			return number
		}
	}
	return append(dst, v...)
}

func (v value) text() string { return string(v.appendTo(nil)) }
