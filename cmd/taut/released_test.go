package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"os/exec"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/taut/taut/internal/testenv"
)

// TestReleasedLinesPrintWhatTheyDid runs the command lines that head the files of an archive,
// beside its other files. With TAUT_RECORD=FOLDER it records what the taut there prints.
func TestReleasedLinesPrintWhatTheyDid(t *testing.T) {
	t.Parallel()
	const path = "testdata/released/lines.txtar"
	archive, dir, shell, record := must(txtar.ParseFile(path)), t.TempDir(), testenv.Program(t, "sh"), os.Getenv("TAUT_RECORD")
	lines := 0
	for i, f := range archive.Files {
		if !strings.HasPrefix(f.Name, "taut ") {
			put(t, dir, f.Name, string(f.Data))
			continue
		}
		cmd := exec.Command(shell, "-c", f.Name)
		if cmd.Dir, lines = dir, lines+1; record != "" {
			cmd.Env = append(os.Environ(), "PATH="+record+string(os.PathListSeparator)+os.Getenv("PATH"))
		}
		got := finish(t, cmd)
		if got.status != 0 || got.stdout == "" {
			t.Errorf("%s: status %d: %s", f.Name, got.status, got.stderr)
		} else if archive.Files[i].Data = []byte(got.stdout); record == "" {
			if change := changed(t, string(f.Data), got.stdout); change != "" {
				t.Errorf("%s: %s", f.Name, change)
			}
		}
	}
	if lines == 0 {
		t.Error("found no command line")
	} else if record != "" {
		put(t, "", path, string(txtar.Format(archive)))
	}
}

// changed returns the first difference between two tables, new keys and trailing columns aside.
func changed(t *testing.T, was, is string) string {
	read := func(text string) (rows []map[string]any) {
		if strings.HasPrefix(was, "{") {
			return decode[map[string]any](t, text)
		}
		for _, record := range must(csv.NewReader(strings.NewReader(text)).ReadAll()) {
			row := map[string]any{}
			for i, cell := range record {
				if x, err := strconv.ParseFloat(cell, 64); err == nil && strings.Contains(cell, ".") {
					row[fmt.Sprint("column ", i+1)] = x
				} else {
					row[fmt.Sprint("column ", i+1)] = cell
				}
			}
			rows = append(rows, row)
		}
		return rows
	}
	old, now := read(was), read(is)
	if len(old) != len(now) {
		return fmt.Sprintf("there were %d rows, and are %d", len(old), len(now))
	}
	for i, row := range old {
		for key, want := range row {
			got, ok := now[i][key]
			x, wasNumber := want.(float64)
			if y, isNumber := got.(float64); wasNumber && isNumber && math.Abs(x-y) <= 1e-12*math.Abs(x) {
				continue // Processors differ in the last bits of a logarithm.
			}
			if !ok || !reflect.DeepEqual(got, want) {
				return fmt.Sprintf("in row %d, %s was %v, and is %v", i+1, key, want, got)
			}
		}
	}
	return ""
}

func TestWhatCountsAsAChange(t *testing.T) {
	const keys, columns = "{\"a\":1.5,\"b\":null}\n", "a,b\n1.5,x\n"
	for pair, want := range map[[2]string]bool{
		{keys, "{\"c\":0,\"a\":1.5,\"b\":null}\n"}: false, {keys, "{\"a\":1.5}\n"}: true, {keys, "{\"a\":\"1.5\",\"b\":null}\n"}: true, {keys, keys + keys}: true,
		{columns, "a,b,c\n1.5,x,y\n"}: false, {columns, "a,c,b\n1.5,y,x\n"}: true, {columns, "a,b\n1.50001,x\n"}: true,
	} {
		if got := changed(t, pair[0], pair[1]); (got != "") != want {
			t.Errorf("from %q to %q: %q", pair[0], pair[1], got)
		}
	}
}
