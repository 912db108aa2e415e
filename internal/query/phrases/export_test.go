package phrases

import "testing"

// ForceCollisions keeps only some bits of each hash, until the test ends.
func ForceCollisions(t *testing.T, mask uint64) {
	hashMask = mask
	t.Cleanup(func() { hashMask = ^uint64(0) })
}
