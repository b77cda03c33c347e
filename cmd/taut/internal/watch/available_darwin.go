package watch

import "golang.org/x/sys/unix"

// available returns the machine's memory, since macOS frees the rest on demand.
func available() int64 {
	n, _ := unix.SysctlUint64("hw.memsize")
	return int64(n)
}
