// Package testenv finds what tests need from outside the repository. A test
// skips when that is missing, unless CI=true, where it fails.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Root returns the top folder of the repository.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		if filepath.Dir(dir) == dir {
			t.Fatal("no go.mod above the working folder")
		}
		dir = filepath.Dir(dir)
	}
}

// Shared returns the path of a file in the folder "shared" beside the
// repository, which holds public data and expected answers.
func Shared(t testing.TB, path ...string) string {
	t.Helper()
	name := filepath.Join(Root(t), "..", "shared", filepath.Join(path...))
	if _, err := os.Stat(name); err != nil {
		missing(t, name)
	}
	return name
}

// Program returns the path of the first of these programs that is installed.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	missing(t, strings.Join(names, " or "))
	return ""
}

// Expected returns the rows of a table in shared/expected, keyed by its header.
func Expected(t testing.TB, name string) []map[string]string {
	t.Helper()
	text, err := os.ReadFile(Shared(t, "expected", name))
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimRight(string(text), "\n"), "\n")
	if len(lines) < 2 {
		t.Fatalf("%s has no rows", name)
	}
	header := strings.Split(lines[0], "\t")
	var rows []map[string]string
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, cell := range strings.Split(line, "\t") {
			row[header[i]] = cell
		}
		rows = append(rows, row)
	}
	return rows
}

func missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is missing, and CI=true requires it", what)
	}
	t.Skipf("%s is missing", what)
}
