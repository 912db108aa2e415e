package unpack

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"runtime"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/memory"
)

// usualWindow is the most that the zstd program takes without --long. It needs no planning.
const usualWindow = 128 << 20

var errWindow = note.Refuse("its zstd window needs more memory than is free, or is over the limit of 2 GiB; " +
	"allow twice the window (see ulimit -v), or unpack it with zstd -d --long=31 FILE")

// Go ends the process when memory is refused, so a large window is planned before it is taken. The windows of
// all workers together get half of what was free.
var largeWindows = sync.OnceValue(func() *windowBudget {
	b := &windowBudget{total: uint64(memory.Available()) / 2}
	b.freed.L = new(sync.Mutex)
	return b
})

type windowBudget struct {
	total, taken uint64
	freed        sync.Cond
}

// take waits until a window fits beside the others.
func (b *windowBudget) take(window uint64) {
	b.freed.L.Lock()
	defer b.freed.L.Unlock()
	for b.taken+window > b.total {
		b.freed.Wait()
	}
	b.taken += window
}

func (b *windowBudget) give(window uint64) {
	b.freed.L.Lock()
	defer b.freed.L.Unlock()
	b.taken -= window
	b.freed.Broadcast()
}

// A zstdDecoder is kept from one stream to the next, unless its window is large.
type zstdDecoder struct {
	*zstd.Decoder
	planned       uint64 // of the budget
	hasDictionary bool
}

func (d *zstdDecoder) open(from *bufio.Reader) (_ io.Reader, err error) {
	dictionary, err := readDictionary(from)
	if err != nil {
		return nil, err
	}
	budget, window := largeWindows(), firstWindow(from)
	limit := max(usualWindow, min(maxWindow, budget.total))
	if window > limit {
		return nil, errWindow
	}
	if d.planned > 0 || window > usualWindow || d.hasDictionary || dictionary != nil {
		d.close()
	}
	if window > usualWindow {
		budget.take(window)
		d.planned = window
	}
	if d.Decoder != nil {
		return d, d.Reset(from)
	}
	options := []zstd.DOption{
		zstd.WithDecoderMaxWindow(limit), zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true),
	}
	if d.hasDictionary = dictionary != nil; d.hasDictionary {
		options = append(options, zstd.WithDecoderDicts(dictionary))
	}
	d.Decoder, err = zstd.NewReader(from, options...)
	return d, err
}

// The first bytes of a frame of data, of a dictionary, and of the skippable frame that holds one.
const frameMagic, dictionaryMagic, dictionaryFrameMagic = "\x28\xb5\x2f\xfd", "\x37\xa4\x30\xec", "\x5d\x2a\x4d\x18"

// HasDictionary reports whether a file starts with one, as "Zstandard Compression for WARC Files" allows.
func HasDictionary(start []byte) bool { return bytes.HasPrefix(start, []byte(dictionaryFrameMagic)) }

// readDictionary takes the frame of one off a stream, if that starts with it. The dictionary may be packed itself.
func readDictionary(from *bufio.Reader) ([]byte, error) {
	const headerBytes, largest = 8, 128 << 20
	header, _ := from.Peek(headerBytes) // An error comes again at the next read.
	if len(header) < headerBytes || !HasDictionary(header) {
		return nil, nil
	}
	size := int64(binary.LittleEndian.Uint32(header[4:]))
	_, _ = from.Discard(headerBytes) // These are in the buffer.
	content, err := io.ReadAll(io.LimitReader(from, min(size, largest)))
	switch {
	case err != nil:
		return nil, err
	case size > largest:
		return nil, note.Refuse("its zstd dictionary is over the limit of %d MiB; unpack it first", largest>>20)
	case int64(len(content)) < size:
		return nil, io.ErrUnexpectedEOF
	case bytes.HasPrefix(content, []byte(frameMagic)):
		decoder, _ := zstd.NewReader(nil, zstd.WithDecoderMaxMemory(largest)) // This option is valid.
		defer decoder.Close()
		if content, err = decoder.DecodeAll(content, nil); err != nil {
			return nil, err
		}
	}
	if !bytes.HasPrefix(content, []byte(dictionaryMagic)) { // Any program may use such a frame for its own ends.
		return nil, nil
	}
	return content, nil
}

// firstWindow returns 0 if the stream does not start with the header of a frame of data.
func firstWindow(from *bufio.Reader) uint64 {
	start, _ := from.Peek(zstd.HeaderMaxSize) // An error comes again at the next read.
	var header zstd.Header
	if header.Decode(start) != nil {
		return 0
	}
	if header.SingleSegment {
		return header.FrameContentSize
	}
	return header.WindowSize
}

func (d *zstdDecoder) close() {
	if d.Decoder != nil {
		d.Close()
		d.Decoder = nil
	}
	if d.planned > 0 {
		runtime.GC() // The next window can then have this one's memory.
		largeWindows().give(d.planned)
		d.planned = 0
	}
}

// IsLarge reports whether the unpacker holds memory that other workers may be waiting for.
func (u *Unpacker) IsLarge() bool { return u.zstd.planned > 0 }
