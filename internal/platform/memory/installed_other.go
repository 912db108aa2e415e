//go:build !darwin

package memory

func installed() int { return assumed }
