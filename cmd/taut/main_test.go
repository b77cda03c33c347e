package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/taut/taut/internal/oracle"
	"github.com/taut/taut/internal/testenv"
)

// TestMain puts this binary on the path as taut, so that tests run real processes.
func TestMain(m *testing.M) {
	for _, name := range []string{"COLUMNS", "SLURM_ARRAY_TASK_ID", "JOB_COMPLETION_INDEX"} {
		if strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe") != "taut" { // As taut, it must see what a test has set.
			_ = os.Unsetenv(name)
		}
	}
	_ = os.Setenv("GORACE", "atexit_sleep_ms=0")
	testscript.Main(m, map[string]func(){"taut": main})
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

type outcome struct {
	stdout, stderr string
	status         int
}

func finish(t testing.TB, cmd *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatal(err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

func try(t testing.TB, args ...string) outcome { return finish(t, exec.Command("taut", args...)) }

// taut returns the output of a run that must succeed.
func taut(t testing.TB, args ...string) string {
	t.Helper()
	o := try(t, args...)
	if o.status != 0 {
		t.Fatalf("taut %q: status %d: %s", args, o.status, o.stderr)
	}
	return o.stdout
}

func data(t testing.TB, name string) string { return testenv.Shared(t, "data", name) }

func put(t testing.TB, dir, name, text string) string {
	path := filepath.Join(dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
		t.Fatal(err)
	}
	return path
}

type row struct {
	Items, From, To, Antecedent, Consequent []string
	Count                                   int
	AntecedentCount                         int `json:"antecedent_count"`
	FromCount                               int `json:"from_count"`
	ToCount                                 int `json:"to_count"`
	Lift                                    float64
}

func decode[T any](t testing.TB, lines string) (rows []T) {
	for line := range strings.Lines(lines) {
		var r T
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		rows = append(rows, r)
	}
	return rows
}

func rows(t testing.TB, args ...string) []row {
	t.Helper()
	return decode[row](t, taut(t, append(args, "--format", "jsonl")...))
}

func digest(rows []row) string {
	var g oracle.Digest
	for _, r := range rows {
		switch {
		case r.Items != nil:
			g.Itemset(r.Items, r.Count)
		case r.From != nil:
			var added []string
			for _, name := range r.To {
				if !strings.Contains("\x00"+strings.Join(r.From, "\x00")+"\x00", "\x00"+name+"\x00") {
					added = append(added, name)
				}
			}
			g.Rule(r.From, added, r.FromCount, r.ToCount)
		default:
			g.Rule(r.Antecedent, r.Consequent, r.AntecedentCount, r.Count)
		}
	}
	return g.String()
}

// TestScripts runs testdata/*.txtar. "status N ARGS" runs taut, and checks its exit status.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:   "testdata",
		Setup: func(e *testscript.Env) error { e.Setenv("GORACE", os.Getenv("GORACE")); return nil },
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": func(ts *testscript.TestScript, _ bool, args []string) {
			got := "exit status 0"
			if err := ts.Exec("taut", args[1:]...); err != nil {
				got = err.Error()
			}
			if got != "exit status "+args[0] {
				ts.Fatalf("got %s", got)
			}
		}},
	})
}

func TestEveryHelpExampleRuns(t *testing.T) {
	testenv.Program(t, "bash")
	for _, c := range newApp().VisibleCommands() {
		_, after, _ := strings.Cut(taut(t, c.Name, "--help"), "Example:\n")
		example, _, _ := strings.Cut(after, "\n")
		cmd := exec.Command("bash", "-c", example)
		cmd.Dir = t.TempDir()
		if o := finish(t, cmd); o.status != 0 || !strings.Contains(example, "taut "+c.Name) {
			t.Errorf("%s: %+v", example, o)
		}
	}
}
