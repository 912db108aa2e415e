//go:build !purego

package vector

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasPOPCNT

// indexPair returns the first place where both bytes stand, or that after its last whole vector.
//
//go:noescape
func indexPair(firsts, seconds *byte, end int, first, second byte) int

// wordsAVX2 is Words up to the first byte that is not ASCII, or the last whole vector.
//
//go:noescape
func wordsAVX2(out *byte, n int, text *byte, length int) (written, read int)

// squeezeAVX2 is Squeeze up to the first byte that stops it, or the last whole vector.
//
//go:noescape
func squeezeAVX2(out *byte, n int, text *byte, length int) (written, read int)

// commonPrefixesAVX2 returns how many pairs it finished before one came within a vector of the text's end.
//
//go:noescape
func commonPrefixesAVX2(text *byte, size int, starts, lengths *int32, count int, stop byte) int

// These two return how many records they finished before one came near an end of the text.

//go:noescape
func pivotKeysAVX2(text []byte, records []uint64, depth, pivot int) int

//go:noescape
func neighbourLCPsAVX2(text []byte, records []uint64, above int, before *byte) int

//go:noescape
func sortFewAVX2(records []uint64)

//go:noescape
func placesAVX2(text *byte, masks *uint64, words int, b byte)

// leastAVX2 returns how many stretches it finished before one was empty or lacked its padding.
//
//go:noescape
func leastAVX2(values []byte, starts, ends, least *int32, count int) int

//go:noescape
func withinAVX2(values, masks *uint64, words int, least, width uint64)

// findAVX2 is Buckets.Find. It reads no bucket and no record past the last ones that it is given.
//
//go:noescape
func findAVX2(b *Buckets, s *Search, count int, lastBucket, lastPlace uint32)

// partsAVX2 is PartTable.lookUp for whole vectors. It reports whether any of their blocks is crowded.
//
//go:noescape
func partsAVX2(blocks *partBlock, lastBlock, shift int, positions, parts *uint32, count int) (areCrowded bool)

// These three need at least one whole vector, or word of masks.

//go:noescape
func countAtLeastAVX2(values []uint32, least uint32) int

//go:noescape
func lackingAVX2(records, masks *uint64, words int, some uint64)

//go:noescape
func valleyAVX2(records []uint64, lowers *int32, uppers *uint32, marks *uint64)

// keptBytes has, for each mask of eight bytes to keep, the shuffle that packs them to the front.
var keptBytes = func() (shuffles [256][8]byte) {
	for mask := range shuffles {
		kept := shuffles[mask][:0]
		for i := range byte(8) {
			if mask>>i&1 == 1 {
				kept = append(kept, i)
			}
		}
	}
	return shuffles
}()
