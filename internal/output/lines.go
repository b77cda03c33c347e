package output

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/internal/words"
)

// A lineFormat writes each row on its own, so rows can be formatted in parallel.
type lineFormat struct {
	head, between, foot string
	appendRow           func(dst []byte, cells []Cell, numbers *floats) []byte // starts with between
}

func newLineFormat(to Target, t Table) *lineFormat {
	safe := func(s string) string { return s }
	if to.Terminal {
		safe = words.Printable
	}
	switch to.Format {
	case "csv":
		return delimited(t, ',', safe)
	case "tsv":
		return delimited(t, '\t', safe)
	case "fimi":
		return fimi(t)
	case "markdown":
		return markdown(t)
	case "json":
		f := jsonLines(t, ",", "\n", "")
		f.head, f.foot = "[", "\n]\n"
		return f
	}
	return jsonLines(t, "", "", "\n")
}

// A spelling holds every name as one format writes it, with a separator after it.
type spelling struct {
	short     []shortName
	long      []string
	separator int
}

// A shortName is copied whole, with no loop; its last byte is its length, or 0
// if the name is too long for it.
type shortName [16]byte

func spell(names []string, separator string, escape func(string) string) *spelling {
	s := &spelling{make([]shortName, len(names)), make([]string, len(names)), len(separator)}
	for i, name := range names {
		if name = escape(name) + separator; len(name) < 16 {
			s.short[i][15] = byte(copy(s.short[i][:], name))
		} else {
			s.long[i] = name
		}
	}
	return s
}

// appendEach appends the names, each with its separator.
func (s *spelling) appendEach(dst []byte, items []uint32) []byte {
	n := len(dst)
	dst = slices.Grow(dst, 16*len(items))
	dst = dst[:cap(dst)]
	for i, item := range items {
		name := &s.short[item]
		*(*shortName)(dst[n:]) = *name
		if n += int(name[15]); name[15] == 0 {
			dst = append(dst[:n], s.long[item]...)
			n = len(dst)
			dst = slices.Grow(dst, 16*(len(items)-i))
			dst = dst[:cap(dst)]
		}
	}
	return dst[:n]
}

// appendList appends the names with separators between them.
func (s *spelling) appendList(dst []byte, items []uint32) []byte {
	if dst = s.appendEach(dst, items); len(items) > 0 {
		dst = dst[:len(dst)-s.separator]
	}
	return dst
}

// fimi writes "a b c (12)", from the first two columns.
func fimi(t Table) *lineFormat {
	names := spell(t.Names, " ", func(name string) string {
		if strings.ContainsAny(name, ` "`) || words.Printable(name) != name {
			return strconv.Quote(name)
		}
		return name
	})
	return &lineFormat{appendRow: func(dst []byte, cells []Cell, _ *floats) []byte {
		dst = append(names.appendEach(dst, cells[0].Items), '(')
		return append(appendInt(dst, cells[1].Int), ")\n"...)
	}}
}

func appendInt(dst []byte, n int) []byte {
	if uint(n) < 10 {
		return append(dst, '0'+byte(n))
	}
	return strconv.AppendInt(dst, int64(n), 10)
}

func jsonLines(t Table, between, before, after string) *lineFormat {
	names := spell(t.Names, ",", JSONString)
	keys := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		keys[i] = "," + JSONString(c.Name) + ":"
	}
	keys[0] = between + before + "{" + keys[0][1:]
	return &lineFormat{between: between, appendRow: func(dst []byte, cells []Cell, numbers *floats) []byte {
		for i := range cells {
			dst = append(dst, keys[i]...)
			switch cell, kind := &cells[i], t.Columns[i].Kind; {
			case kind == Text:
				dst = append(dst, JSONString(cell.Text)...)
			case kind == Items || kind == Path:
				dst = append(names.appendList(append(dst, '['), cell.Items), ']')
			case kind == Int:
				dst = appendInt(dst, cell.Int)
			case kind == Bool:
				dst = strconv.AppendBool(dst, cell.Int != 0)
			case math.IsNaN(cell.Float) || math.IsInf(cell.Float, 0):
				dst = append(dst, "null"...)
			default:
				dst = numbers.append(dst, cell.Float)
			}
		}
		return append(append(dst, '}'), after...)
	}}
}

// delimited writes RFC 4180. A list of names is itself a comma-separated record
// within its cell, so it can be split back exactly.
func delimited(t Table, delimiter byte, safe func(string) string) *lineFormat {
	names := spell(t.Names, ", ", func(name string) string {
		return strings.ReplaceAll(listName(safe(name), isActive(name)), `"`, `""`)
	})
	alone := make([]bool, len(t.Names)) // whether a name needs no quotes when it is the whole cell
	for i, name := range t.Names {
		alone[i] = !strings.ContainsAny(listName(name, isActive(name)), needQuotes)
	}
	f := &lineFormat{}
	for i, c := range t.Columns {
		if i > 0 {
			f.head += string(delimiter)
		}
		f.head += textCell(safe(c.Name))
	}
	f.head += "\n"
	f.appendRow = func(dst []byte, cells []Cell, numbers *floats) []byte {
		for i := range cells {
			switch cell, kind := &cells[i], t.Columns[i].Kind; {
			case kind == Text:
				dst = append(dst, textCell(safe(cell.Text))...)
			case (kind == Items || kind == Path) && (len(cell.Items) == 0 || len(cell.Items) == 1 && alone[cell.Items[0]]):
				dst = names.appendList(dst, cell.Items)
			case kind == Items || kind == Path:
				dst = append(names.appendList(append(dst, '"'), cell.Items), '"')
			case kind == Int:
				dst = appendInt(dst, cell.Int)
			case kind == Bool:
				dst = strconv.AppendBool(dst, cell.Int != 0)
			case math.IsInf(cell.Float, 1):
				dst = append(dst, "inf"...)
			case !math.IsNaN(cell.Float):
				dst = numbers.append(dst, cell.Float)
			}
			dst = append(dst, delimiter)
		}
		dst[len(dst)-1] = '\n'
		return dst
	}
	return f
}

func markdown(t Table) *lineFormat {
	f := &lineFormat{head: "|"}
	rule := "|"
	for _, c := range t.Columns {
		f.head += " " + escapeMarkdown(c.Name) + " |"
		if rule += " ---"; c.Kind >= Int {
			rule += ":"
		}
		rule += " |"
	}
	f.head += "\n" + rule + "\n"
	f.appendRow = func(dst []byte, cells []Cell, _ *floats) []byte {
		for i, c := range t.Columns {
			dst = append(append(append(dst, "| "...), escapeMarkdown(strings.Join(t.readable(c, &cells[i]), " "))...), ' ')
		}
		return append(dst, "|\n"...)
	}
	return f
}
