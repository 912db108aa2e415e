//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// GODEBUG=cpu.avx2=off turns this off.
var useAssembly = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

//go:noescape
func advanceAVX2(lanes []Lane, patterns *[Lanes][]byte, matches *[Lanes]Match) int

// seekAVX2 finds the block of each pending lane's Lo (side 0) or Hi (side 4, its offset in a
// Lane), and sorts the probes by the block's kind, so that no decoder branches on it.
//
//go:noescape
func seekAVX2(t *RunTables, lanes *Lane, s *Scratch, pending, side int) (runs, bitmaps int)

// The decoders store LF of the probed side, and of Hi where the block shows it. They add the
// other lanes to the pending ones, and return the new number of those.
//
//go:noescape
func decodeRunsAVX2(t *RunTables, lanes *Lane, s *Scratch, probes, side, pending int) int

//go:noescape
func decodeBitmapsAVX2(t *RunTables, lanes *Lane, s *Scratch, probes, side, pending int) int

// descendAVX2 takes the pending lanes down one level, and returns how many go deeper.
//
//go:noescape
func descendAVX2(t *QuadTables, lanes *Lane, s *Scratch, pending int) int

func (t *RunTables) stepAVX2(lanes []Lane, s *Scratch) {
	pending := len(s.everyLane(len(lanes)))
	for side := 0; side <= 4 && pending > 0; side += 4 {
		runs, bitmaps := seekAVX2(t, &lanes[0], s, pending, side)
		pending = 0
		if runs > 0 {
			pending = decodeRunsAVX2(t, &lanes[0], s, runs, side, pending)
		}
		if bitmaps > 0 {
			pending = decodeBitmapsAVX2(t, &lanes[0], s, bitmaps, side, pending)
		}
	}
}

func (t *QuadTables) stepAVX2(lanes []Lane, s *Scratch) {
	for pending := len(s.everyLane(len(lanes))); pending > 0; {
		pending = descendAVX2(t, &lanes[0], s, pending)
	}
}

// fieldOnes has a one at each multiple of a width.
var fieldOnes = func() (ones [32]uint64) {
	for width := 1; width < len(ones); width++ {
		for bit := 0; bit < 64; bit += width {
			ones[width] |= 1 << bit
		}
	}
	return ones
}()

// bitmapBelow masks, in a bitmap block, the positions before each offset: a window of 64
// bytes into the row for offset%8 has offset/8 full bytes and then a partial one.
var bitmapBelow = func() (rows [8][128]byte) {
	for partial := range rows {
		for i := range 64 {
			rows[partial][i] = 0xff
		}
		rows[partial][64] = 1<<partial - 1
	}
	return rows
}()
