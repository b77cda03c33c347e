package watch

import (
	"strings"
	"testing"

	"github.com/taut/taut/internal/job"
)

func TestTimeAdviceFitsTheStage(t *testing.T) {
	for stage, want := range map[string]string{"reading": "less to read", "searching": "--max-length 2"} {
		ctx, w := Start(t.Context(), Limits{})
		w.HoldsAll = "taut findings"
		job.Begin(ctx, stage, "bytes", 0)
		w.Stop()
		if err := w.Explain(t.Context(), ErrTime, Mining{}); !strings.Contains(err.Error(), want) {
			t.Errorf("while %s: %v", stage, err)
		}
	}
}
