package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/output"
	"github.com/taut/taut/internal/safefile"
	"github.com/taut/taut/internal/words"
)

// screen returns standard output as a target.
func (r *run) screen(format string) output.Target {
	to := output.Target{Writer: os.Stdout, Format: format, Width: 120}
	if n, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && n > 0 {
		to.Width = n
	}
	if to.Terminal = isTerminal(os.Stdout); to.Terminal {
		to.Writer, to.Width = terminal{r}, columnsOf(os.Stdout, to.Width)
	}
	return to
}

// A terminal is standard output, with the progress bar kept out of its way.
type terminal struct{ r *run }

func (t terminal) Write(p []byte) (n int, err error) {
	t.r.progress.Clear(func() { n, err = os.Stdout.Write(p) })
	return n, err
}

// writing returns the task that calls work with the place for its results.
func writing(format string, work func(*run, output.Target) error) task {
	return func(r *run) error { return r.write(format, func(to output.Target) error { return work(r, to) }) }
}

// write calls work with the place for its results. A file is opened first, so
// that a bad path is found before the work, and put in place only if that succeeds.
func (r *run) write(format string, work func(output.Target) error) error {
	path := r.output
	if path == "" || path == "-" {
		to := r.screen(format)
		if to.Terminal && slices.Contains([]string{"xlsx", "parquet", "png", "lattice"}, format) {
			return settings.Usage(fmt.Errorf("%s is not for a terminal; add -o FILE.%[1]s", format))
		}
		return work(to)
	}
	for _, input := range slices.Concat(r.files, r.others) {
		a, errA := os.Stat(input)
		b, errB := os.Stat(path)
		if errA == nil && errB == nil && a.Mode().IsRegular() && os.SameFile(a, b) {
			return settings.Usage(fmt.Errorf("-o %s would overwrite the input; choose another name", path))
		}
	}
	f, err := safefile.Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	to := output.Target{Writer: f, Format: format, Width: 120, Terminal: strings.HasPrefix(path, "/dev/") && path != os.DevNull && isTerminal(os.Stdout)}
	var packer io.WriteCloser
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gz":
		packer = gzip.NewWriter(f)
	case ".zst":
		if packer, err = zstd.NewWriter(f); err != nil {
			return err
		}
	}
	if packer != nil {
		to.Writer = packer
	}
	if err = work(to); err == nil && packer != nil {
		err = packer.Close()
	}
	if err == nil {
		err = job.Err(r.ctx)
	}
	if err != nil {
		return err
	}
	return f.Commit(true)
}

// conclude adds the lines that follow the rows: beneath them in the table
// format, where they belong to what people read, and otherwise in the summary.
func (r *run) conclude(to output.Target, rows int, lines ...string) error {
	if to.Format != "table" || rows == 0 {
		for _, line := range lines {
			r.say(line)
		}
		return nil
	}
	text := "\n"
	for _, line := range lines {
		text += strings.Join(output.Wrap(strings.Split(words.Printable(line), " "), max(to.Width, 20)), "\n") + "\n"
	}
	_, err := io.WriteString(to, text)
	return err
}

// tally says how many rows there are, and how many of them were left out.
func tally(shown, total int, noun, rest string) string {
	s := words.Count(total, noun) + rest + "."
	if shown < total {
		s += fmt.Sprintf(" These are the first %s; there %s more (--top 0 gives all).", words.Number(shown), words.Are(total-shown))
	}
	return s
}

// first returns how many of n rows to give.
func first(top, n int) int {
	if top == 0 {
		return n
	}
	return min(top, n)
}
