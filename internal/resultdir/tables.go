package resultdir

import (
	"archive/zip"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// The files that span the jobs of a batch. The comparisons lack their extension.
const (
	Summary     = "summary.csv"
	StaleList   = "stale.csv"
	Index       = "index.html"
	Groups      = "groups"
	Differences = "differences"
)

// marks has what stands near the start of each such file, since a stranger's may have its name.
var marks = map[string][]string{
	Summary:              {"input,group,support,"},
	StaleList:            {"result,input,reason"},
	Index:                {"<title>Rule reports</title>"},
	Groups + ".csv":      {"min_support,min_confidence,", "kind,antecedent,consequent,found_in"},
	Groups + ".xlsx":     {">found_in<", ">odds_ratio_elsewhere<"},
	Differences + ".csv": {"odds_ratio_elsewhere"},
}

// CheckOwn returns an error if one of those files is in dir, and not from a batch.
func CheckOwn(dir string, names ...string) error {
	for _, name := range names {
		if path := filepath.Join(dir, name); startOf(path) != "" && !hasMark(path) {
			return fmt.Errorf("%s is not from a batch, and would be overwritten; move it, or choose another --out-dir", path)
		}
	}
	return nil
}

func hasMark(path string) bool {
	wanted, start := marks[filepath.Base(path)], ""
	if len(wanted) == 0 {
		return false
	}
	if filepath.Ext(path) != ".xlsx" {
		start = strings.NewReplacer(";", ",", `"`, "").Replace(startOf(path)) // As a spreadsheet may have saved it.
	} else if book, err := zip.OpenReader(path); err == nil {
		defer book.Close() //nolint:errcheck // It is only read.
		for _, name := range []string{"xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"} {
			if part, err := book.Open(name); err == nil {
				text, _ := io.ReadAll(io.LimitReader(part, 2<<20)) // The widths of all the columns come first.
				start += string(text)
			}
		}
	}
	return slices.ContainsFunc(wanted, func(mark string) bool { return strings.Contains(start, mark) })
}

// startOf returns the first bytes of a file, if it can be read. The zeros that a
// power cut may leave count as nothing.
func startOf(path string) string {
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer f.Close() //nolint:errcheck // It is only read.
	start, _ := io.ReadAll(io.LimitReader(f, 4096))
	return strings.Trim(string(start), "\x00")
}

// readTraces returns the rows of a summary, or of a list of stale results.
func readTraces(path string) (traces []trace) {
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close() //nolint:errcheck // It is only read.
	rows, _ := csv.NewReader(f).ReadAll()
	for i := 1; i < len(rows); i++ {
		cell := func(name string) string {
			if at := slices.Index(rows[0], name); at >= 0 {
				return rows[i][at]
			}
			return ""
		}
		traces = append(traces, trace{Input: cell("input"), Group: cell("group"), Result: cell("result")})
	}
	return traces
}
