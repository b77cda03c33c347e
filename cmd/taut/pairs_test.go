package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestPairsOfADatasetGiveItemsAndCounts(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	path := filepath.Join(dir, "pairs.jsonl")
	taut(t, "pairs", put(t, dir, "tea.td", "jam tea\njam tea\njam tea\ntea\noat\noat\noat\noat\n"), "-s", "1", "-c", "3/4", "-o", path)
	want := `"from_items":["tea"],"from_count":4,"to_items":["jam","tea"],"to_count":3}` + "\n"
	if got := string(must(os.ReadFile(path))); !strings.HasSuffix(got, want) || strings.Count(got, "\n") != 1 {
		t.Error(got)
	}
}
