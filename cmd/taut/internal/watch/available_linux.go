package watch

import (
	"os"
	"path"
	"strconv"
	"strings"
)

func available() int64 { return availableIn(os.ReadFile) }

// availableIn returns the least of the machine's available memory and the
// limits of the process's control groups, in version 1 or 2.
func availableIn(read func(string) ([]byte, error)) (least int64) {
	lower := func(text string, unit int64) {
		if n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil && n > 0 && (least == 0 || n*unit < least) {
			least = n * unit
		}
	}
	info, _ := read("/proc/meminfo")
	_, entry, _ := strings.Cut(string(info), "MemAvailable:")
	entry, _, _ = strings.Cut(entry, "kB")
	lower(entry, 1024)
	groups, _ := read("/proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && !strings.Contains(fields[1], "memory") {
			continue
		}
		for dir := path.Join("/", fields[2]); ; dir = path.Dir(dir) {
			for _, file := range []string{path.Join(dir, "memory.max"), path.Join("memory", dir, "memory.limit_in_bytes")} {
				limit, _ := read(path.Join("/sys/fs/cgroup", file))
				lower(string(limit), 1)
			}
			if dir == "/" {
				break
			}
		}
	}
	return least
}
