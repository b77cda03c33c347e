//go:build unix

package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// records returns the rows of a CSV file by column, and none if there is no such file.
func records(path string) (all []map[string]string) {
	if _, err := os.Stat(path); err != nil {
		return nil
	}
	table := readCSV(path)
	for _, cells := range table[1:] {
		row := map[string]string{}
		for i, name := range table[0] {
			row[name] = cells[i]
		}
		all = append(all, row)
	}
	return all
}

func commandIn(dir string, args ...string) *exec.Cmd {
	cmd := exec.Command("taut", args...)
	cmd.Dir = dir
	return cmd
}

// A history is a folder of results, and inputs that keep changing.
type history struct {
	*testing.T
	*rand.Rand
	dir    string
	owners map[string]string // the job that each result in the folder was made for
	seen   map[string]int    // how often each thing that the test is about has happened
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func (h *history) somePath() string {
	return filepath.Join(h.dir, pick(h.Rand, "eu", "us"), pick(h.Rand, "sales.csv", "north.csv", "north.csv.gz", "North.txt", "a b.csv"))
}

func (h *history) writeInput(path string) {
	text := "store,order,item\n"
	stores := []string{"Quay", "quay", "Hill", ""}[:1+h.IntN(4)]
	for order := range 40 {
		store := pick(h.Rand, stores...)
		for range 3 {
			text += fmt.Sprintf("%s,%d,%s\n", store, order, pick(h.Rand, "tea", "jam", "bun", "egg", "oat"))
		}
	}
	if h.IntN(8) == 0 {
		text += `Quay,1,"open`
	}
	if strings.HasSuffix(path, ".gz") {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		must(w.Write([]byte(text)))
		_ = w.Close()
		text = packed.String()
	}
	put(h, "", path, text)
}

func (h *history) someBatch() []string {
	return slices.Concat([]string{"batch", "--id", "order", "--item", "item", "-c", "0.5", "-s", pick(h.Rand, "2", "2", "3")},
		pick(h.Rand, []string{"eu"}, []string{"us"}, []string{"eu", "us"}, []string{"eu", "us"}),
		pick(h.Rand, nil, nil, []string{"--by", "store"}, []string{"--side-by-side"}, []string{"--by", "store", "--no-compare"}),
		pick(h.Rand, nil, nil, nil, []string{"--basis", "all"}))
}

func (h *history) start(args []string) *exec.Cmd {
	cmd := commandIn(h.dir, slices.Concat(args, []string{"--out-dir", "out"}, pick(h.Rand, nil, nil, nil, []string{"--prune"}))...)
	if cmd.Stderr = new(strings.Builder); cmd.Start() != nil {
		h.Fatal("cannot start a batch")
	}
	return cmd
}

// fault says how the folder differs from what a finished run vouches for, if it does.
func (h *history) fault(args []string, stderr string) string {
	fresh, out := h.TempDir(), filepath.Join(h.dir, "out")
	finish(h, commandIn(h.dir, append(args, "--out-dir", fresh)...))
	got, want := snapshot(out), snapshot(fresh)
	rows, freshRows := records(filepath.Join(out, "summary.csv")), records(filepath.Join(fresh, "summary.csv"))
	if len(rows) != len(freshRows) || len(rows) == 0 {
		return fmt.Sprintf("the summary has %d rows, and a fresh one %d", len(rows), len(freshRows))
	}
	for i, row := range rows {
		for _, column := range []string{"input", "group", "support", "status", "transactions", "rules"} {
			if row[column] != freshRows[i][column] {
				return fmt.Sprintf("the summary has %v, and a fresh one %v", row, freshRows[i])
			}
		}
		if got[row["result"]] != want[freshRows[i]["result"]] {
			return row["result"] + " is not what a fresh run gives"
		}
		delete(got, row["result"])
	}
	for _, row := range records(filepath.Join(out, "stale.csv")) {
		if _, there := got[row["result"]]; !there || !strings.Contains(stderr, row["result"]) {
			return row["result"] + " is listed as stale, but is current, gone, or in no warning"
		}
		delete(got, row["result"])
		h.seen["stale"]++
	}
	if text, ok := got["groups.csv"]; ok { // Its header has the names, which depend on the past.
		if _, compared := want["groups.csv"]; !compared {
			finish(h, commandIn(h.dir, append(slices.DeleteFunc(slices.Clone(args), func(a string) bool { return a == "--no-compare" }), "--side-by-side", "--out-dir", fresh)...))
			want = snapshot(fresh)
		}
		if !slices.Equal(strings.Split(text, "\n")[1:], strings.Split(want["groups.csv"], "\n")[1:]) {
			return "groups.csv is not what a fresh run gives"
		}
		h.seen["compared"]++
	}
	if got["notes.csv"] != "mine" {
		return "the user's own file was touched"
	}
	for name := range got {
		if !slices.Contains([]string{"summary.csv", "stale.csv", "groups.csv", "notes.csv"}, name) {
			return name + " is neither current nor named as stale"
		}
	}
	return ""
}

// checkNames holds that a result keeps its name, and that no other takes it. A
// run that prunes may free a name, so one that was not watched ends the record.
func (h *history) checkNames() {
	for _, row := range records(filepath.Join(h.dir, "out", "summary.csv")) {
		job := fmt.Sprint(row["input"], "|", row["group"], "|", row["support"])
		for name, owner := range h.owners {
			if row["result"] != "" && (name == row["result"]) != (owner == job) {
				h.Fatalf("%s was made for %s, and now %s is for %s", name, owner, row["result"], job)
			}
		}
		h.owners[row["result"]] = job
	}
	maps.DeleteFunc(h.owners, func(name, _ string) bool {
		info, err := os.Stat(filepath.Join(h.dir, "out", name))
		return err != nil || info.IsDir()
	})
}

func (h *history) step(span *time.Duration) {
	args := h.someBatch()
	switch h.IntN(10) {
	case 0, 1, 2:
		h.writeInput(h.somePath())
	case 3:
		_ = os.Remove(h.somePath())
	case 4:
		_ = os.Rename(h.somePath(), h.somePath())
	case 5:
		cmd := h.start(args)
		time.Sleep(time.Duration(h.Float64() * float64(*span)))
		_, _ = cmd.Process.Kill(), cmd.Wait()
		if slices.Contains(cmd.Args, "--prune") {
			clear(h.owners)
		}
		h.seen["killed"]++
	case 6:
		other := h.someBatch()
		a, b := h.start(args), h.start(other)
		_, _ = a.Wait(), b.Wait()
		if first := h.fault(args, fmt.Sprint(a.Stderr)); first != "" {
			if second := h.fault(other, fmt.Sprint(b.Stderr)); second != "" {
				h.Fatalf("the folder is true of neither run:\n%v: %s\n%s\n%v: %s\n%s", args, first, a.Stderr, other, second, b.Stderr)
			}
		}
		if slices.Contains(a.Args, "--prune") || slices.Contains(b.Args, "--prune") {
			clear(h.owners)
		}
		h.checkNames()
		h.seen["overlapped"]++
	default:
		started := time.Now()
		cmd := h.start(args)
		_ = cmd.Wait()
		*span = time.Since(started)
		if fault := h.fault(args, fmt.Sprint(cmd.Stderr)); fault != "" {
			h.Fatalf("%v: %s\n%s", cmd.Args, fault, cmd.Stderr)
		}
		if slices.Contains(cmd.Args, "--prune") && records(filepath.Join(h.dir, "out", "stale.csv")) != nil {
			h.Fatalf("--prune left what taut wrote:\n%s", cmd.Stderr)
		}
		h.checkNames()
	}
}

func TestFolderStaysTrueThroughAnyHistory(t *testing.T) {
	t.Parallel()
	seeds, seen := 6, map[string]int{}
	if testing.Short() {
		seeds = 2
	}
	for seed := range seeds {
		h := &history{t, rand.New(rand.NewPCG(uint64(seed), 16)), t.TempDir(), map[string]string{}, seen}
		for _, name := range []string{"eu", "us", "out"} {
			_ = os.Mkdir(filepath.Join(h.dir, name), 0o777)
		}
		put(t, h.dir, "out/notes.csv", "mine")
		h.writeInput(filepath.Join(h.dir, "eu", "sales.csv"))
		h.writeInput(filepath.Join(h.dir, "us", "sales.csv"))
		span := 20 * time.Millisecond
		for range 60 {
			h.step(&span)
		}
	}
	if len(seen) != 4 {
		t.Errorf("the histories had only %v", seen)
	}
}

// testdata/released-batch is as the first release left it, after taut batch jobs.toml.
func TestFolderOfTheFirstRelease(t *testing.T) {
	t.Parallel()
	run := func(change func(dir string), args ...string) (outcome, map[string]string) {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS("testdata/released-batch")); err != nil {
			t.Fatal(err)
		}
		change(dir)
		return finish(t, commandIn(dir, append([]string{"batch"}, args...)...)), snapshot(filepath.Join(dir, "out"))
	}
	old := snapshot("testdata/released-batch/out")
	for _, north := range []string{"", "tea egg\ntea egg\noat\n"} {
		edit := func(dir string) {
			if north != "" {
				put(t, dir, "in/north.td", north)
			}
		}
		o, got := run(edit, "jobs.toml", "--prune")
		_, want := run(func(dir string) { edit(dir); _ = os.RemoveAll(filepath.Join(dir, "out")) }, "jobs.toml")
		if o.status != 0 || !maps.Equal(got, want) || (got["north.s1.c0.6.csv"] == old["north.s1.c0.6.csv"]) != (north == "") {
			t.Errorf("got %+v, and %v rather than %v", o, got, want)
		}
	}
	o, got := run(func(dir string) { put(t, dir, "north.td", "tea egg\ntea egg\noat\n") }, "north.td", "-s", "1", "-c", "0.6", "--out-dir", "out")
	for name, text := range old {
		if name != "summary.csv" && (got[name] != text || !strings.Contains(got["stale.csv"], name) || !strings.Contains(o.stderr, name)) {
			t.Errorf("another north.td replaced %s, or left it unmentioned: %+v", name, o)
		}
	}
}

func TestComparisonSaysItsSupportsAndIsMadeOnce(t *testing.T) {
	t.Parallel()
	in, out := t.TempDir(), t.TempDir()
	put(t, in, "small.td", "1 2\n1 2\n3\n")
	_ = os.Rename(endless(t), filepath.Join(in, "dense.td"))
	var before os.FileInfo
	for range 2 {
		o := try(t, "batch", in, "--side-by-side", "--top", "5", "-f", "xlsx", "--out-dir", out)
		groups := records(filepath.Join(out, "groups.csv"))
		if o.status != 0 || !strings.Contains(o.stderr, `different supports, from 1 in "small"`) || !strings.HasPrefix(groups[0]["min_support"], "auto (differs: 1 to") {
			t.Fatalf("got %+v, %v", o, groups)
		}
		after := must(os.Stat(filepath.Join(out, "groups.xlsx")))
		if before != nil && !os.SameFile(before, after) {
			t.Error("the workbook was made again")
		}
		before = after
	}
}
