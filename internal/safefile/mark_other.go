//go:build !(linux || darwin || freebsd || netbsd || openbsd || dragonfly)

package safefile

import (
	"os"
	"runtime"
	"time"
)

// mark has nothing to do: Windows refuses to delete a file that is open.
func mark(*os.File) (unmark func()) { return func() {} }

// removeUnmarked spares a file that was just written, which may be between its
// closing and its renaming.
func removeUnmarked(path string, info os.FileInfo) {
	if runtime.GOOS == "windows" && time.Since(info.ModTime()) > time.Minute {
		_ = os.Remove(path)
	}
}
