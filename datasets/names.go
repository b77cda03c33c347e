package datasets

import (
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// maxNames limits the distinct spellings of items in a dataset.
const maxNames = 20_000_000

// noItem stands for a cell that is empty or missing.
const noItem = math.MaxUint32

// names numbers items in order of appearance. Each distinct spelling is cleaned
// once, which is also where Windows-1252 is told from UTF-8: by then the whole
// file has had its say, not just its first lines.
type names struct {
	list    []string
	byRaw   map[string]Item
	byName  map[string]Item
	missing map[string]bool

	legacy, wide string // a name that was not valid UTF-8, and one that was and is not ASCII
	sawMissing   bool
}

func newNames(o *Options) names {
	n := names{byRaw: map[string]Item{}, byName: map[string]Item{}, missing: map[string]bool{}}
	for _, m := range o.Missing {
		n.missing[clean(m)] = true
	}
	return n
}

// clean returns text as trimmed UTF-8 in NFC.
func clean(text string) string {
	if !utf8.ValidString(text) {
		text, _ = charmap.Windows1252.NewDecoder().String(text)
	}
	return norm.NFC.String(strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == 0x1a
	}))
}

// clean is the function of that name, noting which encodings it meets.
func (n *names) clean(raw string) string {
	name := clean(raw)
	if !utf8.ValidString(raw) {
		n.legacy = name
	} else if len(name) != utf8.RuneCountInString(name) {
		n.wide = name
	}
	return name
}

// item returns the item that a cell names, or noItem.
func (n *names) item(raw []byte) Item {
	item, ok := n.byRaw[string(raw)]
	if !ok {
		spelling := string(raw)
		name := n.clean(spelling)
		if item = noItem; n.missing[name] {
			n.sawMissing = true
		} else if name != "" {
			item = n.add(name)
		}
		n.byRaw[spelling] = item
	}
	return item
}

// add returns the item of a clean name.
func (n *names) add(name string) Item {
	item, ok := n.byName[name]
	if !ok {
		item = Item(len(n.list))
		n.list, n.byName[name] = append(n.list, name), item
	}
	return item
}

var errTooManyNames = fmt.Errorf("over the limit of %d million distinct items; is an id or a timestamp being read as an item?", maxNames/1_000_000)

// isPlaceholder reports whether a name looks as if it stood for nothing.
func isPlaceholder(name string) bool {
	if len(name) > 7 {
		return false
	}
	switch strings.ToLower(name) {
	case "none", "null", "nan", "na", "n/a", "#n/a", "<na>", `\n`, "nil", "?", "-", "--", "(blank)", "missing":
		return true
	}
	return false
}

// isBlank reports whether a cell of a table or a one-hot matrix holds no value.
// These are what R, pandas, Weka, Excel and databases write for one.
func isBlank(cell string) bool {
	switch cell {
	case "", "?", "NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", `\N`:
		return true
	}
	return false
}
