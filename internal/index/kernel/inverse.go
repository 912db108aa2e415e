package kernel

import (
	"sync"

	"github.com/docfreq/docfreq/internal/platform/raw"
)

// An Inverse undoes LF. The blocks are in the order of the rows that LF gives them, so a second directory over those
// rows finds the block to select in.
type Inverse struct {
	runs *RunTables
	// byRows has that directory as the list of byte 0, so the stages of a step can search it.
	byRows RunTables
}

// NewInverse returns that of some tables, given a key for each of their blocks: twice its head.
func NewInverse(runs *RunTables, heads Table) *Inverse {
	v := &Inverse{runs, RunTables{Directory: heads.Directory, Lists: &[256]List{heads.list}, Blocks: runs.Blocks}}
	v.byRows.lasts[0] = uint32(len(heads.Keys))
	return v
}

type inverseScratch struct {
	Ranges // Its symbols stay 0.
	Scratch
}

var inverseScratches = sync.Pool{New: func() any { return new(inverseScratch) }}

// Move replaces each of up to Lanes rows by the one that LF takes to it. It also tells how many rows from there on stay
// side by side, or at least some of them.
func (v *Inverse) Move(rows, together []uint32) { v.move(pathFor(len(rows)), rows, together) }

// move has the stages of a pass, each a tile ahead of the next.
func (v *Inverse) move(p path, rows, together []uint32) {
	s := inverseScratches.Get().(*inverseScratch)
	defer inverseScratches.Put(s)
	for i, row := range rows {
		s.Lo[i] = min(row, v.runs.Rows) // The assembly checks nothing.
	}
	count, size := len(rows), 4*tile
	if raw.Paging() { // A disk wants all its requests at once.
		size = Lanes
	}
	for at := -2 * size; at < count; at += size {
		if from := at + 2*size; from < count {
			v.byRows.aimOn(p, &s.Ranges, &s.Scratch, from, min(from+size, count))
		}
		if from := at + size; from >= 0 && from < count {
			to := min(from+size, count)
			v.byRows.seekOn(p, &s.Ranges, &s.Scratch, from, to)
			raw.Prefetch(v.runs.Keys, s.blocks[from:to], 0)
		}
		for i := max(at, 0); i < min(at+size, count); i++ {
			rows[i], together[i] = v.selectIn(p, s.blocks[i], rows[i])
		}
	}
}

// selectIn returns the position in a block that LF takes to a row, and how many ones follow one another from there.
func (v *Inverse) selectIn(p path, block, row uint32) (position, ones uint32) {
	key, offset := v.runs.Keys[block], uint32(0)
	if key%2 == KindBitmap {
		line := &v.runs.Blocks[block]
		offset, ones = bitmapSelect(line, int(row-line.Head()))
	} else {
		offset, ones = v.runs.runBlock(block).selectRowOn(p, row)
	}
	return key/2 + offset, ones
}
