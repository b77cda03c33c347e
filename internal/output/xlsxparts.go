package output

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/taut/taut/internal/lazy"
)

// This file has the XML of a workbook with two sheets (ECMA-376). The tests read
// it with excelize; package datasets/xlsx says why the command does without that.

const (
	declaration = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	schemas     = "http://schemas.openxmlformats.org/"
	sheetSpace  = schemas + "spreadsheetml/2006/main"
	linkSpace   = schemas + "officeDocument/2006/relationships"
	linksHead   = `<Relationships xmlns="` + schemas + `package/2006/relationships">`
	sheetType   = "application/vnd.openxmlformats-officedocument.spreadsheetml."

	contentTypes = `<Types xmlns="` + schemas + `package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/xl/workbook.xml" ContentType="` + sheetType + `sheet.main+xml"/>
<Override PartName="/xl/worksheets/sheet1.xml" ContentType="` + sheetType + `worksheet+xml"/>
<Override PartName="/xl/worksheets/sheet2.xml" ContentType="` + sheetType + `worksheet+xml"/>
<Override PartName="/xl/styles.xml" ContentType="` + sheetType + `styles+xml"/>
</Types>`

	packageLinks = linksHead + `<Relationship Id="rId1" Type="` + linkSpace + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`

	bookLinks = linksHead + `
<Relationship Id="rId1" Type="` + linkSpace + `/worksheet" Target="worksheets/sheet1.xml"/>
<Relationship Id="rId2" Type="` + linkSpace + `/worksheet" Target="worksheets/sheet2.xml"/>
<Relationship Id="rId3" Type="` + linkSpace + `/styles" Target="styles.xml"/>
</Relationships>`

	// bookFormat takes the first sheet's name, last column and last row.
	bookFormat = `<workbook xmlns="` + sheetSpace + `" xmlns:r="` + linkSpace + `">
<bookViews><workbookView/></bookViews>
<sheets><sheet name="%s" sheetId="1" r:id="rId1"/><sheet name="about" sheetId="2" r:id="rId2"/></sheets>
<definedNames><definedName name="_xlnm._FilterDatabase" localSheetId="0" hidden="1">'%[1]s'!$A$1:$%s$%d</definedName></definedNames>
</workbook>`

	// The first two fills are reserved. Formats under 164 are built in.
	styleSheet = `<styleSheet xmlns="` + sheetSpace + `">
<numFmts count="1"><numFmt numFmtId="164" formatCode="0.0000"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>
<fill><patternFill patternType="solid"><fgColor rgb="FFE7ECF2"/></patternFill></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="7">
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="1" fillId="2" borderId="0" xfId="0" applyFont="1" applyFill="1" applyAlignment="1"><alignment vertical="top"/></xf>
<xf numFmtId="49"` + plainCell + ` wrapText="1"/></xf>
<xf numFmtId="3"` + plainCell + `/></xf>
<xf numFmtId="10"` + plainCell + `/></xf>
<xf numFmtId="164"` + plainCell + `/></xf>
<xf numFmtId="11"` + plainCell + `/></xf>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`
	plainCell = ` fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyAlignment="1"><alignment vertical="top"`
)

// A style is a place in the cellXfs of styleSheet.
type style int

const (
	headerStyle   style = iota + 1
	textStyle           // @
	countStyle          // #,##0
	shareStyle          // 0.00%
	floatStyle          // 0.0000
	exponentStyle       // 0.00E+00
)

// sheetHead returns a sheet up to its rows, of which the first may be frozen.
func sheetHead(widths []int, frozen bool) string {
	s := `<worksheet xmlns="` + sheetSpace + `">`
	if frozen {
		s += `<sheetViews><sheetView tabSelected="1" workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>`
	}
	s += "<cols>"
	for i, width := range widths {
		s += fmt.Sprintf(`<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, i+1, width)
	}
	return s + "</cols><sheetData>"
}

// columnName returns AB for 27.
func columnName(column int) string {
	if column < 26 {
		return string(rune('A' + column))
	}
	return columnName(column/26-1) + columnName(column%26)
}

// A sheetText gathers rows.
type sheetText struct {
	bytes.Buffer
	rows   int // begun so far
	column int // of the next cell, from 0
}

func (s *sheetText) beginRow() {
	s.rows, s.column = s.rows+1, 0
	fmt.Fprintf(s, `<row r="%d">`, s.rows)
}

func (s *sheetText) endRow() { s.WriteString("</row>") }

func (s *sheetText) addNumber(look style, number string) {
	fmt.Fprintf(s, `<c r="%s%d" s="%d"><v>%s</v></c>`, columnName(s.column), s.rows, look, number)
	s.column++
}

// escapeLike matches a run of what a spreadsheet reads as one character each,
// where one's last underscore may be the next one's first.
var escapeLike = lazy.Regexp(`(_x[[:xdigit:]]{4})+_`)

// addText adds a string cell, which no spreadsheet takes for a formula.
func (s *sheetText) addText(look style, text string) {
	if strings.Contains(text, "_x") {
		text = escapeLike().ReplaceAllStringFunc(text, func(run string) string { return strings.ReplaceAll(run, "_x", "_x005F_x") })
	}
	fmt.Fprintf(s, `<c r="%s%d" s="%d" t="inlineStr"><is><t xml:space="preserve">`, columnName(s.column), s.rows, look)
	_ = xml.EscapeText(s, []byte(text)) // A buffer takes all.
	s.WriteString("</t></is></c>")
	s.column++
}
