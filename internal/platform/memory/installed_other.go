//go:build !darwin && !windows

package memory

func installed() int { return assumed }
