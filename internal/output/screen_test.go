package output

import (
	"strings"
	"testing"

	"github.com/mattn/go-runewidth"
)

func TestColumnsLineUpInEveryLocale(t *testing.T) {
	defer func(was bool) { runewidth.DefaultCondition.EastAsianWidth = was }(runewidth.DefaultCondition.EastAsianWidth)
	names := []string{"茶", "é", "👨‍👩‍👧", "100%d", "12", "a name that is long"}
	table := Table{Columns: []Column{{Name: "item"}, {Name: "count", Kind: Int}}}
	for _, wide := range []bool{false, true} {
		runewidth.DefaultCondition.EastAsianWidth = wide
		var text strings.Builder
		const rows = 2500 // Several pages.
		err := Write(t.Context(), Target{Writer: &text, Format: "table", Width: 80}, table, 1, rows, func(_, i int, cells []Cell) {
			if cells[0].Text, cells[1].Int = "tea", i; i < len(names) {
				cells[0].Text = names[i]
			}
		})
		lines := strings.Split(strings.TrimSuffix(text.String(), "\n"), "\n")
		if err != nil || len(lines) != rows+2 || !strings.HasPrefix(lines[5], "100%d ") || !strings.HasPrefix(lines[6], "12 ") {
			t.Fatalf("got %d lines, %v: %q", len(lines), err, lines[:7])
		}
		for _, line := range lines {
			if runewidth.StringWidth(line) != len("a name that is long  count") {
				t.Fatalf("wide %v: %q is out of line", wide, line)
			}
		}
	}
}

func TestWrappedAndComposedNamesKeepTheirColumn(t *testing.T) {
	var text strings.Builder
	table := Table{Columns: []Column{{Name: "n", Kind: Int}, {Name: "item"}, {Name: "m", Kind: Int}}}
	err := Write(t.Context(), Target{Writer: &text, Format: "table", Width: 16}, table, 1, 2, func(_, i int, cells []Cell) {
		cells[1].Text = []string{"wraps onto two lines", "चीनी"}[i] // A terminal gives the second four cells.
	})
	if want := "0  wraps onto  0\n   two lines\n0  चीनी        0\n"; err != nil || !strings.HasSuffix(text.String(), want) {
		t.Errorf("got %v:\n%s", err, text.String())
	}
}
