// Package raw reaches below Go's memory model: typed views of bytes, memory outside the
// garbage collector, mapped files and prefetching. It is the only package that imports unsafe.
package raw

import "unsafe"

// LittleEndian reports whether this machine can use stored structures in place.
func LittleEndian() bool { return Bytes([]uint16{1})[0] == 1 }

// SizeOf returns the bytes that one T takes.
func SizeOf[T any]() int {
	var zero T
	return int(unsafe.Sizeof(zero))
}

// Bytes returns the memory of values. T must hold no pointers.
func Bytes[T any](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*SizeOf[T]())
}

// View returns data as whole values of T, which must hold no pointers.
// The data must be aligned for T.
func View[T any](data []byte) []T {
	if len(data) < SizeOf[T]() {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), len(data)/SizeOf[T]())
}

// StringBytes returns the bytes of a string without a copy. They must not be changed.
func StringBytes(text string) []byte { return unsafe.Slice(unsafe.StringData(text), len(text)) }
