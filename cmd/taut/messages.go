package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/words"
)

// say adds a line to the summary on standard error.
func (r *run) say(line string) {
	if !r.quiet {
		r.tell("note", "", line)
	}
}

func (r *run) warn(line string) {
	if !strings.HasSuffix(line, "?") {
		line += "."
	}
	r.tell("warning", "Warning: ", line)
}

func (r *run) tell(kind, prefix, line string) {
	if eventsWanted() {
		event{Kind: kind, Text: line}.send()
		return
	}
	r.progress.Clear(func() { fmt.Fprintln(os.Stderr, words.Printable(prefix+line)) })
}

func tellError(err error) {
	if eventsWanted() {
		event{Kind: "error", Text: err.Error()}.send()
		return
	}
	for line := range strings.SplitSeq("taut: "+err.Error(), "\n") {
		fmt.Fprintln(os.Stderr, words.Printable(line))
	}
}

// eventsWanted reports whether standard error is to be JSON Lines. That is
// private to the Python package, which ships with the command that it runs.
func eventsWanted() bool { return os.Getenv(settings.EventsVariable) == "1" }

type event struct {
	Kind  string `json:"event"`
	Text  string `json:"text,omitempty"`
	Stage string `json:"stage,omitempty"`
	Unit  string `json:"unit,omitempty"`
	Done  int64  `json:"done"`
	Total int64  `json:"total"`
}

func (e event) send() { _ = json.NewEncoder(os.Stderr).Encode(e) } // There is nowhere to report a failure.

// tellProgress sends the current stage until ctx ends, once work has taken a second.
func tellProgress(ctx context.Context, m *job.Monitor) {
	for wait := time.Second; ; wait = 200 * time.Millisecond {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
		if s := m.Stage(); s != nil {
			event{Kind: "progress", Stage: s.Name, Unit: s.Unit, Done: s.Done(), Total: s.Total}.send()
		}
	}
}
