package csa

import (
	"errors"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/kernel"
	"github.com/docfreq/docfreq/internal/store"
	"github.com/docfreq/docfreq/internal/suffix"
	"github.com/docfreq/docfreq/internal/work"
)

// runEncoding is the blocks of each byte's bitvector.
type runEncoding [256]struct {
	keys []uint32
	// The blocks are in pieces, so that growing leaves no garbage the size of the index.
	pieces [][]kernel.Line
}

const (
	pieceBlocks = 1 << 10
	blockBytes  = 64 + 4 + 1 // with its key and its share of the buckets
)

var errTooLarge = errors.New("over the limit")

// encodeRuns returns nil as soon as the encoding takes more than limit bytes.
func encodeRuns(job *work.Job, sorted *suffix.Sorted, limit int) (*runEncoding, error) {
	encoding, held := new(runEncoding), sorted.ByFrequency()
	var size atomic.Int64
	err := work.Each(len(held), func(_, task int) error {
		list := &encoding[held[task]]
		for cutter := newCutter(sorted, held[task]); cutter.more(); {
			start := cutter.row
			piece := make([]kernel.Line, 0, min(pieceBlocks, sorted.Frequency(held[task])+1))
			for len(piece) < cap(piece) && cutter.more() {
				piece = piece[:len(piece)+1]
				list.keys = append(list.keys, cutter.cut(&piece[len(piece)-1]))
			}
			list.pieces = append(list.pieces, piece)
			if size.Add(int64(len(piece)*blockBytes)) > int64(limit) {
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
	return encoding, err
}

func (e *runEncoding) save(s store.Sections, sorted *suffix.Sorted, locate bool) {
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
		if lists[b] = absent; len(e[b].keys) == 0 {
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
	store.Put(s, "lists", lists[:])
	store.Put(s, "blocks", blocks[:len(directory.Keys)+kernel.BlockPadding])
	if locate {
		savePsi(s, blocks, sorted.Len())
	}
}
