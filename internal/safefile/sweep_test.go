//go:build linux || darwin

package safefile

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
)

func TestCreateClearsOnlyWhatTheDeadLeft(t *testing.T) {
	dir := t.TempDir()
	create := func(name string) *File {
		f, err := Create(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		return f
	}
	live, dead := create("live.csv"), create("dead.csv")
	_ = dead.f.Close() // As the end of a process does.
	dead.unmark()
	if err := os.WriteFile(filepath.Join(dir, ".taut-notes.tmp"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	create("later.csv").Discard()
	if err := live.Commit(false); err != nil {
		t.Fatal(err)
	}
	got, _ := filepath.Glob(filepath.Join(dir, "*"))
	if want := []string{filepath.Join(dir, ".taut-notes.tmp"), filepath.Join(dir, "live.csv")}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSweepingNeverFailsAWrite(t *testing.T) {
	dir := t.TempDir()
	var done atomic.Bool
	var sweeper sync.WaitGroup
	sweeper.Go(func() {
		for !done.Load() {
			Sweep(dir)
		}
	})
	defer sweeper.Wait()
	defer done.Store(true)
	for range 500 {
		if err := Write(filepath.Join(dir, "out"), func(io.Writer) error { return nil }); err != nil {
			t.Fatal(err)
		}
	}
}
