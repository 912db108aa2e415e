package raw

import (
	"cmp"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"
)

// A query reads about a hundred scattered cache lines of a file that may not be in memory. There are
// three ways to get them, and a mapping moves between those by itself:
//
//   - At first it is sparse: a fault reads one page, and nothing around it.
//   - While a sparse mapping makes the process read from disk, Prefetch also asks the system for the
//     pages. A batch then waits for all its reads together, as it does for its cache misses.
//   - Once the reads that are expected rival its pages, and it fits memory, it is read in bulk, into huge
//     pages. That spares a miss of the TLB beside each miss of the cache. It then stays so.

type sparseMapping struct {
	data     []byte
	fits     bool         // in memory, with the rest of its index
	expected atomic.Int64 // reads
}

var (
	sparse     atomic.Pointer[[]*sparseMapping] // by address, and replaced at each change
	sparseLock sync.Mutex
	pageBytes  = uintptr(os.Getpagesize())

	paging                             atomic.Bool
	seenFaults, seenBlocks, quietAfter atomic.Int64
)

func address(data []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(data))) }

func changeSparse(change func([]*sparseMapping) []*sparseMapping) {
	sparseLock.Lock()
	defer sparseLock.Unlock()
	var list []*sparseMapping
	if old := sparse.Load(); old != nil {
		list = slices.Clone(*old)
	}
	sparse.Store(new(change(list)))
}

// ReadSparsely makes a mapping sparse, before it is first read. Fits says whether it may be read in bulk later.
func ReadSparsely(data []byte, fits bool) {
	advise(data, randomReads)
	faults, _ := diskReads()
	seenFaults.CompareAndSwap(0, faults)
	changeSparse(func(list []*sparseMapping) []*sparseMapping {
		at, _ := slices.BinarySearchFunc(list, address(data), compareStart)
		return slices.Insert(list, at, &sparseMapping{data: data, fits: fits})
	})
}

func compareStart(m *sparseMapping, at uintptr) int { return cmp.Compare(address(m.data), at) }

func forget(data []byte) {
	changeSparse(func(list []*sparseMapping) []*sparseMapping {
		return slices.DeleteFunc(list, func(m *sparseMapping) bool { return address(m.data) == address(data) })
	})
}

// sparseAt returns the sparse mapping that holds an address, or nil.
func sparseAt(at uintptr) *sparseMapping {
	list := sparse.Load()
	if list == nil || len(*list) == 0 {
		return nil
	}
	after, _ := slices.BinarySearchFunc(*list, at+1, compareStart)
	if m := (*list)[max(0, after-1)]; at-address(m.data) < uintptr(len(m.data)) {
		return m
	}
	return nil
}

// ExpectReads announces scattered reads of the mapping that holds inside, which may be any memory. It
// reports whether that is still sparse, and then the caller should WatchDisk between the stages of a batch.
func ExpectReads(inside []byte, reads int) (isSparse bool) {
	m := sparseAt(address(inside))
	if m == nil || !m.fits || m.expected.Add(int64(reads)) < int64(uintptr(len(m.data))/pageBytes) {
		return m != nil
	}
	ExpectWhole(inside)
	return false
}

// ExpectWhole announces that most of the mapping that holds inside will be read.
func ExpectWhole(inside []byte) {
	if m := sparseAt(address(inside)); m != nil {
		forget(m.data)
		advise(m.data, usualReads)
		if m.fits {
			advise(m.data, hugePages)
		}
	}
}

// WatchDisk brings Paging up to date. It costs a system call.
//
// Paging starts with a wait for a page. Pages that are asked for in time cause no more waits, so it then goes on
// as long as any blocks are read.
func WatchDisk() {
	const linger = 20 * time.Millisecond
	now := time.Now()
	faults, blocks := diskReads()
	waited := seenFaults.Swap(faults) != faults
	read := seenBlocks.Swap(blocks) != blocks
	if waited || read && Paging() {
		quietAfter.Store(now.Add(linger).UnixNano())
	}
	list := sparse.Load()
	paging.Store(now.UnixNano() < quietAfter.Load() && list != nil && len(*list) > 0)
}

// Paging reports whether a sparse mapping seemed to be on disk at the last WatchDisk.
func Paging() bool { return paging.Load() }

// FewReads are too few to gain from being asked for together.
const FewReads = 8

// requestPages starts reading the pages that Prefetch is about to touch, if they lie in a sparse mapping.
func requestPages(base unsafe.Pointer, size int, indexes []int32, shift int) {
	m := sparseAt(uintptr(base))
	if m == nil {
		return
	}
	pages := make([]uintptr, 0, len(indexes))
	for _, index := range indexes {
		offset := uintptr(base) - address(m.data) + uintptr(max(0, index)>>shift)*uintptr(size)
		if offset < uintptr(len(m.data)) {
			pages = append(pages, offset&^(pageBytes-1))
		}
	}
	slices.Sort(pages)
	pages = slices.Compact(pages)
	// A fast disk reads a page sooner than one core can ask for the next, so two share a long list.
	const manyPages = 64
	var helper sync.WaitGroup
	if len(pages) > manyPages {
		secondHalf := pages[len(pages)/2:]
		helper.Go(func() { m.request(secondHalf) })
		pages = pages[:len(pages)/2]
	}
	m.request(pages)
	helper.Wait()
}

// request starts reading some pages, which are in order. Those that lie close together go in one request, with
// the pages between them.
func (m *sparseMapping) request(pages []uintptr) {
	const nearPages = 4
	for len(pages) > 0 {
		count := 1
		for count < len(pages) && pages[count]-pages[count-1] <= nearPages*pageBytes {
			count++
		}
		advise(m.data[pages[0]:pages[count-1]+1], willNeed)
		pages = pages[count:]
	}
}
