package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/taut/taut/internal/testenv"
)

// tooMany returns a file of baskets that are spilled under those flags.
func tooMany(t *testing.T) (file, temp string, flags []string) {
	file, temp = filepath.Join(t.TempDir(), "baskets.dat"), t.TempDir()
	taut(t, "generate", "-n", "400000", "--length", "8", "-o", file)
	t.Cleanup(func() {
		if left := must(os.ReadDir(temp)); len(left) > 0 {
			t.Errorf("%s was left behind", left[0].Name())
		}
	})
	return file, temp, []string{"--max-memory", "60MB", "--temp-dir", temp, "--threads", "2"}
}

// under runs taut with a resource limit, as the shell's ulimit spells it.
func under(t *testing.T, limit string, args ...string) outcome {
	testenv.Program(t, "bash")
	return finish(t, exec.Command("bash", append([]string{"-c", "ulimit " + limit + ` && exec taut "$@"`, "bash"}, args...)...))
}

func TestSpilling(t *testing.T) {
	t.Parallel()
	file, temp, small := tooMany(t)
	t.Run("same output", func(t *testing.T) {
		for _, words := range []string{"rules -f csv", "closed -f csv", "closed --kind maximal -f csv", "lattice -f elist", "rules --max-length 2 -c 0.1 -f csv"} {
			args := append(strings.Fields(words), "-s", "0.2%")
			cmd := exec.Command("taut", slices.Concat(args, small, []string{"-"})...)
			cmd.Stdin = strings.NewReader(string(must(os.ReadFile(file))))
			got, want := finish(t, cmd), try(t, append(args, file)...)
			if got.status != 0 || got.stdout != want.stdout || strings.Count(want.stdout, "\n") < 10 {
				t.Errorf("%s: other output: %s", words, got.stderr)
			}
			if !strings.Contains(got.stderr, "spilled to temporary files in "+temp) || strings.Contains(want.stderr, "spilled") {
				t.Errorf("%s: it says %q, and with no limit %q", words, got.stderr, want.stderr)
			}
		}
	})
	t.Run("batch", func(t *testing.T) {
		results := func(flags ...string) (texts []string, said string) {
			dir := t.TempDir()
			o := try(t, append([]string{"batch", file, "-s", "0.2%", "-s", "0.1%", "-c", "0.5", "--out-dir", dir}, flags...)...)
			for _, path := range must(filepath.Glob(filepath.Join(dir, "baskets*.csv"))) {
				texts = append(texts, string(must(os.ReadFile(path))))
			}
			return texts, o.stderr
		}
		got, said := results(small...)
		if want, _ := results(); len(got) != 2 || !slices.Equal(got, want) || !strings.Contains(said, "spilled") {
			t.Errorf("%d results, want the same %d: %s", len(got), len(want), said)
		}
	})
	t.Run("no room on disk", func(t *testing.T) {
		result := filepath.Join(temp, "rules.csv")
		o := under(t, "-f 1000", append([]string{"rules", file, "-o", result}, small...)...)
		if o.status != 1 || !strings.Contains(o.stderr, "cannot write a temporary file in "+temp) || !strings.Contains(o.stderr, "--temp-dir") {
			t.Errorf("got %+v", o)
		}
	})
	t.Run("interrupted", func(t *testing.T) {
		cmd := exec.Command("taut", append([]string{"rules", "-"}, small...)...)
		pipe := must(cmd.StdinPipe())
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		for range 3 {
			must(pipe.Write(must(os.ReadFile(file))))
		}
		open := slices.ContainsFunc(must(filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", cmd.Process.Pid))), func(link string) bool {
			target, _ := os.Readlink(link)
			return strings.Contains(target, ".taut-")
		})
		if err := cmd.Process.Signal(os.Interrupt); err != nil || cmd.Wait() == nil || !open {
			t.Errorf("%v, %v; it had a temporary file open: %v", err, cmd.ProcessState, open)
		}
	})
	t.Run("advice", func(t *testing.T) {
		o := try(t, append([]string{"rules", file, "-s", "2"}, small...)...)
		if o.status != 3 || !strings.Contains(o.stderr, "leave out -s") {
			t.Errorf("got %+v", o)
		}
		taut(t, append([]string{"rules", file}, small...)...)

		o = try(t, append([]string{"findings", file}, small...)...)
		size := regexp.MustCompile(`of up to ([\d,]+) items`).FindStringSubmatch(o.stderr)
		if o.status != 3 || size == nil || !strings.Contains(o.stderr, "--max-length 2") {
			t.Fatalf("got %+v", o)
		}
		var items int
		must(fmt.Sscan(strings.ReplaceAll(size[1], ",", ""), &items))
		var sample strings.Builder
		for line := range strings.Lines(string(must(os.ReadFile(file)))) {
			if items -= len(strings.Fields(line)); items >= 0 {
				sample.WriteString(line)
			}
		}
		taut(t, append([]string{"findings", put(t, t.TempDir(), "sample.dat", sample.String()), "--max-length", "2"}, small...)...)
	})
}

func TestTheGuardHoldsUnderUlimit(t *testing.T) {
	t.Parallel()
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector maps memory that the guard cannot see")
	}
	var lacking strings.Builder // Its 2^28 sets are all closed.
	for i := range 28 {
		for j := 1; j < 28; j++ {
			fmt.Fprintf(&lacking, "i%d ", (i+j)%28)
		}
		lacking.WriteString("\n")
	}
	args := []string{"rules", put(t, t.TempDir(), "lacking.td", lacking.String()), "-s", "1", "--threads", "2"}
	o := under(t, "-d 400000", args...)
	length := regexp.MustCompile(`--max-length (\d)`).FindStringSubmatch(o.stderr)
	if o.status != 3 || length == nil || !strings.Contains(o.stderr, "raise ulimit -d") {
		t.Fatalf("got %+v", o)
	}
	if o = under(t, "-d 400000", append(args, "--max-length", length[1])...); o.status != 0 {
		t.Errorf("with the length that it advised: %+v", o)
	}
}
