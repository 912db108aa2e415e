package csa

import (
	"context"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// flatPsi has each row's successor.
type flatPsi []uint32

func (f flatPsi) Move(rows, together []uint32) {
	for i, row := range rows {
		rows[i], together[i] = f[row], 1
	}
}

// Flatten returns a view of the index for extracting all of its text. With Runs it takes 4 bytes
// a symbol until free is called, and decodes each run once instead of once for each of its rows.
func (x *Index) Flatten(ctx context.Context) (flat *Index, free func(), err error) {
	if !x.Encoding.movesRuns || x.SamplePeriod() == 0 || x.StoresText() {
		return x, func() {}, nil
	}
	table, err := raw.Alloc[uint32](x.Rows)
	if err != nil {
		return nil, nil, err
	}
	const taskRows = 1 << 16
	err = work.Share(ctx, (x.Rows+taskRows-1)/taskRows, func(task int) error {
		var next, together [1]uint32
		for row, end := max(x.Parts, task*taskRows), min(x.Rows, (task+1)*taskRows); row < end; {
			next[0] = uint32(row)
			x.mover.Move(next[:], together[:])
			for stop := min(end, row+max(1, int(together[0]))); row < stop; row++ {
				table[row] = next[0]
				next[0]++
			}
		}
		return nil
	})
	if err != nil {
		raw.Free(table)
		return nil, nil, err
	}
	view := *x
	view.mover = flatPsi(table)
	return &view, func() { raw.Free(table) }, nil
}
