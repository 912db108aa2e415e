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

// Available returns the bytes that this process can take without swapping or being killed:
// the least of what the system has free, what each of its control groups has left, and what
// Slurm has granted.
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
	// A node whose memory is not configured counts as having 1 MiB.
	if mebibytes := max(number("SLURM_MEM_PER_NODE"),
		number("SLURM_MEM_PER_CPU")*number("SLURM_CPUS_ON_NODE")); mebibytes > 1 {
		return mebibytes << 20
	}
	return math.MaxInt
}

func available(read func(name string) string) int {
	least := installed()
	if kibibytes, found := field(read("/proc/meminfo"), "MemAvailable:"); found {
		least = kibibytes << 10
	}
	for line := range strings.Lines(read("/proc/self/cgroup")) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		root, limitFile, usedField := "/sys/fs/cgroup", "memory.max", "anon"
		if strings.Contains(controllers, "memory") { // version 1
			root = "/sys/fs/cgroup/memory"
			limitFile = "memory.limit_in_bytes"
			usedField = "total_rss"
		} else if controllers != "" {
			continue
		}
		for group = path.Clean("/" + group); ; group = path.Dir(group) {
			if limit, err := strconv.Atoi(strings.TrimSpace(read(path.Join(root, group, limitFile)))); err == nil {
				used, _ := field(read(path.Join(root, group, "memory.stat")), usedField)
				least = min(least, max(0, limit-used))
			}
			if group == "/" {
				break
			}
		}
	}
	return least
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
