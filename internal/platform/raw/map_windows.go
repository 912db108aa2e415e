package raw

import (
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
)

func reserve(size int) ([]byte, error) {
	address, err := windows.VirtualAlloc(0, uintptr(size), windows.MEM_COMMIT|windows.MEM_RESERVE,
		windows.PAGE_READWRITE)
	if err != nil {
		return nil, err
	}
	return bytesAt(address, size), nil
}

// Freeing fails only for memory that reserve did not return.
func release(data []byte) { _ = windows.VirtualFree(addressOf(data), 0, windows.MEM_RELEASE) }

// Map maps the first size bytes of a file for reading. The file may be closed afterwards.
func Map(file *os.File, size int) ([]byte, error) {
	mapping, err := windows.CreateFileMapping(windows.Handle(file.Fd()), nil, windows.PAGE_READONLY, 0, 0, nil)
	if err != nil {
		return nil, err
	}
	defer func() { _ = windows.CloseHandle(mapping) }() // The view keeps the mapping alive.
	address, err := windows.MapViewOfFile(mapping, windows.FILE_MAP_READ, 0, 0, uintptr(size))
	if err != nil {
		return nil, err
	}
	return bytesAt(address, size), nil
}

// Unmap releases what Map returned.
func Unmap(data []byte) error {
	forget(data)
	return windows.UnmapViewOfFile(addressOf(data))
}

func bytesAt(address uintptr, size int) []byte {
	return unsafe.Slice((*byte)(unsafe.Add(nil, address)), size)
}

func addressOf(data []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(data))) }

// FreeMemory returns the physical memory that is available and can be committed, or 0 if Windows does not tell.
func FreeMemory() int {
	var status struct { // MEMORYSTATUSEX
		length, load                               uint32
		totalPhysical, freePhysical, _, freeCommit uint64
		_                                          [3]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	call := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if ok, _, _ := call.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return 0
	}
	return int(min(status.freePhysical, status.freeCommit))
}
