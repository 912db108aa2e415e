package csa

import (
	"runtime"

	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// psi inverts LF. The blocks are in the order of the rows that LF gives them, so a second
// directory over those rows finds the block to select in.
type psi struct {
	runs   *kernel.RunTables
	byRows kernel.Table
}

func savePsi(s section.Set, blocks []kernel.Line, rows int) {
	for len(blocks) > 1 && blocks[len(blocks)-1].Head() == 0 { // the padding
		blocks = blocks[:len(blocks)-1]
	}
	keys := make([]uint32, len(blocks))
	for i := range blocks {
		keys[i] = 2 * blocks[i].Head() // Doubling drops CountsZeros.
	}
	kernel.SaveTable(s.Sub("psi"), keys, rows)
}

func openPsi(s section.Set, runs *kernel.RunTables) *psi {
	return &psi{runs, kernel.OpenTable(s.Sub("psi"), int(runs.Rows))}
}

func (p *psi) Move(rows, together []uint32) {
	blocks := together[:len(rows)]
	p.byRows.FindAll(rows, blocks)
	raw.Prefetch(p.runs.Keys, blocks, 0)
	raw.Prefetch(p.runs.Blocks, blocks, 0)
	var heads [walkers]uint32
	for i, block := range blocks { // This short loop overlaps the loads from the outer caches.
		heads[i%walkers] = p.runs.Blocks[block].Head()
	}
	runtime.KeepAlive(&heads)
	for i, block := range blocks {
		offset, ones := p.runs.Select(block, rows[i])
		rows[i], together[i] = p.runs.Keys[block]/2+offset, ones
	}
}
