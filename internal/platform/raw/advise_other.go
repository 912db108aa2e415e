//go:build !linux

package raw

func adviseHugePages([]byte) {}

// Evict leaves it to the system to take back the pages of a mapping.
func Evict([]byte) {}
