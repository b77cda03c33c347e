package unpack

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// headSize is how much text the guesses are based on.
const headSize = 128 << 10

// Text is a stream in UTF-8, or in an 8-bit encoding that is yet to be told from it.
type Text struct {
	io.Reader        // from the first byte, so Head comes again
	Head      []byte // the first lines, whole
	Encoding  string // what it was converted from, if anything
}

// Encoding returns the encoding of that name.
func Encoding(name string) (encoding.Encoding, error) {
	for _, spelling := range []string{name, strings.ReplaceAll(name, "-", ""), strings.TrimSuffix(strings.ToLower(name), "-sig")} {
		if e, err := htmlindex.Get(spelling); err == nil && e != encoding.Replacement {
			return e, nil
		}
		if e, err := ianaindex.IANA.Encoding(spelling); err == nil && e != nil {
			return e, nil
		}
	}
	return nil, fmt.Errorf("unknown encoding %q; use a name such as utf-8, utf-16, windows-1251, latin2 or shift_jis", name)
}

// Decode converts r from the named encoding or, given none, from UTF-16 or
// UTF-32 if it is in one. A byte order mark overrules the name.
func Decode(r io.Reader, name string) (*Text, error) {
	b := bufio.NewReader(r)
	start, err := b.Peek(512)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	e, found := detect(start, name == "")
	if found == "" && name != "" {
		if e, err = Encoding(name); err != nil {
			return nil, err
		}
		found = name
	}
	if r = b; e != nil && e != unicode.UTF8 {
		r = e.NewDecoder().Reader(b)
	}
	var head bytes.Buffer
	if _, err := head.ReadFrom(io.LimitReader(r, headSize)); err != nil {
		return nil, err
	}
	all := bytes.TrimPrefix(head.Bytes(), []byte("\ufeff"))
	t := &Text{Reader: bytes.NewReader(all), Head: all, Encoding: found}
	if head.Len() == headSize {
		t.Reader = io.MultiReader(t.Reader, r)
		if end := bytes.LastIndexAny(all, "\r\n"); end > 0 {
			t.Head = all[:end]
		}
	}
	return t, nil
}

func detect(start []byte, guess bool) (encoding.Encoding, string) {
	var zeros [2]int
	for i, c := range start {
		if c == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(i int) bool { return guess && zeros[i] > len(start)/8 && zeros[1-i] <= zeros[i]/8 }
	switch s := string(start); {
	case strings.HasPrefix(s, "\ufeff"):
		return nil, "UTF-8"
	case strings.HasPrefix(s, "\xff\xfe\x00\x00"), strings.HasPrefix(s, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case strings.HasPrefix(s, "\xff\xfe"), strings.HasPrefix(s, "\xfe\xff"), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	case mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	}
	return nil, ""
}

// IsBinary reports whether head holds bytes that text would not.
func IsBinary(head []byte) bool {
	odd := 0
	for _, c := range head[:min(len(head), 8192)] {
		if c < ' ' && (c < '\t' || c > '\r') && c != 0x1b && c != 0x1a && c != 0x1f {
			odd++
		}
	}
	return (odd > 4 || bytes.IndexByte(head, 0) >= 0) && odd > min(len(head), 8192)/20
}

// SplitLines is bufio.ScanLines that takes a lone CR for a line end too.
func SplitLines(data []byte, atEOF bool) (int, []byte, error) {
	for from := 0; from < len(data); from += 512 { // In windows, or CR-only text would take quadratic time.
		window := data[from:min(from+512, len(data))]
		lf := bytes.IndexByte(window, '\n')
		if lf >= 0 {
			window = window[:lf]
		}
		switch cr := from + bytes.IndexByte(window, '\r'); {
		case cr >= from && cr+1 < len(data) && data[cr+1] == '\n':
			return cr + 2, data[:cr], nil
		case cr >= from && (cr+1 < len(data) || atEOF):
			return cr + 1, data[:cr], nil
		case lf >= 0:
			return from + lf + 1, data[:from+lf], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}
