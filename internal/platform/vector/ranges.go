package vector

import "math/bits"

// LeastPadding is how many bytes Least may read past the end of a stretch.
const LeastPadding = 2 * width

// Least stores in least[i] the least of values[starts[i]:ends[i]]. No stretch may be empty, and LeastPadding more
// values must follow each.
func Least(values []byte, starts, ends, least []int32) {
	done := 0
	if hasAVX2 && len(least) > 0 {
		_, _ = starts[len(least)-1], ends[len(least)-1]
		done = leastAVX2(values, &starts[0], &ends[0], &least[0], len(least))
	}
	leastFrom(values, starts, ends, least, done)
}

func leastFrom(values []byte, starts, ends, least []int32, i int) {
	for ; i < len(least); i++ {
		lowest := int32(255)
		for _, value := range values[starts[i]:ends[i]] {
			lowest = min(lowest, int32(value))
		}
		least[i] = lowest
	}
}

// Within sets bit i%64 of masks[i/64] if values[i] is at most width above least, modulo 2^64. There must be 64 values
// for each mask.
func Within(values []uint64, least, width uint64, masks []uint64) {
	if hasAVX2 && len(masks) > 0 {
		_ = values[64*len(masks)-1]
		withinAVX2(&values[0], &masks[0], len(masks), least, width)
		return
	}
	within(values, least, width, masks)
}

func within(values []uint64, least, width uint64, masks []uint64) {
	for i := range masks {
		var outside uint64
		for k := 63; k >= 0; k-- {
			_, above := bits.Sub64(width, values[64*i+k]-least, 0)
			outside += outside + above
		}
		masks[i] = ^outside
	}
}
