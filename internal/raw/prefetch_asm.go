//go:build (amd64 || arm64) && !purego

package raw

import "unsafe"

//go:noescape
func prefetch(base unsafe.Pointer, size int, indexes []int32, flip, shift int)
