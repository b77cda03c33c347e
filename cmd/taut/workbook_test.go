package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestWorkbooksExplainEveryColumnAndHoldNoPath(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "private")
	file, graph := put(t, dir, "tea.td", "jam tea\njam tea\njam oat tea\noat\n"), put(t, dir, "g.elist", "a b 1\nb c 2\n")
	for _, args := range [][]string{
		{"rules", file, "-s", "1", "--measures", "all"}, {"findings", file, "--pairs"}, {"closed", file, "-s", "1"}, {"lattice", file, "-s", "1"}, {"info", file},
		{"explain", file, "--if", "jam", "--then", "tea", "-s", "1"}, {"recommend", file, "-s", "1", "--baskets", file}, {"sweep", file, "-s", "1"},
		{"pairs", file, "-s", "1", "-c", "0.5"}, {"paths", graph, "--bound", "2"}, {"compare", graph, "--runs", "1", "--steps", "2"},
	} {
		path := filepath.Join(dir, args[0]+".xlsx")
		taut(t, append(args, "-o", path)...)
		book := must(excelize.OpenFile(path))
		about, sheets := must(book.GetRows("about")), book.GetSheetList()
		for _, column := range must(book.GetRows(sheets[len(sheets)-2]))[0] {
			if !slices.ContainsFunc(about, func(row []string) bool { return len(row) == 2 && row[0] == column && strings.HasSuffix(row[1], ".") }) {
				t.Errorf("%s does not explain %s", args[0], column)
			}
		}
		if text := fmt.Sprint(about, must(book.GetRows(sheets[0]))); strings.Contains(text, "private") || !strings.Contains(text, filepath.Base(args[1])) {
			t.Errorf("%s: got %s", args[0], text)
		}
	}
}
