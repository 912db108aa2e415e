//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// GODEBUG=cpu.avx2=off turns this off.
var useAssembly = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

//go:noescape
func advanceAVX2(lanes []Lane, patterns *[Lanes][]byte, matches *[Lanes]Match) int

// The stages of a run step each take a part of the pending lanes, and look at their Lo (side 0)
// or their Hi (side 4, its offset in a Lane).

// aimAVX2 finds the lines of keys, and asks for them.
//
//go:noescape
func aimAVX2(t *RunTables, lanes *Lane, s *Scratch, from, to, side int)

// seekAVX2 finds the blocks, and asks for them. It sorts the probes by kind, so that no decoder
// branches on it, and returns where those of run blocks end.
//
//go:noescape
func seekAVX2(t *RunTables, lanes *Lane, s *Scratch, from, to, side int) (runs int)

// The decoders store LF of the probed side, and of Hi where the block shows it. They add the
// other lanes to the next pass's pending ones, and return the new number of those.
//
//go:noescape
func decodeRunsAVX2(t *RunTables, lanes *Lane, s *Scratch, from, to, side, pending int) int

//go:noescape
func decodeBitmapsAVX2(t *RunTables, lanes *Lane, s *Scratch, from, to, side, pending int) int

// descendAVX2 takes the pending lanes down one level, and returns how many go deeper.
//
//go:noescape
func descendAVX2(t *QuadTables, lanes *Lane, s *Scratch, pending int) int

const (
	// tile is the number of lanes that pass through a stage together. Each stage runs a tile
	// ahead of the next, so that memory is busy with one tile while another is decoded.
	tile = 32
	// prefetchDistance is how many lanes ahead descendAVX2 asks for its lines.
	prefetchDistance = 48
)

func (t *RunTables) stepAVX2(lanes []Lane, s *Scratch) {
	count := len(s.everyLane(len(lanes)))
	for side := 0; side <= 4 && count > 0; side += 4 {
		first, pending, runs, nextRuns := &lanes[0], 0, 0, 0
		for at := -2 * tile; at < count; at, runs = at+tile, nextRuns {
			if from := at + 2*tile; from < count {
				aimAVX2(t, first, s, from, min(from+tile, count), side)
			}
			if from := at + tile; from >= 0 && from < count {
				nextRuns = seekAVX2(t, first, s, from, min(from+tile, count), side)
			}
			if at >= 0 && at < runs {
				pending = decodeRunsAVX2(t, first, s, at, runs, side, pending)
			}
			if end := min(at+tile, count); at >= 0 && runs < end {
				pending = decodeBitmapsAVX2(t, first, s, runs, end, side, pending)
			}
		}
		s.Lines, count = s.Lines+2*count, pending
	}
}

func (t *QuadTables) stepAVX2(lanes []Lane, s *Scratch) {
	for pending := len(s.everyLane(len(lanes))); pending > 0; {
		s.Lines += 2 * pending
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
