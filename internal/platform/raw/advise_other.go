//go:build !linux

package raw

const hugePages = usualReads

// Evict leaves it to the system to take back the pages of a mapping.
func Evict([]byte) {}

// remap leaves it to the caller to copy.
func remap([]byte, int) (grown []byte, moved bool) { return nil, false }
