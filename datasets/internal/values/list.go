package values

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
)

// brackets are what opens and closes a list in Python, NumPy, JSON, R and Postgres.
var brackets = [][2]string{
	{"[", "]"}, {"{", "}"}, {"(", ")"}, {"c(", ")"}, {"list(", ")"},
	{"frozenset({", "})"}, {"set([", "])"}, {"array([", "])"}, {"array([", "], dtype=object)"}, {"ARRAY[", "]"},
}

// emptyLists have no brackets of their own.
var emptyLists = []string{"set()", "frozenset()", "character(0)", "integer(0)", "numeric(0)"}

// List returns the items of a cell that is one flat list in brackets, without
// their quotes. A bare null, None, nan or NA is no item. Round brackets around a
// single bare word, as in "(none)", make no list.
func List(cell string) (items []string, ok bool) {
	if cell == "" || !strings.Contains("])}", cell[len(cell)-1:]) {
		return nil, false
	}
	if slices.Contains(emptyLists, cell) {
		return nil, true
	}
	for _, b := range brackets {
		inner, opened := strings.CutPrefix(cell, b[0])
		inner, closed := strings.CutSuffix(inner, b[1])
		if !opened || !closed || b[0] == "(" && inner != "" && !strings.ContainsAny(inner, `,'"`) {
			continue
		}
		if items, ok = splitList(inner, true); ok {
			return items, true
		}
	}
	return nil, false
}

const space = " \t\r\n"

// splitList splits at commas. Within brackets it is stricter about what a bare
// item may hold, and follows NumPy, which prints only spaces between items.
func splitList(text string, bracketed bool) (items []string, ok bool) {
	if numbers := strings.Fields(text); bracketed && len(numbers) > 1 && !slices.ContainsFunc(numbers, func(s string) bool { return !allDigits(s) }) {
		return numbers, true
	}
	for text = strings.TrimLeft(text, space); text != ""; text = strings.TrimLeft(strings.TrimPrefix(text, ","), space) {
		if quoted := strings.TrimPrefix(text, "u"); startsQuoted(quoted) { // Python 2 wrote u'tea'.
			item, rest, closed := cutQuoted(quoted)
			if text = strings.TrimLeft(rest, space); !closed || text != "" && text[0] != ',' && (!startsQuoted(text) || text == rest) {
				return nil, false
			}
			items = append(items, item)
			continue
		}
		item, _, _ := strings.Cut(text, ",")
		item, text = strings.TrimRight(item, space), text[len(item):]
		if bracketed && (strings.ContainsAny(item, `[]{}"`) || !balanced(item)) {
			return nil, false
		}
		if item != "" && (!bracketed || !slices.Contains([]string{"null", "NULL", "None", "nan", "NaN", "NA"}, item)) {
			items = append(items, item)
		}
	}
	return items, true
}

// balanced reports whether a bare item may have round brackets, as "tea (green)" may.
func balanced(item string) bool {
	return strings.Count(item, "(") == strings.Count(item, ")") && strings.IndexByte(item, '(') <= strings.IndexByte(item, ')')
}

func startsQuoted(text string) bool { return text != "" && (text[0] == '"' || text[0] == '\'') }

// cutQuoted reads the string that text starts with. A quote within it is doubled,
// or follows a backslash.
func cutQuoted(text string) (item, rest string, closed bool) {
	var b strings.Builder
	quote := text[0]
	for rest = text[1:]; rest != ""; {
		switch {
		case rest[0] == '\\' && len(rest) > 1:
			item, rest = cutEscape(rest)
			b.WriteString(item)
		case rest[0] != quote:
			b.WriteByte(rest[0])
			rest = rest[1:]
		case len(rest) > 1 && rest[1] == quote:
			b.WriteByte(quote)
			rest = rest[2:]
		default:
			return b.String(), rest[1:], true
		}
	}
	return "", "", false
}

// cutEscape reads what a backslash starts. One that starts nothing stands for itself.
func cutEscape(text string) (meant, rest string) {
	if strings.Contains(`"'/`, text[1:2]) {
		return text[1:2], text[2:]
	}
	if r, _, rest, err := strconv.UnquoteChar(text, 0); err == nil {
		return string(r), rest
	}
	// JSON writes a character beyond 16 bits as two halves.
	if n := len(`\ud83c\udf75`); len(text) >= n && text[1] == 'u' && text[6:8] == `\u` && json.Unmarshal([]byte(`"`+text[:n]+`"`), &meant) == nil {
		return meant, text[n:]
	}
	return text[:1], text[1:]
}
