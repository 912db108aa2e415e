package memory

import "testing"

func TestTheTightestLimitCounts(t *testing.T) {
	const meminfo = "MemTotal: 9000 kB\nMemAvailable: 4000 kB\n"
	for want, files := range map[int]map[string]string{
		4000 << 10: {"/proc/self/cgroup": "0::/a\n", "/sys/fs/cgroup/a/memory.max": "max\n"},
		700: {
			"/proc/self/cgroup": "0::/a/b\n", "/sys/fs/cgroup/a/b/memory.max": "5000\n",
			"/sys/fs/cgroup/a/memory.max": "1000\n", "/sys/fs/cgroup/a/memory.stat": "file 250\nanon 200\nshmem 100\n",
		},
		300: {"/proc/self/cgroup": "0::/a\n", "/sys/fs/cgroup/a/memory.high": "300\n"},
		6000: {
			"/proc/self/limits": "Max address space   10024   unlimited   bytes\n",
			"/proc/self/status": "VmSize: 1 kB\n",
		},
		2000: {
			"/proc/self/cgroup": "5:cpu:/x\n4:memory:/job\n",
			"/sys/fs/cgroup/memory/job/memory.limit_in_bytes": "2500\n",
			"/sys/fs/cgroup/memory/job/memory.stat":           "total_cache 900\ntotal_rss 100\ntotal_shmem 400\n",
		},
	} {
		files["/proc/meminfo"] = meminfo
		if got := available(func(name string) string { return files[name] }); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}

func TestSlurmGrant(t *testing.T) {
	job := map[string]string{"SLURM_MEM_PER_NODE": "9000", "SLURM_MEM_PER_CPU": "500", "SLURM_CPUS_ON_NODE": "4"}
	if got := granted(func(name string) string { return job[name] }); got != 2000<<20 {
		t.Errorf("got %d", got)
	}
}
