package suffix

import "math"

// minima finds the least of any stretch of values. Each level has the least of every 16 values of the one below, so
// it takes a fifteenth of their space, and a query reads at most 32 values a level.
type minima struct{ levels [][]int32 }

const minimaFan = 16

func newMinima(values []int32) minima {
	m := minima{[][]int32{values}}
	for len(values) > 2*minimaFan {
		above := make([]int32, len(values)/minimaFan)
		inPieces(len(above), func(lo, hi int) {
			for i := lo; i < hi; i++ {
				above[i] = leastOf(math.MaxInt32, values[i*minimaFan:][:minimaFan])
			}
		})
		m.levels, values = append(m.levels, above), above
	}
	return m
}

// least returns the least of the values [lo, hi), which must not be empty.
func (m *minima) least(lo, hi int) int32 {
	least, level := m.levels[0][lo], 0
	for ; hi-lo > 2*minimaFan; level++ {
		first, end := (lo+minimaFan-1)/minimaFan, hi/minimaFan
		least = leastOf(least, m.levels[level][lo:first*minimaFan])
		least = leastOf(least, m.levels[level][end*minimaFan:hi])
		lo, hi = first, end
	}
	return leastOf(least, m.levels[level][lo:hi])
}

func leastOf[T int32 | Row](least T, values []T) T {
	for _, value := range values {
		least = min(least, value)
	}
	return least
}
