package csa

import (
	"errors"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Runs suits text that repeats, or that its context predicts: see kernel.RunTables.
var Runs = &Encoding{Name: "runs", id: 1, direction: right, movesRuns: true, plan: planRunBlocks, open: openRuns}

// runDraft is the blocks of each byte's bitvector.
type runDraft struct {
	sorted *suffix.Sorted
	bytes  atomic.Int64
	lists  [256]struct {
		keys []uint32
		// The blocks are in pieces, so that growing leaves no garbage the size of the index.
		pieces [][]kernel.Line
	}
}

func (d *runDraft) size() int { return int(d.bytes.Load()) }

const (
	pieceBlocks = 1 << 10
	blockBytes  = 64 + 4 + 1 // with its key and its share of the buckets
)

var errTooLarge = errors.New("over the limit")

// estimateRunBytes cuts some stretches of a long BWT into blocks, to spare cutting all where that is hopeless. It errs
// on the low side, and returns 0 for a short one.
func estimateRunBytes(sorted *suffix.Sorted) int {
	const stretches, stretchRows, leastShare = 64, 1 << 15, 4
	n, held := sorted.Len(), sorted.ByFrequency()
	if n < stretches*stretchRows*leastShare {
		return 0
	}
	var blocks atomic.Int64
	_ = work.Each(stretches, func(_, i int) error {
		from := i * (n / stretches) / stretchRows * stretchRows
		for _, b := range held {
			// A rarer byte fills few blocks, and the search for its runs would go far beyond the stretch.
			if sorted.Frequency(b) < n/256 {
				break
			}
			c := &cutter{source: sorted.Runs(b, from), begun: true}
			for c.more() && c.ahead[0].lo < from+stretchRows {
				c.cut(new(kernel.Line))
				blocks.Add(int64(work.Bit(c.more() && c.ahead[0].lo < from+stretchRows)))
			}
		}
		return nil
	})
	return int(blocks.Load()) * blockBytes * (n / stretches) / stretchRows
}

func planRunBlocks(job *work.Job, sorted *suffix.Sorted, limit int) (draft, error) {
	if estimateRunBytes(sorted) > limit+limit/16 {
		return nil, nil
	}
	d := &runDraft{sorted: sorted}
	held := sorted.ByFrequency()
	err := work.Each(len(held), func(_, task int) error {
		list := &d.lists[held[task]]
		for cutter := newCutter(sorted, held[task]); cutter.more(); {
			start := cutter.row
			piece := make([]kernel.Line, 0, min(pieceBlocks, sorted.Frequency(held[task])+1))
			for len(piece) < cap(piece) && cutter.more() {
				piece = piece[:len(piece)+1]
				list.keys = append(list.keys, cutter.cut(&piece[len(piece)-1]))
			}
			list.pieces = append(list.pieces, piece)
			if d.bytes.Add(int64(len(piece)*blockBytes)) > int64(limit) {
				return errTooLarge
			}
			if err := job.Advance(cutter.row - start); err != nil {
				return err
			}
		}
		return nil
	})
	if errors.Is(err, errTooLarge) {
		return nil, nil
	}
	return d, err
}

func (d *runDraft) save(_ *work.Job, s section.Set, walks bool) error {
	e, sorted := &d.lists, d.sorted
	total := 2 + kernel.LineKeys + kernel.BlockPadding
	for b := range e {
		total += len(e[b].keys) + min(1, len(e[b].keys))
	}
	// The bytes that the text lacks share the first list: one empty bitmap.
	var directory kernel.Directory
	var lists [256]kernel.List
	absent := directory.Append([]uint32{kernel.KindBitmap}, sorted.Len())
	blocks := make([]kernel.Line, 2, total)
	for b := range e {
		lists[b] = absent
		if len(e[b].keys) == 0 {
			continue
		}
		lists[b] = directory.Append(e[b].keys, sorted.Len())
		for _, piece := range e[b].pieces {
			blocks = append(blocks, piece...)
		}
		blocks = append(blocks, kernel.Line{})
		blocks[len(blocks)-1].SetHead(uint32(sorted.Starts[b+1]))
	}
	directory.Save(s)
	section.Put(s, "lists", lists[:])
	section.Put(s, "blocks", blocks[:len(directory.Keys)+kernel.BlockPadding])
	if walks {
		savePsi(s, blocks, sorted.Len())
	}
	return nil
}

type runTables struct{ *kernel.RunTables }

func openRuns(s section.Set, rows int) bwt { return runTables{kernel.OpenRunTables(s, rows)} }

func (t runTables) mover(s section.Set, stored bool) mover {
	if !stored {
		savePsi(s, t.Blocks, int(t.Rows))
	}
	return openPsi(s, t.RunTables)
}
