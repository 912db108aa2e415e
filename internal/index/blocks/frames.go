package blocks

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/klauspost/compress/huff0"
	"github.com/klauspost/compress/zstd"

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

// estimateFrames returns about what small frames would take for a text.
func estimateFrames(text []byte) int {
	const samples = 8
	var coder huff0.Scratch
	plain, packed := 0, 0
	for at := 0; at < len(text); at += max(1<<smallShift, len(text)/samples) {
		sample := text[at:min(len(text), at+1<<smallShift)]
		plain += len(sample)
		packed += len(smallerFrame(sample, quickPacker().EncodeAll(sample, nil), &coder))
	}
	return int(float64(len(text)) * float64(packed) / float64(plain))
}

func saveFrames(job *work.Job, s section.Set, text []byte, mayBeLarge bool) error {
	packer, shift := quickPacker(), smallShift
	if len(text) >= 1<<largeShift {
		packer = newPacker(zstd.SpeedBetterCompression, len(text)>>largeShift)
	}
	if mayBeLarge {
		shift = chooseShift(packer, text)
	}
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

// frames are the blocks of a text, each packed by itself.
type frames struct {
	length, shift int
	starts        []uint64
	packed        []byte
	// Copies jump about in their dictionary, so all readers share its blocks. A block's slot is its number, modulo
	// theirs.
	cache []slot
}

type block struct {
	number int
	text   []byte
}

type slot struct {
	block atomic.Pointer[block]
	spent atomic.Int64 // on avoiding its blocks, since it was last filled
}

// cacheBytes bounds the memory of a dictionary's unpacked blocks.
const cacheBytes = 64 << 20

func openFrames(s section.Set, length int, isShared bool) *frames {
	f := &frames{length: length, starts: section.Get[uint64](s, "starts"), packed: section.Get[byte](s, "frames")}
	s.Params(&f.shift)
	isSound := 0 <= f.shift && f.shift <= largeShift && len(f.starts) == (length-1)>>f.shift+2
	if s.Require(isSound, "params") && isShared {
		f.cache = make([]slot, min(len(f.starts), cacheBytes>>max(f.shift, smallShift)))
	}
	return f
}

var unpacker = sync.OnceValue(func() *zstd.Decoder {
	// The options are valid, and nothing else can fail.
	d, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecoderLowmem(false),
		zstd.WithDecodeAllCapLimit(true))
	return d
})

func unpackCost(length, packed int) int { return length/4 + 4*packed }

func (f *frames) lengthOf(number int) int { return min(1<<f.shift, f.length-number<<f.shift) }

// cost returns about the nanoseconds that unpacking a block takes.
func (f *frames) cost(number int) int { return unpackCost(f.lengthOf(number), len(f.frame(number))) }

func (f *frames) frame(number int) []byte {
	failIf(uint(number) >= uint(len(f.starts)-1))
	lo, hi := f.starts[number], f.starts[number+1]
	failIf(lo > hi || hi > uint64(len(f.packed)))
	return f.packed[lo:hi]
}

func (f *frames) unpack(number int, to *block) {
	const slack = 64 // The decoder is faster if it may write a little past the end.
	if to.text == nil {
		to.text = make([]byte, 0, min(f.length, 1<<f.shift)+slack)
	}
	to.number = -1
	text, err := unpacker().DecodeAll(f.frame(number), to.text[:0])
	failIf(err != nil || len(text) != f.lengthOf(number))
	to.number, to.text = number, text
}

func (f *frames) cached(number int) *block {
	own := &f.cache[number%len(f.cache)]
	found := own.block.Load()
	if found == nil || found.number != number {
		found = new(block)
		f.unpack(number, found)
		own.block.Store(found)
		own.spent.Store(0)
	}
	return found
}

// isDue reports whether a block is in the cache, or avoiding it has now cost as much as to put it there.
func (f *frames) isDue(number, cost int) bool {
	own := &f.cache[number%len(f.cache)]
	if found := own.block.Load(); found != nil && found.number == number {
		return true
	}
	return own.spent.Add(int64(cost)) >= int64(f.cost(number))
}
