package raw

import "unsafe"

// Prefetch asks the processor to load values[i>>shift] for each i of indexes, and returns at
// once. An index out of range is harmless, and a negative one stands for 0.
//
// It loads into the second-level cache: on AMD Zen 4, a burst of first-level prefetches is
// largely dropped.
func Prefetch[T any, I int32 | uint32](values []T, indexes []I, shift int) {
	base, size := unsafe.Pointer(unsafe.SliceData(values)), int(unsafe.Sizeof(values[0]))
	signed := *(*[]int32)(unsafe.Pointer(&indexes))
	if Paging() && len(indexes) > 1 {
		requestPages(base, size, signed, shift)
	}
	prefetch(base, size, signed, shift)
}

// PrefetchAcross is Prefetch for a stretch of count values from each place, which may cross into a second cache line.
// The values must not be part of a mapped file.
func PrefetchAcross[T any](values []T, indexes []int32, shift, count int) {
	base, size := unsafe.Pointer(unsafe.SliceData(values)), int(unsafe.Sizeof(values[0]))
	prefetchAcross(base, size, indexes, shift, count*size-1)
}

// EachPrefetched calls use for one small group of indexes after another, indexes[lo:hi], once their values have had
// time to arrive. One long burst of prefetches would stall the processor instead. Groups start at multiples of 16.
func EachPrefetched[T any, I int32 | uint32](values []T, indexes []I, use func(lo, hi int)) {
	const size, ahead = 16, 48
	n := len(indexes)
	if Paging() { // A disk wants all its requests at once.
		Prefetch(values, indexes, 0)
		use(0, n)
		return
	}
	base, width := unsafe.Pointer(unsafe.SliceData(values)), int(unsafe.Sizeof(values[0]))
	signed := *(*[]int32)(unsafe.Pointer(&indexes))
	prefetch(base, width, signed[:min(n, ahead)], 0)
	for at := 0; at < n; at += size {
		if at+ahead < n {
			prefetch(base, width, signed[at+ahead:min(n, at+ahead+size)], 0)
		}
		use(at, min(n, at+size))
	}
}
