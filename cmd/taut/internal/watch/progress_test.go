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
		if strings.TrimRight(line, " ") != want {
			t.Errorf("the terminal shows %q, want %q", line, want)
		}
	}
	known, unknown := &job.Stage{Name: "linking", Unit: "sets", Total: 4000}, &job.Stage{Name: "mining", Unit: "sets"}
	known.Add(1000)
	p := Progress{terminal: &sent, quietAt: time.Now().Add(time.Hour)}
	p.draw(known, 80, 0)
	shows("")
	p.quietAt = time.Time{}
	p.draw(known, 80, 0)
	shows("[====            ]  25% linking: 1,000 sets")
	p.draw(unknown, 80, 1)
	shows("/ mining: 0 sets")
	p.draw(unknown, 9, 2)
	shows("- mining")
	if p.Stop(); p.draw(known, 80, 0) {
		t.Error("it goes on after Stop")
	}
	shows("")
}
