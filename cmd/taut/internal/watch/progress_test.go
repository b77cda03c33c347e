package watch

import (
	"strings"
	"testing"
	"time"

	"github.com/taut/taut/internal/job"
)

func TestProgressLeavesNoTrace(t *testing.T) {
	var sent strings.Builder
	shows := func(want string) {
		t.Helper()
		line := ""
		for part := range strings.SplitSeq(sent.String(), "\r") {
			line = part + line[min(len(part), len(line)):]
		}
		if line = strings.TrimSpace(line); !strings.Contains(line, want) || want == "" && line != "" || len(line) >= 60 {
			t.Errorf("the terminal shows %q, want %q", line, want)
		}
	}
	known, unknown := &job.Stage{Name: "linking", Unit: "sets", Total: 4000}, &job.Stage{Name: "mining", Unit: "sets"}
	known.Add(1000)
	p := Progress{terminal: &sent, quietAt: time.Now().Add(time.Hour)}
	p.draw(known, 60)
	shows("")
	p.quietAt = time.Time{}
	p.draw(known, 60)
	shows("linking: 1,000 sets  25%")
	p.draw(unknown, 60)
	shows("mining: 0 sets")
	known.Add(3000)
	known.Name = strings.Repeat("linking ", 9)
	p.draw(known, 60)
	shows("99%")
	if p.Stop(); p.draw(known, 60) {
		t.Error("it goes on after Stop")
	}
	shows("")
}
