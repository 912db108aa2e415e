//go:build !(amd64 || arm64) || purego

package raw

import "unsafe"

// CanPrefetch reports whether Prefetch does anything.
const CanPrefetch = false

// Go has no prefetch instruction, and a hint may be ignored.
func prefetch(unsafe.Pointer, int, []int32, int) {}

func prefetchAcross(unsafe.Pointer, int, []int32, int, int) {}
