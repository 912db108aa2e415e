package csa

import (
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// savePsi stores the directory by which a kernel.Inverse finds its blocks.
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

func openPsi(s section.Set, runs *kernel.RunTables) *kernel.Inverse {
	return kernel.NewInverse(runs, kernel.OpenTable(s.Sub("psi"), int(runs.Rows)))
}
