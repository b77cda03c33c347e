package detect

import (
	"bytes"
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/words"
)

// This file knows the text that holds no transactions: what a failed download leaves,
// and what lies beside the data in a folder.

var (
	document  = lazy.Regexp(`(?i)^<(!doctype\s|\?xml\s|!--|(html|head|body|title|meta|svg|table|div|h1|center|script|pre)[\s>])`)
	element   = lazy.Regexp(`^<[A-Za-z][\w:.-]*(\s[^<>]*)?>\s*(<[A-Za-z]|$)`)
	jsonError = lazy.Regexp(`^\{\s*("(status|code|success|ok)"\s*:[^,]*,\s*)*"(errors?|message|detail)"\s*:`)
	httpError = lazy.Regexp(`(?i)^(HTTP/\d\S* \d{3}\b|(error:? )?[45]\d\d:? (bad |not found|forbidden|unauthorized|internal server|service |gateway |too many))`)
)

// CheckMarkup refuses a web page, an XML document or a server's complaint.
func CheckMarkup(head []byte) error {
	text := bytes.TrimSpace(head)
	text = text[:min(len(text), 4<<10)]
	first, _, _ := bytes.Cut(text, []byte("\n"))
	first = bytes.TrimSpace(first)
	switch {
	case len(text) == 0:
	case text[0] == '<' && (document().Match(text) && !bytes.Contains(first, []byte(">,")) || element().Match(first) && bytes.Contains(head, []byte("</"))):
		what := "this is HTML or XML, not transactions"
		if _, rest, ok := bytes.Cut(text, []byte("<title>")); ok {
			title, _, _ := bytes.Cut(rest, []byte("<"))
			what += " (its title is " + words.Quote(string(bytes.TrimSpace(title))) + ")"
		}
		return errors.New(what + "; download the file again, or export the data as CSV")
	case bytes.ContainsAny(text[:1], "45HEe") && bytes.Contains(first, []byte(" ")) && len(head) < 4<<10 && httpError().Match(first):
		return errors.New("this is a server's reply (" + words.Quote(string(first)) + "), not transactions; download the file again")
	case bytes.HasPrefix(text, []byte(`{\rtf`)):
		return errors.New("this is rich text (RTF), not transactions; save it as plain text")
	case bytes.HasPrefix(text, []byte("%%MatrixMarket")):
		return errors.New("this is the Matrix Market format, which is not supported; take off its lines of comment and of sizes, and give --id 1 --item 2")
	case text[0] == '{' && len(head) < 4<<10 && jsonError().Match(text) && json.Valid(text):
		return errors.New("this is a server's reply (" + words.Quote(string(bytes.Join(bytes.Fields(text), []byte(" ")))) + "), not transactions; download the file again")
	case bytes.HasPrefix(text, []byte("version https://git-lfs")):
		return errors.New("this is a Git LFS pointer, not the file itself; fetch that with git lfs pull")
	}
	return nil
}

// otherKinds are texts that are known by their lines. Only those whose first line has
// the hint are tried, which spares most files the cost of the patterns.
var otherKinds = []struct {
	name, hint  string
	first, most func() *regexp.Regexp // match the first line, and nine in ten of all
}{
	{"a script", "!", lazy.Regexp(`^#! ?/`), lazy.Regexp(``)},
	{"SQL", "ETet", lazy.Regexp(`^(?i)(create (table|database|schema) |drop table |insert into |begin transaction;|pragma \w+=|-- .*SQL.* dump)`), lazy.Regexp(``)},
	{"a log", ":", logLine, logLine},
	{"a list of checksums", " ", checksumLine, checksumLine},
	{"a file of settings", "[", lazy.Regexp(`^\[[\pL\w. -]+\]$`), lazy.Regexp(`^(\[.+\]$|[\w.-]+ ?=|;)`)},
	{"YAML", ":-", lazy.Regexp(`^(---$|[\pL_][\pL_-]*:( [^,]*)?$)`), lazy.Regexp(`^(---$|- |[\pL_][\pL_-]*:( (\S+|["'\[].*))?$)`)},
}

var (
	logLine      = lazy.Regexp(`^\[?[\w/ .-]{0,12}\d:\d\d:\d\d\S* (\S+ )?\[?(INFO|WARN|WARNING|ERROR|DEBUG|TRACE)\b`)
	checksumLine = lazy.Regexp(`^[0-9a-f]{32,128} [ *]\S`)
)

// otherKind names what the lines are, if they are plainly something else than data.
func otherKind(lines []string) string {
	for _, k := range otherKinds {
		if len(lines) == 0 || !strings.ContainsAny(lines[0], k.hint) || !strings.ContainsFunc(lines[0], unicode.IsLetter) && lines[0] != "---" || !k.first().MatchString(lines[0]) {
			continue
		}
		if others := slices.DeleteFunc(slices.Clone(lines), k.most().MatchString); 10*len(others) <= len(lines) {
			return k.name
		}
	}
	return ""
}

// glue are the words that sentences have and lists of items do not.
const glue = "the of and to in is are was for that this with it be as on by from or not you we has have each see can will " +
	"der die das und ist nicht mit ein eine le la les et est une des du pour el los las y es una que por"

var markdown = lazy.Regexp("^(```|~~~|={4,}$|\\|? ?:?-{3,}:? ?\\|)|\\]\\((https?:|#|[\\w./-]+\\.\\w+\\))")

// isProse reports whether lines are sentences: many of their words are glue, and they
// have the stops of sentences. A heading above them, or Markdown, lowers the bar.
func isProse(lines []string, headed bool) bool {
	all, glued, stops, kinds := 0, 0, 0, []string{}
	for _, line := range lines {
		if strings.ContainsAny(line, "`~=|]") && markdown().MatchString(line) {
			return true
		}
		if !strings.ContainsFunc(line, unicode.IsLetter) {
			continue
		}
		for word := range strings.FieldsSeq(line) {
			n := len(word)
			if all++; n > 3 && strings.Contains(".!?:", word[n-1:]) && word != "indet." {
				stops++
			}
			if n < 2 || n > 5 {
				continue
			}
			if word = strings.ToLower(word); glueWords()[word] {
				if glued++; len(kinds) < 3 && !slices.Contains(kinds, word) {
					kinds = append(kinds, word)
				}
			}
		}
	}
	if headed {
		return stops > 0 && glued > 0 && 20*glued >= all
	}
	return len(kinds) >= min(3, 1+all/10) && all >= 4 && 10*glued >= all && stops > 0 && 60*stops >= all
}

var glueWords = sync.OnceValue(func() map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(glue) {
		set[word] = true
	}
	return set
})
