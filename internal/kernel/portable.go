//go:build !amd64 || purego

package kernel

const useAssembly = false

// Without assembly, the twins are one.

func advanceAVX2(lanes []Lane, patterns *[Lanes][]byte, matches *[Lanes]Match) int {
	return len(advance(lanes, patterns, matches))
}

func (t *RunTables) stepAVX2(lanes []Lane, s *Scratch) { t.step(lanes, s) }

func (t *QuadTables) stepAVX2(lanes []Lane, s *Scratch) { t.step(lanes, s) }
