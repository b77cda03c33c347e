package watch

import "testing"

func TestContainerLimitsCount(t *testing.T) {
	const machine = "MemTotal: 9000 kB\nMemAvailable:    8000 kB\n"
	for want, files := range map[int64]map[string]string{
		8000 * 1024: {"/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/memory.max": "max\n"},
		5000:        {"/proc/self/cgroup": "0::/pod/job\n", "/sys/fs/cgroup/pod/job/memory.max": "max\n", "/sys/fs/cgroup/pod/memory.max": "5000\n"},
		7000:        {"/proc/self/cgroup": "3:cpu:/\n2:memory:/slurm/job\n", "/sys/fs/cgroup/memory/slurm/job/memory.limit_in_bytes": "7000\n"},
	} {
		files["/proc/meminfo"] = machine
		if got := availableIn(func(name string) ([]byte, error) { return []byte(files[name]), nil }); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}
