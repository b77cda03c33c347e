package datasets

import (
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/taut/taut/datasets/internal/values"
	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/words"
)

// maxNames limits the distinct spellings of items in a dataset.
const maxNames = 20_000_000

// noItem stands for a cell that is empty or missing.
const noItem = math.MaxUint32

// names numbers items in order of appearance. Each distinct spelling is cleaned
// once, which is also where Windows-1252 is told from UTF-8: by then the whole
// file has had its say, not just its first lines.
type names struct {
	list     []string
	byRaw    map[string]Item
	recent   *recent // of byRaw
	byName   map[string]Item
	missing  map[string]bool
	verbatim bool

	legacy, wide string // a name that was not valid UTF-8, and one that was and is not ASCII
	doubtful     string // a name that hardly reads as Windows-1252
	sawMissing   bool
}

func newNames(o *Options) names {
	n := names{recent: new(recent), byRaw: map[string]Item{}, byName: map[string]Item{}, missing: map[string]bool{}, verbatim: o.Verbatim}
	for _, m := range o.Missing {
		n.missing[n.clean(m)] = true
	}
	return n
}

// unwestern matches what other encodings, and UTF-8 beside a stray byte, look like in Windows-1252.
var unwestern = lazy.Regexp(`[^\x00-\x7f]{3}|[ÂÃ][\x{a0}-\x{bf}]`)

// clean is values.Clean, noting which encodings it meets.
func (n *names) clean(raw string) string {
	if n.verbatim && utf8.ValidString(raw) {
		return raw
	}
	name := values.Clean(raw)
	if !utf8.ValidString(raw) {
		if n.legacy = name; unwestern().MatchString(name) {
			n.doubtful = name
		}
	} else if len(name) != utf8.RuneCountInString(name) {
		n.wide = name
	}
	return name
}

// item returns the item that a cell names, or noItem.
func (n *names) item(raw []byte) Item {
	place, known := n.recent.find(0, raw)
	if known {
		return *place
	}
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
	if place != nil {
		*place = item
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

// isBlank reports whether a clean cell of a table, a matrix or an id holds no value.
func (n *names) isBlank(cell string) bool {
	return cell == "" || !n.verbatim && values.IsBlank(cell) || len(n.missing) > 0 && n.missing[cell]
}

// outline returns what is left of a name without its letter case, its width, its
// extra spaces and a full stop. Names with one outline are probably one item.
func outline(name string) string {
	if len(name) != utf8.RuneCountInString(name) || strings.Contains(name, "  ") {
		name = strings.Join(strings.Fields(norm.NFKC.String(name)), " ")
	}
	return strings.TrimSuffix(words.Fold(name), ".")
}
