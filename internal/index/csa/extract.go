package csa

import (
	"context"
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// firstBytes tells the byte that a row starts with.
type firstBytes struct {
	ends  [256]uint32          // of each byte's rows
	guess [1 << guessBits]byte // for the first row of each stretch of 1<<shift
	shift uint
}

const guessBits = 12

func (x *Index) findFirstBytes() *firstBytes {
	ranges := new(kernel.Ranges)
	f := &firstBytes{shift: uint(max(0, bits.Len(uint(x.Rows))-guessBits))}
	for b := range f.ends {
		ranges.Hi[b] = uint32(x.Rows)
		ranges.Symbol[b] = uint32(b)
	}
	x.bwt.Step(ranges, len(f.ends), new(kernel.Scratch))
	row := uint32(x.Parts)
	for b := range f.ends {
		row += ranges.Hi[b] - ranges.Lo[b]
		f.ends[b] = row
	}
	for stretch := 1; stretch < len(f.guess); stretch++ {
		f.guess[stretch] = f.from(f.guess[stretch-1], uint32(stretch)<<f.shift)
	}
	return f
}

// of returns the byte that a row starts with.
func (f *firstBytes) of(row uint32) byte {
	return f.from(f.guess[row>>(f.shift%32)%(1<<guessBits)], row)
}

// from is of, for a row that starts with b or a later byte.
func (f *firstBytes) from(b byte, row uint32) byte {
	for f.ends[b] <= row && b < 255 {
		b++
	}
	return b
}

// A Piece is room for the text from a position on.
type Piece struct {
	From int
	Out  []byte
}

// An extraction is the walks that fill some pieces of text, each from an anchor or a part's entry.
type extraction struct {
	*Index
	count          int
	rows, together [walkers]uint32
	at, left       [walkers]int // each walk's offset in its piece, and its steps to go
	pieces         []Piece
	piece          [walkers]int32
}

// Extract fills out with the text from a position on. It leaves a separator's place as it is, or clears it.
func (x *Index) Extract(out []byte, from int) { x.ExtractAll([]Piece{{from, out}}) }

// ExtractAll is Extract for several pieces, whose cache misses then overlap.
func (x *Index) ExtractAll(pieces []Piece) {
	if x.blocks != nil {
		pieces = x.readStored(pieces)
	}
	if len(pieces) == 0 {
		return
	}
	e := &extraction{Index: x, pieces: pieces}
	for i := range pieces {
		e.start(i)
	}
	for e.count > 0 {
		e.step()
	}
}

// start adds a walk for each stretch of a piece between two anchors.
func (e *extraction) start(piece int) {
	x, from := e.Index, e.pieces[piece].From
	to, period := from+len(e.pieces[piece].Out), x.anchors.period
	for part := x.Part(from); from < to; part++ {
		start, end := x.Bounds(part)
		for at := max(from, start); at < min(to, end); {
			anchor := at / period
			lo := max(start, anchor*period)
			hi := min(end, (anchor+1)*period)
			switch {
			case x.walksRight() && lo == start:
				e.add(piece, x.anchors.entries.Get(part), lo, min(hi, to)-lo)
			case x.walksRight():
				e.add(piece, x.anchors.rows.Get(anchor), lo, min(hi, to)-lo)
			case hi == end:
				e.add(piece, x.anchors.entries.Get(part), hi, hi-at)
			default:
				e.add(piece, x.anchors.rows.Get(anchor+1), hi, hi-at)
			}
			at = hi
		}
		from = end + 1
	}
}

func (e *extraction) add(piece, row, position, steps int) {
	for e.count == walkers {
		e.step()
	}
	e.rows[e.count], e.piece[e.count] = uint32(row), int32(piece)
	e.at[e.count], e.left[e.count] = position-e.pieces[piece].From, steps
	e.count++
}

// step writes one byte for each walk. A row tells the byte that its suffix starts with, so a walk
// to the right reads and then moves, and a walk to the left moves and then reads.
func (e *extraction) step() {
	direction := e.Encoding.direction
	e.expect(2*e.count, e.count)
	if direction == left {
		e.mover.Move(e.rows[:e.count], e.together[:])
	}
	starts, live := e.firstBytes(), 0
	for i, row := range e.rows[:e.count] {
		out := e.pieces[e.piece[i]].Out
		if at := e.at[i] + min(direction, 0); uint(at) < uint(len(out)) {
			out[at] = starts.of(row)
		}
		e.piece[live] = e.piece[i]
		e.rows[live], e.at[live], e.left[live] = row, e.at[i]+direction, e.left[i]-1
		live += work.Bit(e.left[live] > 0)
	}
	e.count = live
	if direction == right {
		e.mover.Move(e.rows[:live], e.together[:])
	}
}

func (x *Index) walksRight() bool { return x.Encoding.direction == right }

// saveOwners stores what Unpack needs beside the BWT to put documents together.
func saveOwners(s section.Set, parts int, document func(separatorRow int) int) {
	owners := make([]int, parts)
	for row := range owners {
		owners[row] = document(row)
	}
	bitvec.PackInts(owners).Save(s)
}

// Unpack recovers every document from an index without samples. That has lost their order, and
// the order of their parts, neither of which a count depends on.
func (x *Index) Unpack(ctx context.Context) ([][][]byte, error) {
	raw.ExpectWhole(x.stored)
	move := x.bwt.mover(section.NewSet(), false)
	entries := make([]uint32, x.Parts)
	for row := range entries {
		entries[row] = uint32(row)
	}
	if x.walksRight() {
		entries = x.firstRows(move)
	}
	parts := make([][]byte, x.Parts)
	err := work.Each((x.Parts+walkers-1)/walkers, func(_, task int) error {
		return x.unpackParts(ctx, move, entries[task*walkers:min(x.Parts, (task+1)*walkers)], parts)
	})
	documents := make([][][]byte, x.Documents)
	for row, part := range parts {
		if x.Documents < x.Parts {
			row = x.separatorOwners.Get(row)
		}
		documents[row] = append(documents[row], part)
	}
	return documents, err
}

// firstRows returns the rows that start a part: those that no step to the right leads to.
func (x *Index) firstRows(psi mover) (firsts []uint32) {
	reached := bitvec.NewBits(x.Rows + 1)
	var rows, together [1]uint32
	for row := x.Parts; row < x.Rows; row += int(max(1, together[0])) {
		rows[0] = uint32(row)
		psi.Move(rows[:], together[:])
		reached.SetRange(int(rows[0]), int(rows[0]+together[0]))
	}
	for row := range x.Rows {
		if !reached.Get(row) {
			firsts = append(firsts, uint32(row))
		}
	}
	failIf(len(firsts) != x.Parts)
	return firsts
}

// unpackParts walks through some parts, and stores each under the row of its separator.
func (x *Index) unpackParts(ctx context.Context, move mover, entries []uint32, parts [][]byte) error {
	starts := x.firstBytes()
	rows := slices.Clone(entries)
	texts := make([][]byte, len(entries))
	var together [walkers]uint32
	for left := x.Rows; len(rows) > 0; left -= len(rows) {
		failIf(left < 0)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if !x.walksRight() {
			move.Move(rows, together[:])
		}
		live := 0
		for i, row := range rows {
			switch {
			case int(row) >= x.Parts:
				texts[i] = append(texts[i], starts.of(row))
				rows[live], entries[live], texts[live] = row, entries[i], texts[i]
				live++
			case x.walksRight():
				parts[row] = slices.Clone(texts[i])
			default:
				slices.Reverse(texts[i])
				parts[entries[i]] = slices.Clone(texts[i])
			}
		}
		rows = rows[:live]
		if x.walksRight() {
			move.Move(rows, together[:])
		}
	}
	return nil
}
