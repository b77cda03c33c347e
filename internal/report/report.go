// Package report writes the HTML reports. Each is one page with its data, script
// and style inside, which needs no server and makes no request.
package report

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/taut/taut/internal/words"
)

//go:embed page
var files embed.FS

// An Origin tells where a table came from. Any of it may be empty.
type Origin struct {
	Input, Read      string
	Warnings         []string
	Command, Version string
}

// Title names the input, without the folders of a single file.
func (o Origin) Title() string {
	if strings.Contains(o.Input, ", ") {
		return o.Input
	}
	return filepath.Base(cmp.Or(o.Input, "the data"))
}

// view is what the templates see.
type view struct {
	Origin
	Rules         *Page
	Findings      *Findings
	Index         *Index
	Support, Sets string
	Policy        string
	Style         template.CSS
	Script        template.JS
	// A page has Data, or else Packed and the script that will Unpack it.
	Data, Packed, Unpack template.JS
}

// mostPlain is the most bytes of JSON that a page holds as they are. More are compressed.
const mostPlain = 1 << 20

// write writes the page of a folder, with those of its scripts after the shared ones.
func write[Data *data | *findingsData](w io.Writer, folder string, scripts []string, d Data, v view) error {
	text, err := json.Marshal(d) // It escapes <, > and &, so no name can end the script.
	if err != nil {
		return err
	}
	script := "\"use strict\";\n" + read("dom.js") + read("search.js")
	for _, name := range scripts {
		script += read(folder + "/" + name + ".js")
	}
	v.Script, v.Style = template.JS(script), template.CSS(read(folder+"/style.css"))
	if len(text) <= mostPlain {
		v.Data = template.JS(escapeControls(string(text)))
		return render(w, folder+"/page.html", v)
	}
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	if _, err := zip.Write(text); err != nil {
		return err
	}
	if err := zip.Close(); err != nil {
		return err
	}
	v.Packed, v.Unpack = template.JS(`"`+base64.StdEncoding.EncodeToString(packed.Bytes())+`"`), template.JS(read("unpack.js"))
	return render(w, folder+"/page.html", v)
}

// escapeControls escapes what JSON lets stand but a terminal would obey. The value is the same.
func escapeControls(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r >= 0x7f && words.Printable(string(r)) != string(r) {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func render(w io.Writer, name string, v view) error {
	t, err := template.New(name).Funcs(template.FuncMap{"printable": words.Printable}).Parse(read(name) + strings.TrimSpace(read("frame.html")))
	if err != nil {
		return err
	}
	v.Style = template.CSS(read("style.css")) + v.Style
	v.Policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src"
	for _, script := range []template.JS{v.Script, v.Unpack} {
		sum := sha256.Sum256([]byte(script))
		v.Policy += " 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	return t.Execute(w, v)
}

// read returns an embedded file, with the line ends that a browser will hash.
func read(name string) string {
	text, err := fs.ReadFile(files, "page/"+name)
	if err != nil {
		panic(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}
