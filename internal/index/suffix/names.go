package suffix

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// Real text has few different stretches between LMS positions. Looking them up in a hash table
// and sorting only the different ones reads the text in order and on all cores, where naming
// them by induction reads it twice at random. If they turn out to be many, induction takes over.

// errVaried means that a text has too many different stretches, or phrases, for hashing them to pay.
var errVaried = errors.New("too many different stretches")

const (
	// Hashing stops when over one in variedShare of the stretches is new, after a fair start.
	variedShare = 6
	fairStart   = 1 << 18
	// It does not start on a reduced text with a different symbol for each variedSymbols.
	variedSymbols = 32
	// The tables of all workers together stay under this many bytes for each symbol. The text's
	// own get more, as most of its rows and its BWT have taken no memory yet.
	namingBytes, firstNamingBytes = 2, 3
	maxNamers                     = 8
	// A stretch of up to this many bytes is its own key, with its length in the top byte.
	inlineBytes = 7
)

// A stretch runs from one LMS position through the next. Parsing keeps its phrases as stretches too.
type stretch struct {
	order      uint64 // its key, while stretches are sorted
	at, length int32
	id, part   int32 // its number, and in which dictionary; -1 for the text's last stretch
}

// dictionary gives each different stretch of one part of the text a number.
type dictionary[S symbol] struct {
	text      []S
	overlap   int32 // how many symbols a stretch shares with the next
	symbols   int   // in the different stretches
	slots     []slot
	stretches []stretch
	names     []int32 // of each number, once all dictionaries are sorted together
}

type slot struct {
	key uint64 // 0 if unused
	id  int32
	at  int32
}

var seed = maphash.MakeSeed()

func (d *dictionary[S]) key(at, length int32) uint64 {
	data := raw.Bytes(d.text[at:])
	size := int(length) * raw.SizeOf[S]()
	if size > inlineBytes {
		return maphash.Bytes(seed, data[:size]) | 1<<63
	}
	if len(data) < 8 {
		var padded [8]byte
		copy(padded[:], data)
		data = padded[:]
	}
	return binary.LittleEndian.Uint64(data)&(1<<(8*size%64)-1) | uint64(size)<<56
}

func (d *dictionary[S]) home(key uint64) int32 {
	return int32((key ^ key>>31) * 0xbf58476d1ce4e5b9 >> 32 * uint64(len(d.slots)) >> 32)
}

// number replaces each position by the number of the stretch that starts there. End is the position after the last.
// It gives up with errVaried when varied says so, which is told how many positions are done.
func (d *dictionary[S]) number(job *work.Job, positions []int32, end int32, varied func(done int) bool) error {
	defer func() { raw.Free(d.slots) }()
	var keys [block]uint64
	var homes, lengths, twins [block]int32
	for lo := 0; lo < len(positions); lo += block {
		if varied(lo) {
			return errVaried
		} else if lo%tick == 0 && job.Err() != nil {
			return job.Err()
		}
		if err := d.reserve(); err != nil {
			return err
		}
		batch := positions[lo:min(len(positions), lo+block)]
		for i, at := range batch {
			next := end
			if lo+i+1 < len(positions) {
				next = positions[lo+i+1]
			}
			lengths[i] = next + d.overlap - at
			keys[i] = d.key(at, lengths[i])
			homes[i] = d.home(keys[i])
		}
		raw.Prefetch(d.slots, homes[:len(batch)], 0)
		hashed := 0
		for i := range batch {
			twins[hashed%block] = d.slots[homes[i]].at
			hashed += int(keys[i] >> 63)
		}
		raw.Prefetch(d.text, twins[:hashed], 0)
		for i, at := range batch {
			batch[i] = d.find(keys[i], homes[i], at, lengths[i])
		}
	}
	return nil
}

func (d *dictionary[S]) find(key uint64, home, at, length int32) int32 {
	for i := int(home); ; i = (i + 1) & (len(d.slots) - 1) {
		s := &d.slots[i]
		if s.key == 0 {
			*s = slot{key, int32(len(d.stretches)), at}
			d.stretches = append(d.stretches, stretch{at: at, length: length, id: s.id})
			d.symbols += int(length)
			return s.id
		}
		if s.key == key && (key>>63 == 0 || d.stretches[s.id].length == length &&
			bytes.Equal(raw.Bytes(d.text[at:at+length]), raw.Bytes(d.text[s.at:s.at+length]))) {
			return s.id
		}
	}
}

// reserve keeps the table at most half full through the next batch.
func (d *dictionary[S]) reserve() (err error) {
	if 2*(len(d.stretches)+block) <= len(d.slots) {
		return nil
	}
	old := d.slots
	defer raw.Free(old)
	if d.slots, err = raw.Alloc[slot](max(2*len(old), 4*block)); err != nil {
		return err
	}
	for _, s := range old {
		if s.key == 0 {
			continue
		}
		i := int(d.home(s.key))
		for d.slots[i].key != 0 {
			i = (i + 1) & (len(d.slots) - 1)
		}
		d.slots[i] = s
	}
	return nil
}

// nameByHashing writes the reduced text to the end of sa. It returns its length and the
// number of different names, or errVaried.
func (s *sorter[S]) nameByHashing() (count, names int, err error) {
	if s.alphabet > cachedBuckets && s.alphabet > len(s.text)/variedSymbols {
		return 0, 0, errVaried
	}
	positions := s.sa[len(s.sa)-s.listLMS():]
	if len(positions) < 2 {
		return 0, 0, errVaried
	}
	// The last stretch runs into the end of the text, and equals no other.
	last := stretch{at: positions[len(positions)-1], part: -1}
	last.length = int32(len(s.text)) - last.at
	size := (len(positions)-2)/work.Workers(min(maxNamers, len(positions)/(4*leastPiece))) + 1
	parts := slices.Collect(slices.Chunk(positions[:len(positions)-1], size))
	dictionaries := make([]dictionary[S], len(parts))
	ends := make([]int32, len(parts))
	for i := range parts {
		ends[i] = positions[i*size+len(parts[i])]
	}
	const bytesPerStretch = 100
	room := len(s.text) * max(firstNamingBytes, raw.SizeOf[S]()*namingBytes)
	most := max(block, room/bytesPerStretch/len(parts))
	defer func() {
		for i := range dictionaries {
			raw.Free(dictionaries[i].stretches)
		}
	}()
	err = work.Each(len(parts), func(_, i int) (err error) {
		d := &dictionaries[i]
		if d.stretches, err = raw.Alloc[stretch](min(most+block, len(parts[i]))); err != nil {
			return err
		}
		d.text, d.overlap, d.stretches = s.text, 1, d.stretches[:0]
		return d.number(s.job, parts[i], ends[i], func(done int) bool {
			return len(d.stretches) > min(most, fairStart+done/variedShare)
		})
	})
	if err != nil {
		return 0, 0, err
	}
	if names, err = s.rankStretches(dictionaries, last, &positions[len(positions)-1]); err != nil {
		return 0, 0, err
	}
	for i, part := range parts {
		lookUp(part, dictionaries[i].names)
	}
	return len(positions), names, nil
}

// rankStretches gives equal stretches of all dictionaries one name, in their order.
func (s *sorter[S]) rankStretches(dictionaries []dictionary[S], last stretch, lastName *int32) (names int, err error) {
	total := 1
	for i := range dictionaries {
		total += len(dictionaries[i].stretches)
	}
	all, err := raw.Alloc[stretch](total)
	if err != nil {
		return 0, err
	}
	defer raw.Free(all)
	all = append(all[:0], last)
	for i := range dictionaries {
		d := &dictionaries[i]
		for _, x := range d.stretches {
			x.part = int32(i)
			all = append(all, x)
		}
		d.names = make([]int32, len(d.stretches))
	}
	sortByKeys(all, s.key)
	for i, x := range all {
		names += work.Bit(i == 0 || x.order != equalsPrevious)
		if x.part < 0 {
			*lastName = int32(names - 1)
		} else {
			dictionaries[x.part].names[x.id] = int32(names - 1)
		}
	}
	return names, nil
}

// key packs as many symbols of a stretch as fit, with one more that marks its end. Where one stretch ends, its
// suffix is S and a longer one's is L, so it is the greater; but the text's end is the least.
func (s *sorter[S]) key(x *stretch, round int32) (key uint64, isLast bool) {
	width := int32(bits.Len(uint(s.alphabet + 1)))
	count := 63 / width
	rest := s.text[x.at+round*count : x.at+x.length]
	shift := count * width
	for _, c := range rest[:min(len(rest), int(count))] {
		shift -= width
		key |= (uint64(c) + 1) << shift
	}
	isLast = len(rest) < int(count)
	if isLast && x.part >= 0 {
		key |= uint64(s.alphabet+1) << (shift - width)
	}
	return key, isLast
}
