package suffix

import (
	"bytes"
	"hash/maphash"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

var seed = maphash.MakeSeed()

// phraseAt returns the bytes of the text's phrase with some number.
func (p *parsedText) phraseAt(i int32) []byte {
	if int(i)+1 == len(p.starts) {
		return p.text[p.starts[i]:]
	}
	return p.text[p.starts[i] : int(p.starts[i+1])+p.window]
}

// findDifferent sets the parse: for each phrase of the text, the number of the first that is equal to it. The last
// one equals no other. It returns the bytes of the different phrases, or errVaried if those are too many.
//
// Each core takes the phrases of one range of hashes, so that it needs no lock for its table. A first, narrow range
// tells quickly if a text is far too varied.
func (p *parsedText) findDifferent(job *work.Job) (size int, err error) {
	const probeShare, leastProbed = 64, 1 << 16
	last := len(p.starts) - 1
	hashes, err := raw.Alloc[uint32](last)
	if err != nil {
		return 0, err
	}
	defer raw.Free(hashes)
	inPieces(last, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			hashes[i] = uint32(maphash.Bytes(seed, p.phraseAt(int32(i))))
		}
	})
	if last >= leastProbed {
		probe := phraseTable{parsedText: p, total: new(atomic.Int64), limit: p.maxBytes / probeShare / 4 * 5}
		if err := probe.number(job, hashes, 0, 1<<32/probeShare); err != nil {
			return 0, err
		}
	}
	var total atomic.Int64
	p.parse[last] = int32(last)
	total.Add(int64(len(p.phraseAt(int32(last)))))
	ranges := work.Workers(last / leastPiece)
	err = work.Each(ranges, func(_, i int) error {
		table := phraseTable{parsedText: p, total: &total, limit: p.maxBytes}
		return table.number(job, hashes, uint64(i)<<32/uint64(ranges), uint64(i+1)<<32/uint64(ranges))
	})
	if err == nil && int(total.Load()) > p.maxBytes {
		err = errVaried
	}
	return int(total.Load()), err
}

// A phraseTable is a hash table of different phrases.
type phraseTable struct {
	*parsedText
	total *atomic.Int64 // the bytes of the phrases in all tables
	limit int           // for those

	slots []slot
	used  int
}

type slot struct {
	hash       uint32
	first      int32 // the number of the phrase
	at, length int32 // in the text; the length is 0 if the slot is unused
}

// number sets the parse for the phrases with hashes in [least, end).
func (t *phraseTable) number(job *work.Job, hashes []uint32, least, end uint64) error {
	defer func() { raw.Free(t.slots) }()
	var batch [block]int32
	for i := 0; i < len(hashes); {
		count := uint(0)
		for ; count < block && i < len(hashes); i++ {
			batch[count] = int32(i)
			count += uint(work.Bit(uint64(hashes[i])-least < end-least))
		}
		if err := t.reserve(); err != nil {
			return err
		}
		if int(t.total.Add(t.add(hashes, batch[:count]))) > t.limit {
			return errVaried
		} else if job.Err() != nil {
			return job.Err()
		}
	}
	return nil
}

// add looks up a batch of phrases, and returns the bytes of the new ones.
func (t *phraseTable) add(hashes []uint32, batch []int32) (added int64) {
	var homes, twins [block]int32
	mask := uint32(len(t.slots) - 1)
	for k, i := range batch {
		homes[k], twins[k] = int32(hashes[i]&mask), t.starts[i]
	}
	raw.Prefetch(t.slots, homes[:len(batch)], 0)
	raw.PrefetchAcross(t.text, twins[:len(batch)], 0, t.period)
	for k, home := range homes[:len(batch)] {
		twins[k] = t.slots[home].at
	}
	raw.PrefetchAcross(t.text, twins[:len(batch)], 0, t.period)
	for _, i := range batch {
		hash, own := hashes[i], t.phraseAt(i)
		for at := hash & mask; ; at = (at + 1) & mask {
			s := &t.slots[at]
			if s.length == 0 {
				*s = slot{hash, i, t.starts[i], int32(len(own))}
				t.used++
				added += int64(len(own))
			} else if s.hash != hash || !bytes.Equal(own, t.text[s.at:s.at+s.length]) {
				continue
			}
			t.parse[i] = s.first
			break
		}
	}
	return added
}

// reserve keeps the table at most half full through the next batch.
func (t *phraseTable) reserve() (err error) {
	if 2*(t.used+block) <= len(t.slots) {
		return nil
	}
	old := t.slots
	defer raw.Free(old)
	if t.slots, err = raw.Alloc[slot](max(2*len(old), 4*block)); err != nil {
		return err
	}
	mask := uint32(len(t.slots) - 1)
	for _, s := range old {
		if s.length == 0 {
			continue
		}
		at := s.hash & mask
		for t.slots[at].length != 0 {
			at = (at + 1) & mask
		}
		t.slots[at] = s
	}
	return nil
}

// sortReversed orders rows, whose positions are numbers of phrases, by those phrases' reversed bytes. The phrases
// share their last depth bytes. It is a quicksort with three parts, by three bytes at a time.
func (p *parsedText) sortReversed(rows []Row, depth int) {
	const keyed = 3
	inPieces(len(rows), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			// A key ends with how many bytes it has, so that a phrase comes before the longer ones that end with it.
			own, key := p.phraseAt(rows[i].Position()), uint32(0)
			count := min(len(own)-depth, keyed)
			for k := range count {
				key |= uint32(own[len(own)-1-depth-k]) << (2 + 8*(keyed-1-k))
			}
			rows[i] = newRow(rows[i].Position(), key|uint32(count))
		}
	})
	p.splitReversed(rows, depth+keyed)
}

func (p *parsedText) splitReversed(rows []Row, nextDepth int) {
	if len(rows) < 2 {
		return
	}
	less, equal, greater := partition(rows)
	sortPart := func(_, part int) error {
		if part < 2 {
			p.splitReversed([2][]Row{less, greater}[part], nextDepth)
		} else if len(equal) > 1 {
			p.sortReversed(equal, p.sharedEnd(equal, nextDepth))
		}
		return nil
	}
	if len(rows) >= leastPiece {
		_ = work.Each(3, sortPart)
		return
	}
	for part := range 3 {
		_ = sortPart(0, part)
	}
}

// sharedEnd returns how many bytes some phrases all end with, which is at least depth.
func (p *parsedText) sharedEnd(rows []Row, depth int) int {
	first := p.phraseAt(rows[0].Position())
	first = first[:len(first)-depth]
	for i := 1; i < len(rows) && len(first) > 0; i++ {
		other := p.phraseAt(rows[i].Position())
		first = first[len(first)-commonSuffix(first, other[:len(other)-depth]):]
	}
	return depth + len(first)
}

func commonSuffix(a, b []byte) (length int) {
	for length < min(len(a), len(b)) && a[len(a)-1-length] == b[len(b)-1-length] {
		length++
	}
	return length
}
