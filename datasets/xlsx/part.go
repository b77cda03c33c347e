package xlsx

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"unicode/utf16"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/lazy"
	"github.com/taut/taut/internal/unpack"
)

// maxDepth limits the nesting of elements. Real parts need about ten levels.
const maxDepth = 200

// A part walks through one XML file of a workbook. Names lose their prefixes,
// which differ from one writer to the next. The first fault ends the walk.
type part struct {
	name    string
	source  io.Reader
	decoder *xml.Decoder
	taken   int      // bytes read for the current token
	open    []string // the elements that have begun and not ended
	attrs   []xml.Attr
	err     error // io.EOF at a clean end
}

// openPart returns a part that is inside its root element.
func openPart(name string, text *unpack.Text) (*part, error) {
	p := &part{name: name, source: text}
	p.decoder = xml.NewDecoder(p)
	p.decoder.CharsetReader = func(name string, r io.Reader) (io.Reader, error) {
		if text.Encoding != "" { // It is converted already.
			return r, nil
		}
		e, err := unpack.Encoding(name)
		if err != nil {
			return nil, err
		}
		return e.NewDecoder().Reader(r), nil
	}
	if p.child(0) == "" && errors.Is(p.err, io.EOF) {
		p.fail(errors.New("it is empty"))
	}
	return p, p.err
}

// Read feeds the decoder, which would otherwise hold a token of any size.
func (p *part) Read(buffer []byte) (int, error) {
	if p.taken > grid.MaxRow {
		return 0, fmt.Errorf("a tag or a text is over the limit of %d MB", grid.MaxRow>>20)
	}
	n, err := p.source.Read(buffer)
	p.taken += n
	return n, err
}

func (p *part) fail(err error) { p.err = damaged(fmt.Errorf("%s: %w", p.name, err)) }

// step reads a token. It returns the name of the element that begins, if one
// does, or else any text, which is valid until the next step.
func (p *part) step() (begun string, text []byte) {
	p.taken = 0
	token, err := p.decoder.RawToken()
	switch t := token.(type) {
	case xml.StartElement:
		if p.open, p.attrs = append(p.open, t.Name.Local), t.Attr; len(p.open) > maxDepth {
			p.fail(errors.New("elements are nested too deeply"))
		}
		return t.Name.Local, nil
	case xml.EndElement:
		if n := len(p.open); n == 0 || p.open[n-1] != t.Name.Local {
			p.fail(fmt.Errorf("</%s> ends no such element", t.Name.Local))
		} else {
			p.open = p.open[:n-1]
		}
	case xml.CharData:
		return "", t
	case nil:
		if p.err = err; !errors.Is(err, io.EOF) {
			p.fail(err)
		} else if len(p.open) > 0 {
			p.fail(errors.New("it is cut short"))
		}
	}
	return "", nil
}

// child moves into the next child of the element that is open at that depth,
// the root's being 1, and returns its name. It returns "" when the element ends.
func (p *part) child(depth int) string {
	for p.err == nil && len(p.open) >= depth {
		if name, _ := p.step(); name != "" && len(p.open) == depth+1 {
			return name
		}
	}
	return ""
}

// children yields the names of the current element's children, from inside each.
func (p *part) children(yield func(string) bool) {
	depth := len(p.open)
	for name := p.child(depth); name != "" && yield(name); {
		name = p.child(depth)
	}
}

// finish reads to the end, where the archive checks its sum, and returns any fault.
func (p *part) finish() error {
	for p.err == nil {
		p.step()
	}
	if errors.Is(p.err, io.EOF) {
		return nil
	}
	return p.err
}

// attr returns an attribute of the element that began last.
func (p *part) attr(name string) string {
	for _, a := range p.attrs {
		if a.Name.Local == name && a.Name.Space != "xmlns" {
			return a.Value
		}
	}
	return ""
}

// appendText appends the text of the current element. It stops adding once dst
// is too long for a cell, which the caller reports.
func (p *part) appendText(dst []byte) []byte {
	for depth := len(p.open); p.err == nil && len(p.open) >= depth; {
		if _, text := p.step(); len(dst) <= grid.MaxField {
			dst = append(dst, text...)
		}
	}
	return dst
}

// appendString appends the string in the current element: its text, or that of
// its runs, without phonetic guides.
func (p *part) appendString(dst []byte) []byte {
	for name := range p.children {
		switch name {
		case "t":
			start := len(dst)
			dst = p.appendText(dst)
			if len(dst) <= grid.MaxField { // Else it is cut short, and must stay too long.
				dst = append(dst[:start], unescape(dst[start:])...)
			}
		case "r":
			dst = p.appendString(dst)
		}
	}
	return dst
}

var escapes = lazy.Regexp(`(_x[[:xdigit:]]{4}_)+`)

// unescape replaces each _xHHHH_ by the UTF-16 unit that it stands for.
func unescape(text []byte) []byte {
	if !bytes.Contains(text, []byte("_x")) {
		return text
	}
	return escapes().ReplaceAllFunc(text, func(run []byte) []byte {
		var units []uint16
		for escape := range slices.Chunk(run, len("_x0000_")) {
			unit, _ := strconv.ParseUint(string(escape[2:6]), 16, 16)
			units = append(units, uint16(unit))
		}
		return []byte(string(utf16.Decode(units)))
	})
}
