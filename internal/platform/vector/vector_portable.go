//go:build !amd64 || purego

package vector

const hasAVX2 = false

// Without assembly, these take no step and leave everything to their twins.

func indexPair(_, _ *byte, _ int, _, _ byte) int { return 0 }

func wordsAVX2(_ *byte, n int, _ *byte, _ int) (written, read int) { return n, 0 }

func squeezeAVX2(_ *byte, n int, _ *byte, _ int) (written, read int) { return n, 0 }

func commonPrefixesAVX2(_ *byte, _ int, _, _ *int32, _ int, _ byte) int { return 0 }

func pivotKeysAVX2([]byte, []uint64, int, int) int { return 0 }

func neighbourLCPsAVX2([]byte, []uint64, int, *byte) int { return 0 }

func sortFewAVX2([]uint64) {}

func placesAVX2(*byte, *uint64, int, byte) {}

func leastAVX2(_ []byte, _, _, _ *int32, _ int) int { return 0 }

func withinAVX2(_, _ *uint64, _ int, _, _ uint64) {}

func findAVX2(*Buckets, *Search, int, uint32, uint32) {}

func partsAVX2(_ *partBlock, _, _ int, _, _ *uint32, _ int) bool { return false }

func countAtLeastAVX2([]uint32, uint32) int { return 0 }

func lackingAVX2(_, _ *uint64, _ int, _ uint64) {}

func valleyAVX2([]uint64, *int32, *uint32, *uint64) {}
