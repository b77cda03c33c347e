package watch

import (
	"runtime"
	"runtime/metrics"
	"testing"
	"time"
)

func TestOnlyTheFirstCollectionIsDelayed(t *testing.T) {
	percent := func() uint64 {
		s := []metrics.Sample{{Name: "/gc/gogc:percent"}}
		metrics.Read(s)
		return s[0].Value.Uint64()
	}
	usual := percent()
	t.Setenv("GOGC", "50")
	if DelayCollection(); percent() != usual {
		t.Fatal("GOGC was overruled")
	}
	t.Setenv("GOGC", "")
	runtime.GC() // So that none is under way.
	if DelayCollection(); percent() == usual {
		t.Fatal("nothing was delayed")
	}
	for tries := 0; percent() != usual; tries++ {
		if tries == 1000 {
			t.Fatal("later collections are delayed too")
		}
		runtime.GC()
		time.Sleep(10 * time.Millisecond)
	}
}
