// Package blocks keeps a text as zstd frames of equal length, so that any stretch of it is quick to read.
package blocks

import (
	"slices"
	"sync"

	"github.com/klauspost/compress/huff0"
	"github.com/klauspost/compress/zstd"

	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// A small block is quicker to reach into. Versioned text needs a large one, to find the version before in it.
const smallShift, largeShift = 16, 20

func newPacker(level zstd.EncoderLevel, tasks int) *zstd.Encoder {
	// The options are valid, and nothing else can fail.
	packer, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(level), zstd.WithEncoderConcurrency(work.Workers(tasks)),
		zstd.WithWindowSize(1<<largeShift), zstd.WithLowerEncoderMem(true), zstd.WithAllLitEntropyCompression(true))
	return packer
}

// quickPacker serves all short texts, which take less time to pack than a packer's tables take to make.
var quickPacker = sync.OnceValue(func() *zstd.Encoder { return newPacker(zstd.SpeedFastest, 2) })

// Build stores a text that is not empty.
func Build(job *work.Job, s section.Set, text []byte) error {
	packer := quickPacker()
	if len(text) >= 1<<largeShift {
		packer = newPacker(zstd.SpeedBetterCompression, len(text)>>largeShift)
	}
	shift := chooseShift(packer, text)
	frames := slices.Collect(slices.Chunk(text, 1<<shift))
	scratch := make([][]byte, work.Workers(len(frames)))
	coders := make([]huff0.Scratch, len(scratch))
	err := work.Each(len(frames), func(worker, i int) error {
		scratch[worker] = packer.EncodeAll(frames[i], scratch[worker][:0])
		frames[i] = smallerFrame(frames[i], scratch[worker], &coders[worker])
		return job.Err()
	})
	if err != nil {
		return err
	}
	starts := make([]uint64, len(frames)+1)
	for i, frame := range frames {
		starts[i+1] = starts[i] + uint64(len(frame))
	}
	s.PutParams(shift)
	section.Put(s, "starts", starts)
	section.Put(s, "frames", slices.Concat(frames...))
	return s.Err()
}

// chooseShift takes large blocks only if they save over two fifths of some samples.
func chooseShift(packer *zstd.Encoder, text []byte) int {
	const mostSamples = 8
	samples := min(mostSamples, len(text)>>(largeShift+1))
	var small, large int
	var frame []byte
	for i := range samples {
		sample := text[i*(len(text)/samples):][:1<<largeShift]
		frame = packer.EncodeAll(sample, frame[:0])
		large += len(frame)
		for block := range slices.Chunk(sample, 1<<smallShift) {
			frame = packer.EncodeAll(block, frame[:0])
			small += len(frame)
		}
	}
	if 5*large < 3*small {
		return largeShift
	}
	return smallShift
}

// A Text is open for reading. It is safe for concurrent use.
type Text struct {
	length, shift int
	starts        []uint64
	frames        []byte
	readers       sync.Pool
}

// Open returns what Build stored for a text of some length, or nil if the set has nothing.
func Open(s section.Set, length int) *Text {
	if !s.Has("params") {
		return nil
	}
	t := &Text{length: length, starts: section.Get[uint64](s, "starts"), frames: section.Get[byte](s, "frames")}
	s.Params(&t.shift)
	s.Require(0 <= t.shift && t.shift <= largeShift && len(t.starts) == (length-1)>>t.shift+2, "params")
	return t
}

var unpacker = sync.OnceValue(func() *zstd.Decoder {
	// The options are valid, and nothing else can fail.
	d, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecoderLowmem(false),
		zstd.WithDecodeAllCapLimit(true))
	return d
})

// A Reader keeps the block that it has unpacked last. It is not safe for concurrent use.
type Reader struct {
	*Text
	number int
	block  []byte
	// This much has been spent on reading the block with the number avoided in another way.
	avoided, spent int
}

// Reader returns one that the caller should Release. It is often the one that this goroutine had before.
func (t *Text) Reader() *Reader {
	if r, ok := t.readers.Get().(*Reader); ok {
		return r
	}
	return &Reader{Text: t, number: -1}
}

// Release hands the reader to the next caller.
func (r *Reader) Release() { r.readers.Put(r) }

// BlockEnd returns the end of the block that holds a position.
func (t *Text) BlockEnd(position int) int { return min(t.length, (position>>t.shift+1)<<t.shift) }

// Cost returns about the nanoseconds that unpacking all of the text takes.
func (t *Text) Cost() int { return unpackCost(t.length, len(t.frames)) }

func unpackCost(length, packed int) int { return length/4 + 4*packed }

// Beats reports whether to read from the block at a position, when another way would take some nanoseconds. Many
// small reads add up, so the block is unpacked once avoiding it has cost as much as that would have.
func (r *Reader) Beats(position, cost int) bool {
	number := position >> r.shift
	if number != r.avoided {
		r.avoided, r.spent = number, 0
	}
	r.spent += cost
	return number == r.number || r.spent >= unpackCost(r.BlockEnd(position)-number<<r.shift, len(r.frame(number)))
}

func (t *Text) frame(number int) []byte {
	failIf(uint(number) >= uint(len(t.starts)-1))
	lo, hi := t.starts[number], t.starts[number+1]
	failIf(lo > hi || hi > uint64(len(t.frames)))
	return t.frames[lo:hi]
}

// Read fills out with the text from a position on. A block that fails its checksum ends the query as damage.
func (r *Reader) Read(out []byte, from int) {
	for len(out) > 0 {
		failIf(from >= r.length)
		if number := from >> r.shift; number != r.number {
			r.unpack(number)
		}
		copied := copy(out, r.block[from&(1<<r.shift-1):])
		out, from = out[copied:], from+copied
	}
}

func (r *Reader) unpack(number int) {
	const slack = 64 // The decoder is faster if it may write a little past the end.
	if r.block == nil {
		r.block = make([]byte, 0, min(r.length, 1<<r.shift)+slack)
	}
	r.number = -1
	block, err := unpacker().DecodeAll(r.frame(number), r.block[:0])
	failIf(err != nil || len(block) != min(1<<r.shift, r.length-number<<r.shift))
	r.number, r.block = number, block
}

func failIf(damaged bool) {
	if damaged {
		panic(store.Fault("a block of its text does not unpack"))
	}
}
