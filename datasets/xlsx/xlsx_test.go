package xlsx

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/datasets/internal/grid/gridtest"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

// cellsOf returns the rows that hold something, by line.
func cellsOf(file []byte, sheet string) (map[int][]string, error) {
	g, err := open(bytes.NewReader(file), int64(len(file)), sheet)
	rows := map[int][]string{}
	for err == nil {
		row, failed := g.Next()
		for _, cell := range row.Cells {
			rows[row.Line] = append(rows[row.Line], string(cell))
		}
		err = failed
	}
	if errors.Is(err, io.EOF) {
		return rows, nil
	}
	return nil, err
}

func TestCellsMatchExcelize(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	texts := []string{"tea", " jam ", "a&b <c>", "two\nlines", "чай", "🍵", "_x0041_", "007", "=1+1", `"`}
	for range 30 {
		book := excelize.NewFile()
		_ = book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(r.IntN(2) == 0)})
		var styles []int
		for _, code := range []string{"yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss", "yyyy-mm-dd hh:mm", "dddd", "mmmm", "00000", `"SKU-"000\-00`} {
			styles = append(styles, must(book.NewStyle(&excelize.Style{CustomNumFmt: &code})))
		}
		for range 60 {
			at := must(excelize.CoordinatesToCellName(1+r.IntN(30), 1+r.IntN(40)))
			_ = book.SetCellStyle("Sheet1", at, at, 0)
			switch text := texts[r.IntN(len(texts))]; r.IntN(7) {
			case 0:
				_ = book.SetCellStr("Sheet1", at, text)
			case 1:
				_ = book.SetCellRichText("Sheet1", at, []excelize.RichTextRun{{Text: text}, {Text: "bold", Font: &excelize.Font{Bold: true}}})
			case 2:
				_ = book.SetCellValue("Sheet1", at, r.IntN(2e9)-1e9)
			case 3:
				_ = book.SetCellValue("Sheet1", at, float64(r.IntN(1e6))/1000)
			case 4:
				_ = book.SetCellBool("Sheet1", at, r.IntN(2) == 0)
			default:
				style, value := r.IntN(len(styles)), float64(100+r.IntN(50000))
				if style > 0 && style < 5 {
					value += float64(r.IntN(1440)) / 1440
				}
				_, _ = book.SetCellValue("Sheet1", at, value), book.SetCellStyle("Sheet1", at, at, styles[style])
			}
		}
		file := must(book.WriteToBuffer()).Bytes()
		got := must(cellsOf(file, ""))
		want := must(must(excelize.OpenReader(bytes.NewReader(file))).GetRows("Sheet1"))
		for i, row := range want {
			if !slices.Equal(got[i+1], row) {
				t.Fatalf("row %d: got %q, want %q", i+1, got[i+1], row)
			}
		}
		if last := slices.Max(slices.Collect(maps.Keys(got))); last != len(want) {
			t.Fatalf("got %d rows, want %d", last, len(want))
		}
	}
}

func TestFormats(t *testing.T) {
	for _, c := range [][3]string{
		{"General", "0.30000000000000004", "0.3"}, {"General", "1.1000000000000001", "1.1"}, {"", "1E-7", "0.0000001"},
		{"", "12345678901234567891", "12345678901234567891"}, {"", "1.234567890123E+12", "1234567890123"}, {"", "#N/A", "#N/A"},
		{"#,##0", "1234567", "1234567"}, {"0.00E+00", "12345", "12345"}, {"0%", "0.125", "0.125"}, {`0 "days"`, "2.5", "2.5"},
		{`#,##0.00\ [$USD];[Red]\-0`, "3", "3"}, {`General" hrs"`, "3", "3"}, {"0000", "12", "0012"}, {"0000", "1.5", "1.5"},
		{"0000", "-12", "-12"}, {"00-00", "12345", "123-45"}, {"@", "12", "12"}, {"0.0 days", "12", "12"},
		{"dd/mm/yy", "45292", "2024-01-01"}, {"[$-F800]dddd, mmmm dd, yyyy", "45292", "2024-01-01"}, {"mmm-yy", "45292", "2024-01"},
		{"YYYY", "45292", "2024"}, {"m/d/yy h:mm AM/PM", "45292.75", "2024-01-01 18:00"}, {"h AM/PM", "0.75", "18:00"},
		// What a format hides is kept, unless it comes of too few decimals.
		{"dd/mm/yy", "45292.75", "2024-01-01 18:00"}, {"mmm-yy", "45300", "2024-01-09"}, {"YYYY", "45323", "2024-02-01"},
		{"h AM/PM", "0.77", "18:28:48"}, {"h:mm", "45292.5", "2024-01-01 12:00"}, {"d/m/y h:mm", "45352.39589120371", "2024-03-01 09:30:05"},
		{"h:mm:ss", "0.50000289351852", "12:00:00.250"}, {"h:mm", "0.333333", "08:00"}, {"ddd h:mm", "45292.5", "2024-01-01 12:00"},
		{"mm:ss.0", "0.00001", "00:00:00.864"}, {"[h]:mm", "1.5", "36:00:00"}, {"d-mmm", "1", "1900-01-01"}, {"d-mmm", "61", "1900-03-01"},
		{"yyyy-mm-dd", "45292.9999999999", "2024-01-02"}, {"yyyy-mm-dd", "-1", "-1"}, {"yyyy-mm-dd", "1e9", "1000000000"},
		{`"A-"0`, "12", "A-12"}, {`"$"0`, "12", "12"}, {`0 "days"`, "2", "2"}, {"aaaa", "45292", "Monday"}, {"e/m", "45292", "2024-01"},
		{"hh:mm:ss,000", "0.00001", "00:00:00.864"}, {"[ss].000", "0.00001", "00:00:00.864"}, {"[mm]", "0.5", "12:00:00"},
	} {
		if got := parseFormat(c[0]).appendNumber(nil, []byte(c[1]), false); string(got) != c[2] {
			t.Errorf("%s as %s: got %s, want %s", c[1], c[0], got, c[2])
		}
	}
}

const (
	sheetFile   = "xl/worksheets/Data.xml"
	stringsFile = "xl/sharedStrings.xml"
	stylesFile  = "xl/styles.xml"
)

// parts returns a workbook around the rows, with the habits of less common writers.
func parts(rows string) map[string]string {
	return map[string]string{
		"xl/workbook.xml": `<x:workbook><x:sheets><x:sheet name="chart" r:id="c"/><x:sheet name="old" state="veryHidden" r:id="d"/><x:sheet name="data" r:id="d"/></x:sheets></x:workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="d" Target="/xl/worksheets/data.xml"/><Relationship Id="c" Target="../chart.xml"/>
			<Relationship Type="x/sharedStrings" Target="sharedStrings.xml"/><Relationship Type="x/styles" Target="styles.xml"/></Relationships>`,
		"chart.xml": `<chartsheet><views><row><c><v>1</v></c></row></views></chartsheet>`,
		stylesFile:  `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
		stringsFile: "\ufeff" + `<sst><si><t>茶</t><rPh><t>チャ</t></rPh></si><si/><si><t>a_x000D__xD83C__xDF75__x005F_x0041_</t></si></sst>`,
		sheetFile:   `<worksheet><cols><col/></cols><sheetData>` + rows + `</sheetData><extLst><row><c><v>9</v></c></row></extLst></worksheet>`,
	}
}

func pack(parts map[string]string) []byte {
	var file bytes.Buffer
	z := zip.NewWriter(&file)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		must(io.WriteString(must(z.CreateHeader(&zip.FileHeader{Name: name})), parts[name]))
	}
	_ = z.Close()
	return file.Bytes()
}

var sheets = map[string]string{
	`<row><c t="d" s="1"><v>2024-03-02T00:00:00.000Z</v></c></row>`:                                                                `map[1:["2024-03-02"]]`,
	`<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v> 2 </v></c><c s="1"/></row>`:                                       `map[1:["茶" "" "a\r🍵_x0041_"]]`,
	`<row r="3"><c r="C3" s="1"><v>45292</v></c><c r="A3" s="2"><v>7</v></c></row><row><c t="b"><v>0</v></c></row>`:                `map[3:["007" "" "2024-01-01"] 4:["FALSE"]]`,
	`<row><c t="inlineStr"><is><r><t>a</t></r><r><t><![CDATA[<b>]]></t></r></is></c><c t="str"><f>A1</f><v>x</v></c></row>`:        `map[1:["a<b>" "x"]]`,
	`<x:row><x:c t="e"><x:v>#REF!</x:v></x:c><x:c t="d"><x:v>2024-01-01T10:00:00</x:v></x:c><x:c s="9"><x:v>1</x:v></x:c></x:row>`: `map[1:["" "2024-01-01 10:00:00" "1"]]`,
}

func spell(rows map[int][]string) string {
	var s []string
	for _, line := range slices.Sorted(maps.Keys(rows)) {
		s = append(s, fmt.Sprintf("%d:%q", line, rows[line]))
	}
	return "map[" + strings.Join(s, " ") + "]"
}

func TestOtherWriters(t *testing.T) {
	for rows, want := range sheets {
		book := parts(rows)
		for _, sheet := range []string{"", "DATA", "2"} {
			if got, err := cellsOf(pack(book), sheet); spell(got) != want {
				t.Errorf("%s: got %s, %v", rows, spell(got), err)
			}
			book[stringsFile] = must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(
				`<?xml version="1.0" encoding="UTF-16"?>` + strings.TrimPrefix(parts("")[stringsFile], "\ufeff")))
		}
	}
}

func TestPartsThatCanBeDoneWithout(t *testing.T) {
	book := parts(`<row><c t="s"><v>0</v></c></row>`)
	book[stylesFile] = ""
	book["xl/workbook.xml"] = `<workbook><sheets><sheet name="macros" id=""/><sheet name="data" id="d"/></sheets></workbook>`
	book["xl/_rels/workbook.xml.rels"] = `<Relationships><Relationship Id="d" Target="worksheets/data.xml"/></Relationships>`
	if got, err := cellsOf(pack(book), ""); spell(got) != `map[1:["茶"]]` {
		t.Errorf("got %s, %v", spell(got), err)
	}
}

func TestRefusals(t *testing.T) {
	const row = `<row><c><v>1234</v></c></row>`
	with := func(name, text string) []byte {
		book := parts(row)
		if book[name] = text; text == "none" {
			delete(book, name)
		}
		return pack(book)
	}
	long := strings.Repeat("x", 1<<20)
	wide := parts("<row>" + strings.Repeat(`<c t="s"><v>0</v></c>`, 70) + "</row>")
	wide[stringsFile] = "<sst><si><t>" + long + "</t></si></sst>"
	for want, file := range map[string][]byte{
		"cut short":                  with(sheetFile, "<worksheet><sheetData>"+row+row),
		"it is empty":                with(sheetFile, ""),
		"is missing":                 with(sheetFile, "none"),
		"checksum":                   bytes.Replace(pack(parts(strings.Repeat(row, 9000))), []byte("1234"), []byte("1235"), 1),
		"ends no such element":       pack(parts(row + "<row><c></row></c>")),
		"line 2: column 1: the work": pack(parts(row + `<row><c t="s"><v>3</v></c></row>`)),
		"comes twice":                pack(parts(`<row><c><v>1</v></c><c r="A1"><v>2</v></c></row>`)),
		"row 1 comes twice":          pack(parts(row + `<row r="1"><c><v>2</v></c></row>`)),
		"A to XFD":                   pack(parts(`<row><c r="ZZZZZZZZZZZZZZZZZZZZ1"><v>1</v></c></row>`)),
		"too deeply":                 pack(parts(strings.Repeat("<a>", 1000))),
		"a cell is over the limit":   pack(parts("<row><c><v>x" + long + "</v></c></row>")),
		"the row is over the limit":  pack(wide),
		"no visible sheet":           pack(parts(`<row><c s="1"/></row>`)),
		"--sheet a\n  --sheet 'b c'": with("xl/workbook.xml", `<workbook><sheets><sheet name="a" id="d"/><sheet name="b c" id="d"/></sheets></workbook>`),
	} {
		if _, err := cellsOf(file, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %.200v, want %s", err, want)
		}
	}
	if _, err := cellsOf(pack(parts(row)), "dta"); err == nil || !strings.Contains(err.Error(), `did you mean "data"`) {
		t.Errorf("got %v", err)
	}
}

func load(t testing.TB, file []byte) (*datasets.Dataset, error) {
	return datasets.Read(t.Context(), datasets.Options{Containers: []datasets.Container{Container}}, bytes.NewReader(file), "test")
}

func TestDoubtfulCellsWarn(t *testing.T) {
	const zero, one = `<c><f>A1</f><v>0</v></c>`, `<c><f>A1</f><v>1</v></c>`
	for _, c := range []struct{ calc, cells, want, warning string }{
		{"", `<c><f>A1</f><v/></c>`, "茶", "no saved result were read as empty, the first on line 2 (1 cell in all)"},
		{"", `<c t="str"><f>A1</f></c>`, "茶", "no saved result"},
		{"", `<c t="str"><f>""</f><v/></c>` + zero, "茶,,0", ""},
		{"1", zero + zero + `<c><v>0</v></c>`, "茶,,,0", "no saved result were read as empty, the first on line 2 (2 cells"},
		{"true", zero + one, "茶,0,1", "may never have been calculated"},
		{"", `<c t="e"><v>#N/A</v></c><c t="e"><f>A0</f><v>#REF!</v></c><c t="e"><v>#N/A</v></c><c t="str"><v>#1</v></c>`, "茶,,,,#1", "error cells (#N/A, #REF!) were read as empty"},
		{"", `<c s="2"><v>45292</v></c>`, "茶,Monday", "only a weekday or a month"},
	} {
		book := parts(`<row><c><v>1</v></c></row><row><c t="s"><v>0</v></c>` + c.cells + `</row>`)
		book[stylesFile] = strings.Replace(book[stylesFile], `"000"`, `"dddd"`, 1)
		book["xl/workbook.xml"] = strings.Replace(book["xl/workbook.xml"], "</x:sheets>", `</x:sheets><x:calcPr fullCalcOnLoad="`+c.calc+`"/>`, 1)
		g := must(openBytes(pack(book)))
		got, warnings := gridtest.Spell(g, nil), g.Warnings()
		if got != "1|"+c.want || len(warnings) != min(len(c.warning), 1) || !strings.Contains(fmt.Sprint(warnings), c.warning) {
			t.Errorf("%s: got %s, %q", c.cells, got, warnings)
		}
	}
}

func openBytes(file []byte) (*grid.Grid, error) {
	return open(bytes.NewReader(file), int64(len(file)), "")
}

func TestMergedRanges(t *testing.T) {
	for _, c := range [][3]string{
		{"1,a|,b|,c|2,d", "A1:A3", "1,a|1,b|1,c|2,d"},
		{"a,1|b|c", "$B$2:$B$1", "a,1|b,1|c"},
		{"title||1,,a|,,b", "A1:C2 A3:B4", "title||1,,a|1,,b"},
		{"1,a||2,b|", "B3:B4 A1:A2 B1:B2 A3:A4", "1,a||2,b|"},
		{"1,a|,b|2|,c", "A1:A2 B2:B3 A3:A4", "1,a|1,b|2,b|2,c"},
		{"1,hidden,a|hidden,,b", "A1:B2", "1,,a|1,,b"},
		{",a|hidden,b", "A1:A2", ",a|,b"},
		{`mergeCell ref="A1:A2"|,b`, "", `mergeCell ref="A1:A2"|,b`},
		{"a", "A1:XFD1 A1:B1", "error: line 1: the workbook cannot be read (merged ranges overlap"},
	} {
		var rows, ranges string
		for row := range strings.SplitSeq(c[0], "|") {
			rows += `<row><c t="str"><v>` + strings.ReplaceAll(row, ",", `</v></c><c t="str"><v>`) + "</v></c></row>"
		}
		for ref := range strings.FieldsSeq(c[1]) {
			ranges += `<x:mergeCell ref='` + ref + `'/>`
		}
		for _, padding := range []int{0, 64<<10 - len(rows) - 90, 200 << 10} { // A tag may lie across two reads.
			book := parts(rows)
			book[sheetFile] = strings.Replace(book[sheetFile], "</sheetData>", "</sheetData>"+strings.Repeat(" ", padding)+"<x:mergeCells>"+ranges+"</x:mergeCells>", 1)
			if got := gridtest.Spell(openBytes(pack(book))); got != c[2] && (!strings.HasPrefix(c[2], "error") || !strings.HasPrefix(got, c[2])) {
				t.Errorf("%s with %s merged: got %s", c[0], c[1], got)
			}
		}
	}
}

func TestWorkbookIsWhereItsLinkSays(t *testing.T) {
	book := parts(`<row><c t="s"><v>0</v></c></row>`)
	book["_rels/.rels"] = `<Relationships><Relationship Type="x/officeDocument" Target="xl/book2.xml"/></Relationships>`
	book["xl/book2.xml"], book["xl/_rels/book2.xml.rels"] = book["xl/workbook.xml"], book["xl/_rels/workbook.xml.rels"]
	book["xl/workbook.xml"] = ""
	if got := gridtest.Spell(openBytes(pack(book))); got != "茶" {
		t.Error(got)
	}
}

func TestLimitOnAName(t *testing.T) {
	for _, size := range []int{grid.MaxField, grid.MaxField + 1} {
		name := strings.Repeat("x", size)
		for i, cell := range []string{`<c t="s"><v>0</v></c>`, `<c t="str"><v>` + name + `</v></c>`, `<c t="inlineStr"><is><t>` + name + `</t></is></c>`, `<c s="2"><v>1</v></c>`} {
			book := parts("<row>" + cell + "</row>")
			book[stringsFile] = "<sst><si><r><t>x</t></r><r><t>" + name[1:] + "</t></r></si></sst>"
			book[stylesFile] = strings.Replace(book[stylesFile], `"000"`, `'"`+name[1:]+`"0'`, 1)
			if _, err := gridtest.Rows(openBytes(pack(book))); errors.Is(err, grid.ErrLongField) != (size > grid.MaxField) || size == grid.MaxField && err != nil {
				t.Errorf("cell %d of %d bytes: got %v", i, size, err)
			}
		}
	}
}

func FuzzWorkbook(f *testing.F) {
	for rows := range sheets {
		book := parts(rows)
		f.Add(book[sheetFile], book[stringsFile], `"a"00;[h]:mm`)
	}
	f.Fuzz(func(t *testing.T, sheet, shared, code string) {
		book := parts("")
		book[sheetFile], book[stringsFile] = sheet, shared
		book[stylesFile] = strings.Replace(book[stylesFile], `"000"`, "'"+code+"'", 1)
		if d, err := load(t, pack(book)); err == nil && (d.Len() == 0 || slices.Contains(d.Dictionary(), "")) {
			t.Fatalf("unsound: %d transactions over %q", d.Len(), d.Dictionary())
		}
	})
}

// BenchmarkRead reads a synthetic till export, and has excelize go through the same cells.
func BenchmarkRead(b *testing.B) {
	book := excelize.NewFile()
	_ = book.SetSheetRow("Sheet1", "A1", &[]string{"order", "product", "price"})
	for i := range 200_000 {
		_ = book.SetSheetRow("Sheet1", fmt.Sprint("A", i+2), &[]any{i / 8, fmt.Sprint("product ", i*i%997), 2.5})
	}
	file := must(book.WriteToBuffer()).Bytes()
	b.Run("taut", func(b *testing.B) {
		for b.Loop() {
			must(load(b, file))
		}
	})
	b.Run("excelize", func(b *testing.B) {
		for b.Loop() {
			for rows := must(must(excelize.OpenReader(bytes.NewReader(file), excelize.Options{UnzipXMLSizeLimit: 1 << 30})).Rows("Sheet1")); rows.Next(); {
				must(rows.Columns())
			}
		}
	})
}
