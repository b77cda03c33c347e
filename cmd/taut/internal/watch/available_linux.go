package watch

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

func available() int64 { return availableIn(os.ReadFile) }

// field returns the number after a label that starts a line, or 0.
func field(text []byte, label string) int64 {
	for line := range strings.Lines(string(text)) {
		if words := strings.Fields(line); len(words) > 1 && words[0] == label {
			n, _ := strconv.ParseInt(words[1], 10, 64)
			return n
		}
	}
	return 0
}

// A hierarchy names the files of one version of control groups.
type hierarchy struct {
	root       string
	limits     []string
	used, stat string // stat is what the labels of the file cache begin with
}

var hierarchies = []hierarchy{
	{"/sys/fs/cgroup", []string{"memory.max", "memory.high"}, "memory.current", ""},
	{"/sys/fs/cgroup/memory", []string{"memory.limit_in_bytes"}, "memory.usage_in_bytes", "total_"},
}

// left returns what a control group has left under its limits, or 0 if it has
// none. The cache of files counts as free, since the kernel gives it back.
func (h hierarchy) left(read func(string) ([]byte, error), dir string) int64 {
	number := func(name string) int64 {
		text, _ := read(path.Join(h.root, dir, name))
		n, _ := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64)
		return n
	}
	limit := int64(0)
	for _, name := range h.limits {
		limit = lower(limit, number(name))
	}
	if limit == 0 || limit > 1<<60 { // Version 1 spells no limit as a huge one.
		return 0
	}
	stat, _ := read(path.Join(h.root, dir, "memory.stat"))
	used := number(h.used) - field(stat, h.stat+"inactive_file") - field(stat, h.stat+"active_file")
	return max(limit-max(used, 0), min(limit, scrap))
}

// availableIn returns the least of the machine's available memory and what the
// process's control groups have left.
func availableIn(read func(string) ([]byte, error)) int64 {
	info, _ := read("/proc/meminfo")
	least := 1024 * field(info, "MemAvailable:")
	groups, _ := read("/proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && !strings.Contains(fields[1], "memory") {
			continue
		}
		for dir := path.Join("/", fields[2]); ; dir = path.Dir(dir) {
			for _, h := range hierarchies {
				least = lower(least, h.left(read, dir))
			}
			if dir == "/" {
				break
			}
		}
	}
	return least
}

// mappable returns how many more bytes the process may map, and the limit that
// says so; or 0 if there is none.
func mappable() (least int64, by string) {
	for _, r := range []struct {
		resource    int
		label, name string
	}{{syscall.RLIMIT_DATA, "VmData:", "ulimit -d"}, {syscall.RLIMIT_AS, "VmSize:", "ulimit -v"}} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(r.resource, &limit) != nil || limit.Cur >= math.MaxInt64 {
			continue
		}
		status, _ := os.ReadFile("/proc/self/status")
		if left := max(int64(limit.Cur)-1024*field(status, r.label), 1); lower(least, left) == left {
			least, by = left, r.name
		}
	}
	return least, by
}
