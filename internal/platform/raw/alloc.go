package raw

import "fmt"

// Arrays smaller than this stay on the Go heap, where the race detector sees them.
const heapLimit = 1 << 20

// Alloc returns n zero values outside the garbage collector, on huge pages where the system
// has them. A build's peak memory is then what it holds, not what the collector has yet to
// find. T must hold no pointers, and the caller must Free the result.
func Alloc[T any](n int) ([]T, error) {
	size := n * SizeOf[T]()
	if size < heapLimit {
		return make([]T, n), nil
	}
	data, err := reserve(size)
	if err != nil {
		return nil, fmt.Errorf("cannot get %d MB of memory: %w", size>>20, err)
	}
	return View[T](data), nil
}

// Grow returns values, which came from Alloc or are nil, with room for more in all. After an error they are as before.
func Grow[T any](values []T, room int) ([]T, error) {
	if old := Bytes(values[:cap(values)]); len(old) >= heapLimit {
		if data, moved := remap(old, room*SizeOf[T]()); moved {
			return View[T](data)[:len(values)], nil
		}
	}
	grown, err := Alloc[T](room)
	if err != nil {
		return values, err
	}
	grown = grown[:copy(grown, values)]
	Free(values)
	return grown, nil
}

// Free releases what Alloc returned. The slice may have been shortened, but not from the front.
func Free[T any](values []T) {
	if data := Bytes(values[:cap(values)]); len(data) >= heapLimit {
		release(data)
	}
}

// NewTable returns n zero values on the Go heap, for a table that is read at random. Where the system has huge
// pages it asks for them, which spares the misses of the TLB.
func NewTable[T any](n int) []T {
	values := make([]T, n)
	if data := Bytes(values); len(data) >= 4<<20 {
		advise(data[-address(data)%pageBytes:], hugePages)
	}
	return values
}
