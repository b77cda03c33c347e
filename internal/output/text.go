package output

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/words"
)

// This file keeps users' text from being taken for anything else.

// JSONString quotes s for JSON, and escapes all that could drive a terminal.
func JSONString(s string) string {
	b := append(make([]byte, 0, len(s)+2), '"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case r >= ' ' && r < 0x7f:
			b = append(b, byte(r))
		case words.Printable(string(r)) != string(r):
			b = fmt.Appendf(b, `\u%04x`, r)
		default:
			b = append(b, string(r)...)
		}
	}
	return string(append(b, '"'))
}

const needQuotes = ",;\"\t\r\n"

var (
	plainNumber = lazy.Regexp(`^(0|[1-9]\d{0,10})$`)
	numberLike  = lazy.Regexp(`^\.?\d[\d.:/eE+%-]*$`)
)

func isFormula(s string) bool {
	s = strings.TrimLeft(s, " ")
	return s != "" && strings.IndexByte("=+-@\t\r", s[0]) >= 0
}

// isActive reports whether a spreadsheet would run the name as a formula, or
// turn it into a number or date that is written differently, as it would 007.
func isActive(name string) bool {
	return isFormula(name) || name != "" && name[0] <= '9' && numberLike().MatchString(name) && !plainNumber().MatchString(name)
}

// listName quotes a name within a list, if it must or if force is set.
func listName(name string, force bool) string {
	if force || strings.ContainsAny(name, ",\"\r\n") || strings.HasPrefix(name, " ") {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}

// textCell writes a CSV cell. A leading apostrophe disarms a formula, and one
// that was there already is doubled, so that dropping the first restores the text.
func textCell(s string) string {
	if isFormula(s) || strings.HasPrefix(s, "'") {
		s = "'" + s
	}
	return listName(s, strings.ContainsAny(s, needQuotes))
}

var markdownSigns = lazy.Regexp("[\\\\`*_\\[\\]|~$@#:]|www\\.")

func escapeMarkdown(s string) string {
	s = markdownSigns().ReplaceAllStringFunc(s, func(sign string) string { return sign[:len(sign)-1] + `\` + sign[len(sign)-1:] })
	return htmlSigns.Replace(s)
}

var htmlSigns = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")

// readable returns a cell as people read it, in pieces between which a line may break.
func (t *Table) readable(c Column, cell *Cell) []string {
	switch c.Kind {
	case Text, Figure:
		return []string{words.Printable(cell.Text)}
	case Int:
		return []string{words.Number(cell.Int)}
	case Bool:
		if cell.Int == 0 {
			return []string{"no"}
		}
		return []string{"yes"}
	case Share:
		if !math.IsNaN(cell.Float) {
			return []string{percent(cell.Float)}
		}
		fallthrough
	case Float:
		return []string{Rounded(cell.Float)}
	}
	if len(cell.Items) == 0 {
		return []string{c.Empty}
	}
	pieces := make([]string, len(cell.Items))
	for i, item := range cell.Items {
		if pieces[i] = listName(words.Printable(t.Names[item]), false); i == len(pieces)-1 {
			break
		}
		pieces[i] += map[Kind]string{Items: ",", Path: " →"}[c.Kind]
	}
	return pieces
}

// Pieces returns names as people read them, for Wrap.
func Pieces(names []string, items []uint32, empty string) []string {
	t := Table{Names: names}
	return t.readable(Column{Kind: Items, Empty: empty}, &Cell{Items: items})
}

// List returns names as people read them, on one line.
func List(names []string, items []uint32, empty string) string {
	return strings.Join(Pieces(names, items, empty), " ")
}

// percent keeps one decimal where that is enough, so that a column lines up.
func percent(share float64) string {
	if share < 0.01 || share > 0.999 && share < 1 {
		return words.Percent(share)
	}
	return strconv.FormatFloat(100*share, 'f', 1, 64) + "%"
}

// Rounded writes a measure for people.
func Rounded(x float64) string {
	switch a := math.Abs(x); {
	case math.IsNaN(x):
		return "n/a"
	case math.IsInf(x, 0):
		return "inf"
	case a != 0 && a < 1e-4 || a >= 1e9:
		return strconv.FormatFloat(x, 'e', 1, 64)
	case a != 0 && a < 0.1:
		return strconv.FormatFloat(x, 'f', 5, 64)
	}
	return strconv.FormatFloat(x, 'f', 3, 64)
}
