package watch

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/words"
)

// A Progress draws the current stage on a terminal, once work has taken a second.
// It uses no control character but the carriage return, which every console knows.
type Progress struct {
	mu       sync.Mutex
	terminal io.Writer
	drawn    int       // the length of the line on the screen
	quietAt  time.Time // when something else last used the terminal
	stopped  bool
}

// Show draws on a terminal of that many columns until Stop.
func (p *Progress) Show(terminal io.Writer, columns int, m *job.Monitor) {
	p.Clear(func() { p.terminal = terminal })
	go func() {
		for frame := 0; p.draw(m.Stage(), columns, frame); frame++ {
			time.Sleep(100 * time.Millisecond)
		}
	}()
}

func (p *Progress) draw(s *job.Stage, columns, frame int) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.stopped && s != nil && time.Since(p.quietAt) >= time.Second {
		line := describe(s, frame)
		p.replace(line[:min(len(line), columns-1)]) // A line that wraps could not be drawn over.
	}
	return !p.stopped
}

// describe returns a line of ASCII with a bar or, if the total is unknown, a spinner.
func describe(s *job.Stage, frame int) string {
	const cells = 16
	done := s.Done()
	text := fmt.Sprintf("%s: %s %s", s.Name, words.Number(int(done)), s.Unit)
	if s.Total <= 0 {
		return fmt.Sprintf("%c %s", `|/-\`[frame%4], text)
	}
	done = min(done, s.Total)
	return fmt.Sprintf("[%-*s] %3d%% %s", cells, strings.Repeat("=", int(cells*done/s.Total)), 100*done/s.Total, text)
}

// replace draws line over the one before, and leaves the cursor at its start.
func (p *Progress) replace(line string) {
	if p.drawn > 0 || line != "" {
		_, _ = fmt.Fprintf(p.terminal, "\r%-*s\r", p.drawn, line)
	}
	p.drawn = len(line)
}

// Clear takes the bar off the terminal, and calls write, which may use it.
func (p *Progress) Clear(write func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.replace("")
	write()
	p.quietAt = time.Now()
}

// Stop erases the bar for good.
func (p *Progress) Stop() { p.Clear(func() { p.stopped = true }) }
