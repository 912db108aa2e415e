// Package blocks keeps a text so that any stretch of it is quick to read. Where it repeats, it is copies from a
// dictionary. That, or else the text itself, lies in zstd frames of equal length, or as DNA at two bits a letter.
package blocks

import (
	"sync"

	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Options say how to store a text.
type Options struct {
	// OnlyFrames keeps to what formats 1 and 2 have.
	OnlyFrames bool
	// StrandEnds, if not nil, has the end of each part of a text in which every second part is the other strand of the
	// one before.
	StrandEnds []uint32
}

// Build stores a text that is not empty.
func Build(job *work.Job, s section.Set, text []byte, o Options) error {
	if o.OnlyFrames {
		return saveFrames(job, s, text, true)
	}
	rest, free, err := saveCopies(job, s.Sub("copies"), text, o.StrandEnds)
	if err != nil {
		return err
	}
	defer free()
	if err := job.Err(); err != nil {
		return err
	}
	// Two bits are much quicker to read, so they may be a little larger.
	if common, size := planBases(rest); size < len(rest)/3 && size <= estimateFrames(rest)/10*11 {
		saveBases(s.Sub("bases"), rest, common)
		return s.Err()
	}
	return saveFrames(job, s, rest, !s.Has("copies/params"))
}

// NeedsNoUnpacking reports whether what Build stored is as quick to read in a short piece as in a long one.
func NeedsNoUnpacking(s section.Set) bool { return s.Has("bases/codes") }

// A Text is open for reading. It is safe for concurrent use.
type Text struct {
	length int
	copies *copies // nil if the text itself is stored
	stored int     // the length of that, or of the dictionary
	// One of these has it.
	bases  *bases
	frames *frames

	readers sync.Pool
}

// Open returns what Build stored for a text of some length, or nil if the set has nothing.
func Open(s section.Set, length int) *Text {
	if !s.Has("params") && !NeedsNoUnpacking(s) {
		return nil
	}
	t := &Text{length: length, stored: length}
	if s.Has("copies/params") {
		t.copies, t.stored = openCopies(s.Sub("copies"), length)
	}
	if NeedsNoUnpacking(s) {
		t.bases = openBases(s.Sub("bases"), t.stored)
	} else {
		t.frames = openFrames(s, t.stored, t.copies != nil)
	}
	return t
}

// A Reader keeps the block that it has unpacked last. It is not safe for concurrent use.
type Reader struct {
	*Text
	latest block
	// This much has been spent on reading the block with the number avoided in another way.
	avoided, spent int
}

// Reader returns one that the caller should Release. It is often the one that this goroutine had before.
func (t *Text) Reader() *Reader {
	if r, ok := t.readers.Get().(*Reader); ok {
		return r
	}
	return &Reader{Text: t, latest: block{number: -1}}
}

// Release hands the reader to the next caller.
func (r *Reader) Release() { r.readers.Put(r) }

// BlockEnd returns the end of the stretch around a position that is likely to be unpacked together.
func (t *Text) BlockEnd(position int) int {
	shift := smallShift
	if t.copies == nil && t.frames != nil {
		shift = t.frames.shift
	}
	return min(t.length, (position>>shift+1)<<shift)
}

// Cost returns about the nanoseconds that reading all of the text takes.
func (t *Text) Cost() (cost int) {
	if t.copies != nil {
		const perCopy = 80
		cost = t.length/8 + perCopy*t.copies.sources.Len()
	}
	if t.frames == nil {
		return cost + t.length/2
	}
	return cost + unpackCost(t.stored, len(t.frames.packed))
}

// Beats reports whether to read from the block at a position, when another way would take some nanoseconds. Many
// small reads add up, so the block is unpacked once avoiding it has cost as much as that would have.
func (r *Reader) Beats(position, cost int) bool {
	if r.frames == nil {
		return true
	}
	if r.copies != nil {
		source, isStored := r.copies.sourceOf(position, r.stored)
		return !isStored || r.frames.isDue(source>>r.frames.shift, cost)
	}
	number := position >> r.frames.shift
	if number != r.avoided {
		r.avoided, r.spent = number, 0
	}
	r.spent += cost
	return number == r.latest.number || r.spent >= r.frames.cost(number)
}

// Read fills out with the text from a position on. A block that fails its checksum ends the query as damage.
func (r *Reader) Read(out []byte, from int) {
	failIf(from < 0 || from+len(out) > r.length)
	switch {
	case len(out) == 0:
	case r.copies != nil:
		r.readCopies(out, from, true)
	default:
		r.readStored(out, from)
	}
}

func (r *Reader) readStored(out []byte, from int) {
	failIf(from+len(out) > r.stored)
	if r.bases != nil {
		r.bases.read(out, from)
		return
	}
	for f := r.frames; len(out) > 0; {
		own, number := &r.latest, from>>f.shift
		if f.cache != nil {
			own = f.cached(number)
		} else if number != own.number {
			f.unpack(number, own)
		}
		copied := copy(out, own.text[from&(1<<f.shift-1):])
		out, from = out[copied:], from+copied
	}
}

func failIf(damaged bool) {
	if damaged {
		panic(store.Fault("its stored text does not unpack"))
	}
}
