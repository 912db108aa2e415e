//go:build (amd64 || arm64) && !purego

package raw

import "unsafe"

// CanPrefetch reports whether Prefetch does anything.
const CanPrefetch = true

//go:noescape
func prefetch(base unsafe.Pointer, size int, indexes []int32, shift int)

//go:noescape
func prefetchAcross(base unsafe.Pointer, size int, indexes []int32, shift, lastByte int)
