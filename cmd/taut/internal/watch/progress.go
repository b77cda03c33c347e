package watch

import (
	"cmp"
	"io"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/words"
)

// A Progress draws the current stage on a terminal, once work has taken a second.
type Progress struct {
	mu       sync.Mutex
	terminal io.Writer
	bar      *progressbar.ProgressBar
	stage    *job.Stage // that the bar shows
	quietAt  time.Time  // when something else last used the terminal
	stopped  bool
}

// Show draws on a terminal of that many columns until Stop.
func (p *Progress) Show(terminal io.Writer, columns int, m *job.Monitor) {
	p.Clear(func() { p.terminal = terminal })
	go func() {
		for p.draw(m.Stage(), columns) {
			time.Sleep(100 * time.Millisecond)
		}
	}()
}

func (p *Progress) draw(s *job.Stage, columns int) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	const cells, around = 16, 12 // of the bar; and of the percentage, the ends and the spaces
	if p.stopped || s == nil || time.Since(p.quietAt) < time.Second || columns <= cells+around {
		return !p.stopped
	}
	if s != p.stage {
		p.erase()
		p.stage, p.bar = s, progressbar.NewOptions64(cmp.Or(s.Total, -1), progressbar.OptionSetWriter(p.terminal), // A spinner, if the total is unknown.
			progressbar.OptionSetWidth(cells), progressbar.OptionSetTheme(progressbar.ThemeASCII), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	done := s.Done()
	text := s.Name + ": " + words.Number(int(done)) + " " + s.Unit
	if s.Total > 0 {
		done = min(done, s.Total-1) // A finished bar would stay on the screen.
	}
	_ = p.bar.Set64(done)
	p.bar.Describe(text[:min(len(text), columns-cells-around)]) // A line that wraps could not be drawn over.
	return true
}

func (p *Progress) erase() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
	p.bar, p.stage = nil, nil
}

// Clear takes the bar off the terminal, and calls write, which may use it.
func (p *Progress) Clear(write func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.erase()
	write()
	p.quietAt = time.Now()
}

// Stop erases the bar for good.
func (p *Progress) Stop() { p.Clear(func() { p.stopped = true }) }
