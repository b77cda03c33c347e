//go:build unix

package main

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// stores writes n synthetic files, and returns their folder.
func stores(t testing.TB, n, baskets int) string {
	dir := t.TempDir()
	lines := strings.SplitAfter(taut(t, "generate", "-n", fmt.Sprint(n*baskets), "--items", "200", "--patterns", "100"), "\n")
	for i := range n {
		put(t, dir, fmt.Sprintf("store%d.dat", i), strings.Join(lines[i*baskets:(i+1)*baskets], ""))
	}
	return dir
}

func readCSV(path string) [][]string {
	return must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(path))))).ReadAll())
}

// snapshot returns the files under dir, without the summary's times and the saved state.
func snapshot(dir string) map[string]string {
	files := map[string]string{}
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, err error) error {
		switch {
		case err != nil || e.IsDir():
		case name == "summary.csv":
			for _, cells := range readCSV(filepath.Join(dir, name)) {
				files[name] += fmt.Sprintln(slices.Delete(cells, 9, 10))
			}
		case strings.HasPrefix(name, ".taut/") && !strings.HasSuffix(name, ".tmp"):
		default:
			files[name] = string(must(os.ReadFile(filepath.Join(dir, name))))
		}
		return nil
	})
	return files
}

func batchArgs(in, out string, more ...string) []string {
	return append([]string{"batch", in, "-s", "1%", "-s", "3%", "-c", "0.7", "-c", "0.9", "--out-dir", out}, more...)
}

func TestBatchResumesAndShards(t *testing.T) {
	t.Parallel()
	in, out := stores(t, 5, 600), t.TempDir()
	bad := put(t, in, "bad.csv", "a,b\n\"c")
	expect := func(status int, want string, more ...string) {
		t.Helper()
		if o := try(t, batchArgs(in, out, more...)...); o.status != status || !strings.Contains(o.stderr, want) {
			t.Fatalf("got %+v, want %s", o, want)
		}
	}
	expect(1, "24 jobs: 20 done, 0 skipped as unchanged, 4 failed")
	first := snapshot(out)
	if first["store3.s3pct.c0.9.csv"] != taut(t, "rules", filepath.Join(in, "store3.dat"), "-s", "3%", "-c", "0.9", "-f", "csv") || !strings.Contains(first["summary.csv"], "line 2: a quote") {
		t.Error("a result differs from that of taut rules, or the summary lacks the error")
	}
	_ = os.Remove(bad)
	expect(0, "0 done, 20 skipped")
	want := snapshot(out)
	put(t, out, "store1.s1pct.c0.7.csv", "edited")
	expect(0, "1 done, 19 skipped")

	sharded := t.TempDir()
	var shards []*exec.Cmd
	for _, env := range []string{"SLURM_ARRAY_TASK_ID=3 SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_MAX=3 SLURM_ARRAY_TASK_COUNT=3", "JOB_COMPLETION_INDEX=1 TAUT_SHARDS=3", ""} {
		cmd := exec.Command("taut", batchArgs(in, sharded)...)
		if cmd.Env = append(os.Environ(), strings.Fields(env)...); env == "" {
			cmd.Args = append(cmd.Args, "--shard", "2/3")
		}
		if cmd.Stderr, shards = new(strings.Builder), append(shards, cmd); cmd.Start() != nil {
			t.Fatal("cannot start a shard")
		}
	}
	for i, cmd := range shards {
		if err := cmd.Wait(); err != nil || !strings.Contains(fmt.Sprint(cmd.Stderr), fmt.Sprintf("%d done, 0 skipped as unchanged, 0 failed in shard %d/3", []int{8, 8, 4}[i], i)) {
			t.Fatal(err, cmd.Stderr)
		}
	}
	if o := try(t, batchArgs(in, sharded)...); !strings.Contains(o.stderr, "0 done, 20 skipped") || !maps.Equal(snapshot(sharded), want) {
		t.Errorf("the shards did not add up to the whole: %+v", o)
	}

	put(t, in, "store2.dat", "a b\na b\na")
	expect(0, "4 done, 16 skipped")
	expect(0, "20 done", "--basis", "gd")
}

func TestBatchByGroupFromJobFile(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	text := "store,order,item\n"
	for i, store := range []string{"north", "North", "../../up", "summary", "", "=1+1", strings.Repeat("x", 300)} {
		text += fmt.Sprintf("%s,1,tea\n%[1]s,1,jam\n%[1]s,2,tea\n%[1]s,3,bun\n", store) + strings.Repeat(store+",3,tea\n", min(i, 1))
	}
	put(t, dir, "sales.csv", text)
	for _, file := range []string{
		put(t, dir, "jobs.toml", "out-dir = 'toml'\nsupport = 1\nconfidence = [0.9]\n[[files]]\npath = 'sal*.csv'\nby = 'store'\n"),
		put(t, dir, "jobs.yaml", "out_dir: yaml\nsupport: 1\nconfidence: [90%]\nfiles:\n  - path: sales.csv\n    by: store\n"),
	} {
		taut(t, "batch", "--jobs", file)
	}
	got := snapshot(filepath.Join(dir, "toml"))
	names := map[string]bool{}
	for name := range got {
		names[strings.ToLower(name)] = true
	}
	if len(names) != 7+2 || !maps.Equal(got, snapshot(filepath.Join(dir, "yaml"))) || len(must(os.ReadDir(dir))) != 5 || got["sales.summary.s1.c0.9.csv"] == "" {
		t.Fatalf("got the files %v", slices.Sorted(maps.Keys(got)))
	}
	// The first rule is in six groups' tables, and is counted in the seventh too.
	table := readCSV(filepath.Join(dir, "toml", "groups.csv"))
	north := slices.Index(table[0], "north confidence")
	if fmt.Sprint(table[1][2:5]) != "[ tea 6]" || table[1][north] != "0.6666666666666666" || !slices.Contains(table[0], "'=1+1 support") {
		t.Errorf("got %q", table)
	}
	if o := try(t, "batch", put(t, dir, "typo.toml", "supprt = 1")); o.status != 2 || !strings.Contains(o.stderr, `did you mean "support"`) {
		t.Errorf("got %+v", o)
	}
}

func TestBatchSurvivesBeingKilled(t *testing.T) {
	in, calm := stores(t, 10, 500), t.TempDir()
	started := time.Now()
	taut(t, batchArgs(in, calm)...)
	span, want := time.Since(started), snapshot(calm)
	r, out := rand.New(rand.NewPCG(1, 1)), t.TempDir()
	kills := 50
	if testing.Short() {
		kills = 5
	}
	for killed := 0; killed < kills; {
		cmd := exec.Command("taut", batchArgs(in, out)...)
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		time.Sleep(time.Duration(r.Float64() * float64(span)))
		_ = cmd.Process.Kill()
		finished := cmd.Wait() == nil
		if !finished {
			killed++
		}
		got := snapshot(out)
		for name, text := range got {
			if !strings.HasPrefix(name, ".") && text != want[name] {
				t.Fatalf("%s is half-written", name)
			}
		}
		if finished || killed%5 == 0 {
			if taut(t, batchArgs(in, out)...); !maps.Equal(snapshot(out), want) {
				t.Fatalf("the resumed run left %v", slices.Sorted(maps.Keys(snapshot(out))))
			}
			out = t.TempDir()
		}
	}
}

func TestWriteFailuresKeepOldResults(t *testing.T) {
	t.Parallel()
	in, out := stores(t, 2, 600), t.TempDir()
	taut(t, batchArgs(in, out)...)
	want := snapshot(out)
	// A limit on the size of files fails a write as a full disk does.
	o := finish(t, exec.Command("sh", append([]string{"-c", `ulimit -f 1; exec taut "$@"`, "sh"}, batchArgs(in, out, "--basis", "bstar")...)...))
	if o.status != 1 || !strings.Contains(o.stderr, "cannot write") || !maps.Equal(snapshot(out), want) {
		t.Errorf("with no room: got %+v", o)
	}
	if o := try(t, batchArgs(in, filepath.Join(out, "summary.csv", "below"))...); o.status != 1 || !strings.Contains(o.stderr, "cannot write") {
		t.Errorf("with no folder: got %+v", o)
	}
	if os.Getuid() != 0 { // Nothing is unwritable to root.
		_ = os.Chmod(out, 0o555)
		defer os.Chmod(out, 0o755) //nolint:errcheck // The clean-up of the folder would fail and tell.
		if o := try(t, batchArgs(in, out, "--basis", "bstar")...); o.status != 1 || !strings.Contains(o.stderr, "permission denied") || !maps.Equal(snapshot(out), want) {
			t.Errorf("with no permission: got %+v", o)
		}
	}
	if runtime.GOOS == "linux" {
		if o := try(t, "rules", "sample:shop", "-o", "/dev/full"); o.status != 1 || !strings.Contains(o.stderr, "no space left") {
			t.Errorf("on a full device: got %+v", o)
		}
	}
}

// endless writes data with 2^50 closed sets at support 1, and 51 at support 50.
func endless(t *testing.T) string {
	var text strings.Builder
	for row := range 51 {
		for item := range 50 {
			if item != row {
				fmt.Fprint(&text, item, " ")
			}
		}
		text.WriteString("\n")
	}
	return put(t, t.TempDir(), "endless.td", text.String())
}

func TestLimits(t *testing.T) {
	t.Parallel()
	file, dir := endless(t), t.TempDir()
	for flag, value := range map[string]string{"--max-memory": "80MB", "--timeout": "300ms"} {
		o := try(t, "rules", file, "-s", "1", flag, value, "-o", filepath.Join(dir, "rules.xlsx"))
		if o.status != 3 || !strings.Contains(o.stderr, "limit reached") || !strings.Contains(o.stderr, "while mining, after") || len(must(os.ReadDir(dir))) > 0 {
			t.Errorf("%s: got %+v", flag, o)
		}
		if _, advice, ok := strings.Cut(o.stderr, "try -s "); ok && flag == "--max-memory" && !testing.Short() {
			taut(t, "rules", file, "-s", advice[:strings.Index(advice, ",")], "-c", "0.99", flag, value)
		} else if !ok && !strings.Contains(o.stderr, "raise the support") {
			t.Errorf("%s: no advice in %s", flag, o.stderr)
		}
	}
	o := try(t, "batch", file, "sample:shop", "-s", "1", "-s", "50", "--max-memory", "80MB", "--out-dir", dir)
	if summary := snapshot(dir)["summary.csv"]; o.status != 1 || !strings.Contains(o.stderr, "3 done, 0 skipped as unchanged, 1 failed") || !strings.Contains(summary, "memory limit") {
		t.Errorf("a support too low cost other jobs: %+v\n%s", o, summary)
	}
}

func TestSignalsAndClosedPipes(t *testing.T) {
	t.Parallel()
	file, dir := endless(t), t.TempDir()
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		cmd := exec.Command("taut", "closed", file, "-s", "1", "--top", "5", "-o", filepath.Join(dir, "sets.xlsx"))
		cmd.Env = append(os.Environ(), "TMPDIR="+dir)
		stderr := must(cmd.StderrPipe())
		_ = cmd.Start()
		must(bufio.NewReader(stderr).ReadString('\n')) // It has read the file, and begun its output.
		_ = cmd.Process.Signal(signal)
		if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 130 || len(must(os.ReadDir(dir))) > 0 {
			t.Errorf("%v: %v, leaving %v", signal, cmd.ProcessState, must(os.ReadDir(dir)))
		}
	}
	o := finish(t, exec.Command("sh", "-c", `{ taut closed "$1" -s 1 -q --sort none -f fimi; echo "status $?" >&2; } | head -1`, "sh", file))
	if o.stderr != "status 0\n" || strings.Count(o.stdout, "\n") != 1 {
		t.Errorf("a closed pipe: got %+v", o)
	}
	link := filepath.Join(dir, "link.csv")
	_ = os.Symlink("target.csv", link)
	if taut(t, "rules", "sample:shop", "-o", link); taut(t, "rules", "sample:shop", "-f", "csv", "-o", "/dev/stdout") != string(must(os.ReadFile(filepath.Join(dir, "target.csv")))) {
		t.Error("-o does not follow a link, or write to a pipe")
	}
}

// BenchmarkBatch sets six pairs of thresholds beside the lowest pair alone, on 200 files.
func BenchmarkBatch(b *testing.B) {
	in := b.TempDir()
	for i := range 200 {
		taut(b, "generate", "-n", "10000", "--seed", fmt.Sprint(i), "-o", filepath.Join(in, fmt.Sprint(i, ".dat")))
	}
	for name, thresholds := range map[string]string{"one": "-s 0.1% -c 0.6", "six": "-s 0.1% -s 0.3% -s 1% -c 0.6 -c 0.8"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				taut(b, append([]string{"batch", in, "--out-dir", b.TempDir()}, strings.Fields(thresholds)...)...)
			}
		})
	}
}
