// Package xlsx lets package datasets read Excel workbooks.
package xlsx

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/datasets/internal/grid"
	"github.com/taut/taut/internal/words"
)

// Container goes in datasets.Options.Containers.
var Container datasets.Container = grid.NewContainer("xlsx", open)

// maxUnpacked limits the size of a workbook's XML. It is held in memory, since
// the alternative is temporary files that a killed run would leave behind.
const maxUnpacked = 4 << 30

func open(r io.ReaderAt, size int64, sheet string) (g *grid.Grid, err error) {
	defer grid.Recover("workbook", &err)
	f, err := excelize.OpenReader(io.NewSectionReader(r, 0, size), excelize.Options{
		UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked, ShortDatePattern: "yyyy-mm-dd",
	})
	if err != nil {
		return nil, damaged(err)
	}
	if sheet, err = pick(f, sheet); err != nil {
		return nil, err
	}
	keepDigits(f)
	if err := checkWhole(f); err != nil {
		return nil, damaged(err)
	}
	rows, err := f.Rows(sheet)
	if err != nil {
		return nil, damaged(err)
	}
	var row grid.Row
	next := func() (_ grid.Row, err error) {
		defer grid.Recover("workbook", &err)
		if !rows.Next() {
			if rows.Error() != nil {
				return row, damaged(rows.Error())
			}
			return row, io.EOF
		}
		cells, err := rows.Columns()
		if err != nil {
			return row, damaged(err)
		}
		row.Cells, row.Line = row.Cells[:0], row.Line+1
		for _, cell := range cells {
			row.Cells = append(row.Cells, []byte(cell))
		}
		return row, nil
	}
	return &grid.Grid{Next: next, Close: func() { _, _ = rows.Close(), f.Close() }, Format: "xlsx sheet " + words.Quote(sheet), Padded: true}, nil
}

func damaged(err error) error {
	return fmt.Errorf("the workbook cannot be read (%s); open it and save it again, or export it as CSV", err.Error())
}

// checkWhole refuses a sheet whose XML stops early, which excelize would read
// as if it ended there.
func checkWhole(f *excelize.File) (err error) {
	for key, value := range f.Pkg.Range {
		name, _ := key.(string)
		text, _ := value.([]byte)
		if strings.HasPrefix(name, "xl/worksheets/sheet") && !strings.Contains(string(text[max(0, len(text)-64):]), "worksheet>") {
			err = errors.New(name + " is cut short")
		}
	}
	return err
}

// keepDigits drops the number formats that would round, group or decorate a
// number, since that could merge two ids. Dates, and codes padded with zeros,
// stay as they are shown.
func keepDigits(f *excelize.File) {
	if f.Styles == nil || f.Styles.CellXfs == nil {
		return
	}
	for i := range f.Styles.CellXfs.Xf {
		xf := &f.Styles.CellXfs.Xf[i]
		if xf.NumFmtID == nil {
			continue
		}
		id := *xf.NumFmtID
		numeric := id >= 1 && id <= 13 || id >= 37 && id <= 44 || id == 48
		if f.Styles.NumFmts != nil {
			for _, custom := range f.Styles.NumFmts.NumFmt {
				if code := custom.FormatCode; custom.NumFmtID == id {
					numeric = strings.Contains(code, "#") || strings.Contains(code, "0.0") || strings.Contains(code, "0%")
				}
			}
		}
		if numeric {
			xf.NumFmtID = new(int)
		}
	}
}

// pick returns the sheet asked for, or else the only visible one with data.
func pick(f *excelize.File, sheet string) (string, error) {
	sheets := f.GetSheetList()
	if sheet != "" {
		i := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(name, sheet) })
		if n, err := strconv.Atoi(sheet); i < 0 && err == nil && n <= len(sheets) {
			i = n - 1
		}
		if i < 0 {
			return "", words.Unknown("sheet", sheet, sheets)
		}
		return sheets[i], nil
	}
	used := slices.DeleteFunc(slices.Clone(sheets), func(name string) bool { return !hasData(f, name) })
	switch {
	case len(used) == 1:
		return used[0], nil
	case len(used) == 0:
		return "", errors.New("no transactions: no visible sheet has data")
	}
	s := "several sheets have data; add the flag for the one you mean:"
	for _, name := range used {
		s += "\n  --sheet " + words.Shell(name)
	}
	return "", errors.New(s)
}

func hasData(f *excelize.File, sheet string) bool {
	rows, err := f.Rows(sheet)
	if visible, _ := f.GetSheetVisible(sheet); err != nil || !visible {
		return false
	}
	defer rows.Close() //nolint:errcheck // It is only read.
	for rows.Next() {
		if cells, _ := rows.Columns(); len(cells) > 0 {
			return true
		}
	}
	return false
}
