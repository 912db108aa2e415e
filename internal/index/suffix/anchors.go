package suffix

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// Comparing suffixes that share thousands of bytes would take quadratic time. So about one suffix in 30, the anchors,
// is sorted first, and the others are compared only up to their next anchor.
//
// Hash the 8 bytes at each position. A position is an anchor if, of the 61 hashes from there on, the first or the last
// is the greatest (a closed syncmer: Edgar, 2021). Two things follow:
//
//   - Every 60 positions in a row have an anchor. Take the first greatest of the 120 hashes from there on: an anchor's
//     window starts at it if it is in the first half, and ends at it otherwise.
//   - The text decides what is an anchor, and its place does not. So suffixes that share 128 bytes have their next
//     anchors equally far on, and are in the order of those.
//
// The anchors themselves are sorted as in SA-IS. Their first 128 bytes give them names, which reach over the next
// anchor, and the suffixes of the text of names are then sorted by induction. A period under 30 bytes makes an anchor
// of each period. That costs memory, but the time stays linear.
const (
	anchorSpan = 60
	hashBytes  = 8
	deepTie    = 2*anchorSpan + hashBytes
)

// The anchors of a text take half a byte for each of its bytes. The caller must free them.
type anchors struct {
	text  []byte
	set   positionSet
	ranks []int32 // of each anchor, in the order of the text
	lcps  []int32 // by rank
	least minima
}

func (a *anchors) free() {
	a.set.free()
	raw.Free(a.ranks)
	raw.Free(a.lcps)
}

func sortAnchors(job *work.Job, text []byte) (*anchors, error) {
	a := &anchors{text: text}
	if err := a.sort(job); err != nil {
		a.free()
		return nil, err
	}
	return a, nil
}

func (a *anchors) sort(job *work.Job) (err error) {
	if err := a.find(job); err != nil {
		return err
	}
	count := a.set.count()
	starts, err := raw.Alloc[int32](count)
	if err != nil {
		return err
	}
	defer raw.Free(starts)
	a.set.list(starts)
	if a.ranks, err = raw.Alloc[int32](count); err != nil {
		return err
	}
	names, err := a.name(job, starts)
	if err != nil {
		return err
	}
	if a.lcps, err = raw.Alloc[int32](count); err != nil {
		return err
	}
	order := a.lcps
	if err := sortSuffixes(job, a.ranks, order, names); err != nil {
		return err
	}
	inPieces(count, func(from, to int) {
		raw.EachPrefetched(a.ranks, order[from:to], func(lo, hi int) {
			for rank := from + lo; rank < from+hi; rank++ {
				a.ranks[order[rank]] = int32(rank)
			}
		})
	})
	if err := sampledLCPs(job, a.text, starts, order, anchorSpan+hashBytes); err != nil {
		return err
	}
	a.least = newMinima(a.lcps)
	return nil
}

func (a *anchors) find(job *work.Job) (err error) {
	if a.set, err = newPositionSet(len(a.text)); err != nil {
		return err
	}
	const pieceBytes = 256 * anchorBlock
	end := max(0, len(a.text)-anchorSpan-hashBytes+1)
	return work.Each((end+pieceBytes-1)/pieceBytes, func(_, piece int) error {
		for lo := piece * pieceBytes; lo < min(end, (piece+1)*pieceBytes); lo += anchorBlock {
			a.findIn(lo, min(end, lo+anchorBlock))
		}
		return job.Err()
	})
}

// anchorBlock is a multiple of both the span and the positions in a word of the set.
const anchorBlock = 32 * anchorSpan

// findIn finds the anchors in [lo, hi). Cut into stretches of the span, the greatest of a span of hashes is that from
// its start to a cut, or that from the cut to its end (van Herk, 1992).
func (a *anchors) findIn(lo, hi int) {
	var hashes, toCut, fromCut [anchorBlock + anchorSpan]uint32
	text := a.text[lo : hi+anchorSpan+hashBytes-1]
	for i := range hashes[:hi-lo+anchorSpan] {
		// Eight equal bytes get the least hash, or each place in a line's indent would be an anchor.
		word := binary.LittleEndian.Uint64(text[i : i+hashBytes])
		hashes[i] = uint32((word ^ bits.RotateLeft64(word, 8)) * 0x9e3779b97f4a7c15 >> 32)
	}
	for cut := 0; cut < hi-lo+anchorSpan; cut += anchorSpan {
		own := (*[anchorSpan]uint32)(hashes[cut:])
		from, to := (*[anchorSpan]uint32)(fromCut[cut:]), (*[anchorSpan]uint32)(toCut[cut:])
		var forward, backward uint32
		for i := range anchorSpan {
			forward, backward = max(forward, own[i]), max(backward, own[anchorSpan-1-i])
			from[i], to[anchorSpan-1-i] = forward, backward
		}
	}
	for from := 0; from < min(hi-lo, anchorBlock); from += 32 {
		var word uint32
		for i := min(from+32, hi-lo, anchorBlock) - 1; i >= from; i-- {
			greatest := max(toCut[i], fromCut[i+anchorSpan-1])
			word = word<<1 | uint32(work.Bit(hashes[i] == greatest)|work.Bit(hashes[i+anchorSpan] > greatest))
		}
		a.set[(lo+from)>>positionWordShift].bits = word
	}
}

// name stores the anchors' names in ranks, and returns how many differ. Anchors with one name share a deep tie's bytes.
func (a *anchors) name(job *work.Job, starts []int32) (names int, err error) {
	rows, err := raw.Alloc[Row](len(starts))
	if err != nil {
		return 0, err
	}
	defer raw.Free(rows)
	inPieces(len(rows), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			rows[i] = newRow(starts[i], binary.BigEndian.Uint32(a.text[starts[i]:])>>1)
		}
	})
	if err := newTieBreaker(job, a.text, nil, nil).sort(0, rows, firstRound); err != nil {
		return 0, err
	}
	for i, row := range rows {
		names += work.Bit(row.key() < vector.HasLCP)
		rows[i] = newRow(row.Position(), uint32(names-1))
	}
	inPieces(len(rows), func(lo, hi int) {
		for _, row := range rows[lo:hi] {
			a.ranks[a.set.rank(row.Position())] = int32(row.key())
		}
	})
	return names, nil
}

// ranksAfter replaces each position by the rank of the first anchor from there on.
func (a *anchors) ranksAfter(positions []int32) {
	a.set.rankAll(positions)
	raw.Prefetch(a.ranks, positions, 0)
	for i, anchor := range positions {
		positions[i] = a.ranks[anchor]
	}
	raw.Prefetch(a.lcps, positions, 0)
}

// setLCPs takes a deep tie in the order of its keys, which are ranks. It gives each row but the first its LCP.
func (a *anchors) setLCPs(rows []Row) {
	start := rows[0].Position()
	lead := a.set.next(start) - start
	separator := bytes.IndexByte(a.text[start:start+lead], 0)
	for i := len(rows) - 1; i > 0; i-- {
		lcp := int32(separator)
		if separator < 0 {
			lcp = lead + a.least.least(int(rows[i-1].key())+1, int(rows[i].key())+1)
		}
		rows[i] = newRow(rows[i].Position(), vector.HasLCP+uint32(lcp))
	}
}

// sampledLCPs takes the order of the suffixes at some rising starts, and replaces it by their LCPs among themselves.
// The width bytes at a position must decide whether it is a start, but for the first.
//
// It works in the order of the text (Kasai et al., 2001). If a suffix shares the next start and its width with the one
// above, that one has a start there too. So the next suffix shares the rest with some suffix above, and is compared
// only from there on.
func sampledLCPs(job *work.Job, text []byte, starts, order []int32, width int32) error {
	const ahead = 32
	above, err := raw.Alloc[int32](len(starts))
	if err != nil {
		return err
	}
	defer raw.Free(above)
	inPieces(len(order), func(lo, hi int) {
		for rank := lo; rank < hi; rank++ {
			above[order[rank]] = int32(len(text) - 1) // The last separator shares nothing.
			if rank > 0 {
				above[order[rank]] = starts[order[rank-1]]
			}
		}
	})
	// Each piece starts from nothing, so few pieces keep the total linear.
	cuts := cutFinely(len(starts))
	err = work.Each(len(cuts)-1, func(_, piece int) error {
		var length [1]int32
		for i, hi := cuts[piece], cuts[piece+1]; i < hi; i++ {
			if i%ahead == 0 {
				raw.PrefetchAcross(text, above[min(hi, i+ahead):min(hi, i+2*ahead)], 0, vector.Reach)
			}
			known := length[0] - (starts[i] - starts[max(i, 1)-1])
			if known < width {
				known = 0
			}
			vector.CommonPrefixes(text, 0, []int32{starts[i] + known, above[i] + known}, length[:])
			length[0] += known
			above[i] = length[0]
		}
		return job.Err()
	})
	lookUp(order, above)
	return err
}
