// Package memory tells how much memory a job may plan to use.
package memory

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"
)

// assumed stands in where the system does not tell.
const assumed = 8 << 30

// Available returns the bytes that this process can take without swapping or being killed: the least of
// what the system has free, what its control groups and ulimit leave, and what Slurm has granted.
func Available() int {
	return min(granted(os.Getenv), available(func(name string) string {
		text, _ := os.ReadFile(name) // A missing file sets no limit.
		return string(text)
	}))
}

// granted matters where a cluster watches a job's memory without control groups.
func granted(getenv func(string) string) int {
	number := func(name string) int {
		value, _ := strconv.Atoi(getenv(name)) // What is not set grants nothing.
		return value
	}
	least := math.MaxInt
	for _, mebibytes := range []int{number("SLURM_MEM_PER_NODE"),
		number("SLURM_MEM_PER_CPU") * number("SLURM_CPUS_ON_NODE")} {
		if mebibytes > 1 { // A node whose memory is not configured counts as having 1 MiB.
			least = min(least, mebibytes<<20)
		}
	}
	return least
}

func available(read func(name string) string) int {
	least := installed()
	if kibibytes, found := field(read("/proc/meminfo"), "MemAvailable:"); found {
		least = kibibytes << 10
	}
	for line := range strings.Lines(read("/proc/self/cgroup")) {
		least = min(least, leftInGroup(line, read))
	}
	// ulimit counts what is mapped, used or not, and a build maps up to half as much again as it uses.
	for limit, used := range map[string]string{"Max address space": "VmSize:", "Max data size": "VmData:"} {
		_, rest, _ := strings.Cut(read("/proc/self/limits"), limit)
		if most, found := field("soft "+rest, "soft"); found {
			kibibytes, _ := field(read("/proc/self/status"), used)
			least = min(least, max(0, most-kibibytes<<10)/3*2)
		}
	}
	return least
}

// leftInGroup returns the least that a control group, or one above it, has left.
func leftInGroup(line string, read func(name string) string) int {
	_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
	controllers, group, _ := strings.Cut(rest, ":")
	// Above memory.high a process is not killed, but nearly stopped.
	root, limitFiles := "/sys/fs/cgroup", []string{"memory.max", "memory.high"}
	// The kernel can drop the cache of a file, but not the data in a tmpfs, which it counts as shmem. Nor can it drop
	// its own stacks and tables.
	usedFields := []string{"anon", "shmem", "kernel_stack", "pagetables", "slab_unreclaimable", "sock"}
	least := math.MaxInt
	if strings.Contains(controllers, "memory") { // version 1
		root, limitFiles = "/sys/fs/cgroup/memory", []string{"memory.limit_in_bytes"}
		usedFields = []string{"total_rss", "total_shmem"}
	} else if controllers != "" {
		return least
	}
	for group = path.Clean("/" + group); ; group = path.Dir(group) {
		for _, name := range limitFiles {
			if limit, err := strconv.Atoi(strings.TrimSpace(read(path.Join(root, group, name)))); err == nil {
				least = min(least, max(0, limit-sumOfFields(read(path.Join(root, group, "memory.stat")), usedFields)))
			}
		}
		if group == "/" {
			return least
		}
	}
}

func sumOfFields(text string, names []string) (sum int) {
	for _, name := range names {
		value, _ := field(text, name) // An older kernel lacks some.
		sum += value
	}
	return sum
}

func field(text, name string) (int, bool) {
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) >= 2 && words[0] == name {
			value, err := strconv.Atoi(words[1])
			return value, err == nil
		}
	}
	return 0, false
}
