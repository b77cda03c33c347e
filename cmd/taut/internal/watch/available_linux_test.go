package watch

import "testing"

func TestContainerLimitsCount(t *testing.T) {
	const machine = "MemTotal: 9000000 kB\nMemAvailable:    8000000 kB\n"
	for want, files := range map[int64]map[string]string{
		8000000 * 1024: {"/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/memory.max": "max\n"},
		5000:           {"/proc/self/cgroup": "0::/pod/job\n", "/sys/fs/cgroup/pod/job/memory.max": "max\n", "/sys/fs/cgroup/pod/memory.max": "5000\n"},
		7000:           {"/proc/self/cgroup": "3:cpu:/\n2:memory:/slurm/job\n", "/sys/fs/cgroup/memory/slurm/job/memory.limit_in_bytes": "7000\n"},
		3e8:            {"/proc/self/cgroup": "0::/job\n", "/sys/fs/cgroup/job/memory.max": "900000000\n", "/sys/fs/cgroup/job/memory.high": "300000000\n"},
		5e8: {"/proc/self/cgroup": "0::/job\n", "/sys/fs/cgroup/job/memory.max": "900000000\n", "/sys/fs/cgroup/job/memory.current": "700000000\n",
			"/sys/fs/cgroup/job/memory.stat": "anon 400000000\ninactive_file 200000000\nactive_file 100000000\n"},
		6e8: {"/proc/self/cgroup": "2:memory:/job\n", "/sys/fs/cgroup/memory/job/memory.limit_in_bytes": "900000000\n",
			"/sys/fs/cgroup/memory/job/memory.usage_in_bytes": "400000000\n", "/sys/fs/cgroup/memory/job/memory.stat": "inactive_file 1\ntotal_inactive_file 100000000\n"},
		scrap: {"/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/memory.high": "100000000\n", "/sys/fs/cgroup/memory.current": "120000000\n"},
	} {
		files["/proc/meminfo"] = machine
		if got := availableIn(func(name string) ([]byte, error) { return []byte(files[name]), nil }); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}
