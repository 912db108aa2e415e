//go:build !purego

package kernel

//go:noescape
func advanceAVX2(b *Batch, count int, patterns *[Lanes][]byte, matches *[Lanes]Match) int

// siftAVX512 is Advance but for the next bytes, and moves the lanes that have ended to ended.
//
//go:noescape
func siftAVX512(b, ended *Batch, count int) (live int)

func (b *Batch) advanceOn(p path, count int, patterns *[Lanes][]byte, matches *[Lanes]Match, s *Scratch) int {
	switch p {
	case portable:
		return b.advance(count, patterns, matches)
	case avx2NoPDEP, avx2:
		return advanceAVX2(b, count, patterns, matches)
	}
	ended := &s.other
	live := siftAVX512(b, ended, count)
	for i, slot := range ended.Slot[:count-live] {
		match := &matches[slot%Lanes]
		match.Lo, match.Hi, match.Shrunk = ended.Lo[i], ended.Hi[i], ended.Shrunk[i]
	}
	for i, slot := range b.Slot[:live] {
		b.Symbol[i] = uint32(patterns[slot%Lanes][b.Left[i]])
	}
	return live
}

// aimAVX2 finds the lines of keys for some lanes, and asks for them.
//
//go:noescape
func aimAVX2(t *RunTables, r *Ranges, s *Scratch, from, to int)

// seekAVX2 and seekAVX512 find the blocks for some lanes, and ask for them.
//
//go:noescape
func seekAVX2(t *RunTables, r *Ranges, s *Scratch, from, to int)

//go:noescape
func seekAVX512(t *RunTables, r *Ranges, s *Scratch, from, to int)

// findRunsAVX2 finds the run of each lane's Lo, for the AVX2 decoders.
//
//go:noescape
func findRunsAVX2(t *RunTables, r *Ranges, s *Scratch, from, to int)

// The decoders map Lo, and Hi where the block shows it. They add the other lanes to those that
// are listed in wide, and return the new number. Those for runs leave the lanes in bitmaps, and
// list them for decodeBitmapsAVX2.
//
//go:noescape
func decodeRunsAVX512(t *RunTables, r *Ranges, s *Scratch, from, to int, wide *Column, listed int) (nowListed,
	bitmaps int)

//go:noescape
func decodeRunsAVX2(t *RunTables, r *Ranges, s *Scratch, from, to int, wide *Column, listed int) (nowListed,
	bitmaps int)

// decodeFewRunsAVX2 takes one lane at a time, which answers a lone pattern sooner.
//
//go:noescape
func decodeFewRunsAVX2(t *RunTables, r *Ranges, s *Scratch, from, to int, wide *Column, listed int) (nowListed,
	bitmaps int)

//go:noescape
func decodeBitmapsAVX2(t *RunTables, r *Ranges, s *Scratch, count int, wide *Column, listed int) int

func (t *RunTables) aimOn(p path, r *Ranges, s *Scratch, from, to int) {
	if p == portable {
		t.aim(r, s, from, to)
	} else {
		aimAVX2(t, r, s, from, to)
	}
}

func (t *RunTables) seekOn(p path, r *Ranges, s *Scratch, from, to int) {
	switch p {
	case portable:
		t.seek(r, s, from, to)
	case avx512:
		seekAVX512(t, r, s, from, to)
	default:
		seekAVX2(t, r, s, from, to)
	}
}

// Processors with AVX-512 overlap more misses, so their tiles are larger.
const avx512Tile = 64

// The frames of decodeRunsAVX2 and decodeRunsAVX512 have room for this many.
const _, _ uint = 16 - tile, 64 - avx512Tile

func (t *RunTables) passOn(p path, r *Ranges, count int, s *Scratch, wide *Column) (listed int) {
	if p == portable {
		return t.pass(r, count, s, wide)
	}
	clear(s.blocks[count:][:vectorLanes]) // The last vector's spare lanes read a block too.
	size := tile
	if p == avx512 {
		size = avx512Tile
	}
	for at := -2 * size; at < count; at += size {
		if from := at + 2*size; from < count {
			aimAVX2(t, r, s, from, min(from+size, count))
		}
		if from := at + size; from >= 0 && from < count {
			t.seekOn(p, r, s, from, min(from+size, count))
		}
		if at < 0 {
			continue
		}
		end, bitmaps := min(at+size, count), 0
		switch p {
		case avx2NoPDEP:
			listed = t.decode(r, s, at, end, wide, listed)
		case avx512:
			listed, bitmaps = decodeRunsAVX512(t, r, s, at, end, wide, listed)
		default:
			findRunsAVX2(t, r, s, at, end)
			if end-at < vectorLanes {
				listed, bitmaps = decodeFewRunsAVX2(t, r, s, at, end, wide, listed)
			} else {
				listed, bitmaps = decodeRunsAVX2(t, r, s, at, end, wide, listed)
			}
		}
		if bitmaps > 0 {
			listed = decodeBitmapsAVX2(t, r, s, bitmaps, wide, listed)
		}
	}
	return listed
}

//go:noescape
func selectInRunsAVX2(b *runBlock, row uint32) (offset, ones uint32)

func (b *runBlock) selectRowOn(p path, row uint32) (offset, ones uint32) {
	if p == portable || p == avx2NoPDEP {
		return b.selectRow(row)
	}
	return selectInRunsAVX2(b, row)
}

// descendAVX2 asks for the lines of each lane some lanes ahead.
//
//go:noescape
func descendAVX2(t *QuadTables, r *Ranges, s *Scratch, count, ahead int) int

func (t *QuadTables) descendOn(p path, r *Ranges, count int, s *Scratch) int {
	if p == portable {
		return t.descend(r, count, s)
	}
	if p == avx512 {
		return descendAVX2(t, r, s, count, 3*avx512Tile/2)
	}
	return descendAVX2(t, r, s, count, 2*tile)
}

// fieldOnes has a one at each multiple of a width, as far as one unaligned load reaches.
var fieldOnes = func() (ones [32]uint64) {
	for width := 1; width < len(ones); width++ {
		for bit := 0; bit <= 56; bit += width {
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
