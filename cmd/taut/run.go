package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"time"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/cmd/taut/internal/watch"
	"github.com/taut/taut/internal/input"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

// A run is one execution of a command.
type run struct {
	options
	ctx      context.Context
	progress watch.Progress

	stdin       io.Reader
	input.Input                              // empty until the files are read
	mining      atomic.Pointer[watch.Mining] // for advice at a limit
}

// options are what the commands have in common.
type options struct {
	files   []string
	others  []string // files that flags name, and that are read too
	reading settings.Reading
	support string // "" is automatic
	output  string
	line    settings.Line
	threads int
	limits  watch.Limits
	tempDir string
	work    watch.Work
	quiet   bool
}

func (c command) options(p *settings.Parser) options {
	files := p.Files
	switch n := len(files); {
	case n < c.files[0]:
		p.Check(fmt.Errorf("%s needs %s, as in: %s", c.name, c.args, c.example))
	case n > c.files[1] && c.files[1] >= 0:
		p.Check(fmt.Errorf("%s does not expect the argument %s; see taut help %[1]s", c.name, words.Quote(files[n-1])))
	}
	p.Supports()
	return options{
		files: files, others: slices.Concat(p.All("baskets"), p.All("categories")), reading: p.Reading(), support: p.Text("support"), output: p.Text("output"), line: p.Line(c.name, c.flags),
		threads: par.Threads(p.Int("threads", 0, 0, 4096)), limits: watch.Limits{Memory: p.Bytes("max-memory"), Time: p.Duration("timeout")}, quiet: p.On("quiet"),
		tempDir: p.Text("temp-dir"), work: c.work(p),
	}
}

// grace is how long a command gets to notice that it must stop.
const grace = 400 * time.Millisecond

// start runs the command within its limits.
func (c command) start(cc *cli.Context) error {
	p, warnings := parserOf(cc, c.flags)
	r := &run{options: c.options(p), stdin: os.Stdin}
	work := c.parse(p)
	if p.Err != nil {
		return p.Err
	}
	for _, w := range warnings {
		r.warn(w)
	}
	if p.Has("seed") && !p.Has("holdout") && !p.Has("once-per") && slices.Contains([]string{"rules", "findings", "explain"}, c.name) {
		r.warn("--seed changes nothing here, since only --holdout and --once-per choose at random")
	}
	if r.threads < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(r.threads) // The garbage collector keeps to them too.
	}
	r.limits.Settle()
	limits := r.limits
	if limits.Memory > 0 {
		debug.SetMemoryLimit(limits.Memory / 10 * 9)
	}
	if c.name == "batch" {
		limits.Memory = 0 // There, a job that runs out of memory fails alone.
	}
	var w *watch.Watch
	r.ctx, w = watch.Start(cc.Context, limits)
	defer w.Stop()
	w.Work = r.work
	if eventsWanted() {
		go tellProgress(r.ctx, &w.Monitor)
	} else if !r.quiet && isTerminal(os.Stderr) {
		r.progress.Show(os.Stderr, columnsOf(os.Stderr, 80), &w.Monitor)
		defer r.progress.Stop()
	}

	done := make(chan error, 1)
	go func() {
		err := work(r)
		if err == nil && r.Spilled != nil {
			r.say(r.Spilled.Note())
		}
		r.Close()
		done <- err
	}()
	var err error
	var m watch.Mining
	select {
	case err = <-done:
	case <-r.ctx.Done():
		select {
		case err = <-done:
		case <-time.After(grace): // It is blocked, or in a long step; the process ends regardless.
			err = job.Err(r.ctx)
		}
	}
	if errors.Is(err, context.Canceled) {
		err = job.Err(r.ctx)
	}
	if known := r.mining.Load(); known != nil {
		m = *known
	}
	return w.Explain(cc.Context, err, m)
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// columnsOf returns the width of a terminal, or otherwise if that is unknown.
func columnsOf(f *os.File, otherwise int) int {
	if n, _, err := term.GetSize(int(f.Fd())); err == nil && n > 0 {
		return n
	}
	return otherwise
}

func (r *run) latticeOptions() lattice.Options { return lattice.Options{Threads: r.threads} }
