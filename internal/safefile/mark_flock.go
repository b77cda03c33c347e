//go:build linux || darwin || freebsd || netbsd || openbsd || dragonfly

package safefile

import (
	"errors"
	"os"
	"syscall"
)

// mark locks a file until unmark is called or the process ends. The lock is on a
// copy of the descriptor, so that it outlasts the closing of f, and is f's own,
// since SMB refuses writes to a file that was locked through another opening.
func mark(f *os.File) (unmark func()) {
	fd, err := syscall.Dup(int(f.Fd()))
	if err != nil {
		fd = int(f.Fd())
		unmark = func() {}
	} else {
		syscall.CloseOnExec(fd)
		unmark = func() { _ = syscall.Close(fd) }
	}
	for errors.Is(syscall.Flock(fd, syscall.LOCK_EX), syscall.EINTR) { // Where there are no locks, nothing is swept.
	}
	return unmark
}

func removeUnmarked(path string, _ os.FileInfo) {
	f, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK|syscall.O_NOFOLLOW, 0)
	if err != nil {
		return
	}
	if syscall.Flock(int(f.Fd()), syscall.LOCK_SH|syscall.LOCK_NB) == nil {
		_ = os.Remove(path)
	}
	_ = f.Close()
}
