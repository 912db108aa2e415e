package memory

import "golang.org/x/sys/unix"

// macOS has no figure for what is free to take, so this leaves a quarter to others.
func installed() int {
	size, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return assumed
	}
	return int(size / 4 * 3)
}
