package xlsx

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/klauspost/compress/flate"

	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/unpack"
)

// maxHeld limits the XML of a part whose content is kept in memory.
const maxHeld = 4 << 30

// A book is what the sheets of a workbook share.
type book struct {
	files    map[string]*zip.File // by key
	sheets   []sheet
	from1904 bool     // dates count from that year, and not from 1900
	stale    bool     // it asks for its formulas to be worked out when it is opened
	formats  []format // by style
	shared   []byte   // the shared strings, end to end
	ends     []int
}

type sheet struct {
	name, file string
	hidden     bool
}

// key returns one spelling for the ways in which writers name a part.
func key(name string) string {
	return strings.ToLower(path.Join("/", strings.ReplaceAll(name, `\`, "/")))
}

func readBook(r io.ReaderAt, size int64) (*book, error) {
	z, err := zip.NewReader(r, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged(err)
	}
	b := &book{files: map[string]*zip.File{}}
	for _, f := range z.File {
		b.files[key(f.Name)] = f
	}
	z.RegisterDecompressor(zip.Deflate, flate.NewReader)
	_, byType, _ := b.links("/") // Without them, the workbook may yet be in its usual place.
	main := cmp.Or(byType["officeDocument"], "xl/workbook.xml")
	if strings.HasSuffix(key(main), ".bin") {
		return nil, errors.New("a binary workbook (.xlsb) is not supported; save it as .xlsx, or export it as CSV")
	}
	byID, byType, err := b.links(main)
	if err == nil {
		err = b.read(main, func(p *part) { b.readSheets(p, byID) })
	}
	if err == nil && len(b.sheets) == 0 {
		err = errors.New("this Office file has no sheets; give a workbook, or export the data as CSV")
	}
	// Some writers list these parts and leave them out, or the reverse. A cell
	// that needs a missing string says so.
	optional := func(kind string, walk func(*part)) {
		file := cmp.Or(byType[kind], path.Join(path.Dir(main), kind+".xml"))
		if f := b.files[key(file)]; err == nil && f != nil && f.UncompressedSize64 > 0 {
			err = b.read(file, walk)
		}
	}
	optional("styles", b.readStyles)
	optional("sharedStrings", b.readStrings)
	return b, err
}

// links returns the parts that a part refers to, by id and by type.
func (b *book) links(from string) (byID, byType map[string]string, err error) {
	dir, name := path.Split(strings.ReplaceAll(from, `\`, "/"))
	byID, byType = map[string]string{}, map[string]string{}
	err = b.read(dir+"_rels/"+name+".rels", func(p *part) {
		for range p.children {
			target := p.attr("Target")
			if !strings.HasPrefix(target, "/") {
				target = dir + target
			}
			byID[p.attr("Id")], byType[path.Base(p.attr("Type"))] = target, target
		}
	})
	return byID, byType, err
}

// text returns the XML of a part.
func (b *book) text(file string) (*unpack.Text, error) {
	f := b.files[key(file)]
	if f == nil {
		return nil, damaged(fmt.Errorf("its part %q is missing", file))
	}
	r, err := f.Open()
	if err != nil {
		return nil, damaged(err)
	}
	text, err := unpack.Decode(r, "")
	if err != nil {
		return nil, damaged(fmt.Errorf("%s: %w", f.Name, err))
	}
	return text, nil
}

func (b *book) open(file string) (*part, error) {
	text, err := b.text(file)
	if err != nil {
		return nil, err
	}
	return openPart(file, text)
}

// read calls walk inside the root of a part.
func (b *book) read(file string, walk func(*part)) error {
	if f := b.files[key(file)]; f != nil && f.UncompressedSize64 > maxHeld {
		return fmt.Errorf("%s is over the limit of %d GB; export the sheet as CSV", f.Name, maxHeld>>30)
	}
	p, err := b.open(file)
	if err != nil {
		return err
	}
	walk(p)
	return p.finish()
}

func (b *book) readSheets(p *part, files map[string]string) {
	for name := range p.children {
		switch name {
		case "workbookPr":
			b.from1904 = isTrue(p.attr("date1904"))
		case "calcPr":
			b.stale = isTrue(p.attr("fullCalcOnLoad"))
		case "sheets":
			for range p.children {
				state := p.attr("state")
				if p.attr("id") == "" { // A module of macros, which has no cells.
					continue
				}
				b.sheets = append(b.sheets, sheet{string(unescape([]byte(p.attr("name")))), files[p.attr("id")], state != "" && state != "visible"})
			}
		}
	}
}

func isTrue(attr string) bool { return attr == "1" || attr == "true" }

func (b *book) readStyles(p *part) {
	var ids []string
	formats := builtInFormats()
	for name := range p.children {
		for range p.children {
			switch name {
			case "numFmts":
				formats[p.attr("numFmtId")] = parseFormat(p.attr("formatCode"))
			case "cellXfs":
				ids = append(ids, p.attr("numFmtId"))
			}
		}
	}
	for _, id := range ids {
		b.formats = append(b.formats, formats[id])
	}
}

func (b *book) readStrings(p *part) {
	var text []byte
	for name := range p.children {
		if name != "si" {
			continue
		}
		text = p.appendString(text[:0])
		b.shared = append(b.shared, text[:min(len(text), grid.MaxField+1)]...) // The cell that uses a longer one reports it.
		b.ends = append(b.ends, len(b.shared))
	}
}

// formatOf returns the format of a cell's style, or the plain one if there is no such style.
func (b *book) formatOf(style string) format {
	if i, err := strconv.Atoi(cmp.Or(style, "0")); err == nil && i >= 0 && i < len(b.formats) {
		return b.formats[i]
	}
	return format{}
}

// sharedString returns string i, which must exist.
func (b *book) sharedString(i int) []byte {
	if i == 0 {
		return b.shared[:b.ends[0]]
	}
	return b.shared[b.ends[i-1]:b.ends[i]]
}
