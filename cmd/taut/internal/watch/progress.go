package watch

import (
	"io"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/words"
)

// A Progress draws the current stage on a terminal, once work has taken a second.
type Progress struct {
	mu      sync.Mutex
	bar     *progressbar.ProgressBar
	stage   *job.Stage
	quietAt time.Time // when something else last used the terminal
	stopped bool
}

// Show draws on the terminal until Stop.
func (p *Progress) Show(terminal io.Writer, m *job.Monitor) {
	p.Clear(func() {})
	go func() {
		for p.draw(terminal, m.Stage()) {
			time.Sleep(100 * time.Millisecond)
		}
	}()
}

func (p *Progress) draw(terminal io.Writer, s *job.Stage) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.stopped || s == nil || time.Since(p.quietAt) < time.Second {
		return !p.stopped
	}
	if s != p.stage {
		p.erase()
		total := s.Total
		if total == 0 {
			total = -1
		}
		p.stage, p.bar = s, progressbar.NewOptions64(total, progressbar.OptionSetWriter(terminal), progressbar.OptionSetWidth(16),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	done := s.Done()
	p.bar.Describe(s.Name + ": " + words.Number(int(done)) + " " + s.Unit)
	if s.Total > 0 {
		done = min(done, s.Total-1) // A finished bar would stay on the screen.
	}
	_ = p.bar.Set64(done)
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
