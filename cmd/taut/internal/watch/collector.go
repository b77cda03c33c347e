package watch

import (
	"os"
	"runtime"
	"runtime/debug"
)

// DelayCollection moves the first garbage collection from a heap of 4 MB to one
// of 32 MB. A small job then ends without one, which would take a tenth of its
// time. Later collections come as usual, and GOGC overrules this.
func DelayCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(800)
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
