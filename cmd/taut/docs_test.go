package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/taut/taut/antecedents"
	"github.com/taut/taut/internal/testenv"
)

var transcript = regexp.MustCompile("(?s)```console\n.*?```")

func pages(t *testing.T) []string {
	root := testenv.Root(t)
	return append(must(filepath.Glob(filepath.Join(root, "docs", "*.md"))), filepath.Join(root, "README.md"))
}

// TestTranscripts runs the commands in the docs' console blocks, in a copy of
// docs/examples, and compares what they print. TAUT_UPDATE=1 rewrites the blocks.
func TestTranscripts(t *testing.T) {
	t.Parallel()
	shell, commands := testenv.Program(t, "sh"), 0
	for _, page := range pages(t) {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS(filepath.Join(testenv.Root(t), "docs", "examples"))); err != nil {
			t.Fatal(err)
		}
		text := transcript.ReplaceAllStringFunc(string(must(os.ReadFile(page))), func(block string) string {
			got := "```console\n"
			for line := range strings.Lines(block) {
				if command, ok := strings.CutPrefix(line, "$ "); ok {
					cmd := exec.Command(shell, "-c", "exec 2>&1; "+command)
					cmd.Dir, cmd.Env = dir, append(os.Environ(), "COLUMNS=100")
					got += line + finish(t, cmd).stdout
					commands++
				}
			}
			if got += "```"; got != block && os.Getenv("TAUT_UPDATE") == "" {
				t.Errorf("%s has\n%s\nbut taut prints\n%s", filepath.Base(page), block, got)
			}
			return got
		})
		if os.Getenv("TAUT_UPDATE") != "" {
			put(t, "", page, text)
		}
	}
	if commands == 0 {
		t.Error("found no transcript")
	}
}

func TestGoSnippetsComeFromExamples(t *testing.T) {
	var examples string
	for _, pattern := range []string{"*/example_test.go", "*/*/example_test.go"} {
		for _, path := range must(filepath.Glob(filepath.Join(testenv.Root(t), pattern))) {
			examples += strings.ReplaceAll(string(must(os.ReadFile(path))), "\n\t", "\n")
		}
	}
	snippets := 0
	for _, page := range pages(t) {
		for _, block := range regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(string(must(os.ReadFile(page))), -1) {
			if snippets++; !strings.Contains(examples, block[1]) {
				t.Errorf("%s has Go code that is in no example_test.go:\n%s", filepath.Base(page), block[1])
			}
		}
	}
	if snippets == 0 {
		t.Error("found no snippet")
	}
}

func TestDocsCoverEveryFlagAndMeasure(t *testing.T) {
	var all string
	for _, page := range pages(t) {
		text := string(must(os.ReadFile(page)))
		all += text
		for _, link := range regexp.MustCompile(`\]\(([^)#:]+)(#[^)]*)?\)`).FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s: %v", filepath.Base(page), err)
			}
		}
	}
	for _, c := range newApp().VisibleCommands() {
		for _, f := range c.Flags {
			if !regexp.MustCompile("--" + f.Names()[0] + "[^a-z-]").MatchString(all) {
				t.Errorf("no page mentions --%s of %s", f.Names()[0], c.Name)
			}
		}
	}
	for _, m := range antecedents.Measures() {
		if !strings.Contains(all, "| `"+m.Name+"` |") {
			t.Errorf("no page defines %s", m.Name)
		}
	}
}
