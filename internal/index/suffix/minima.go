package suffix

import "slices"

// minima finds the least of any stretch of values. Each level has the least of every 16 values of the one below, so
// it takes a fifteenth of their space, and a query reads at most 32 values a level.
type minima[T int32 | Row] struct{ levels [][]T }

const minimaFan = 16

// build takes new values, and reuses the memory of those before.
func (m *minima[T]) build(values []T) {
	old := m.levels
	m.levels = [][]T{values}
	for level := 1; len(values) > 2*minimaFan; level++ {
		var above []T
		if level < len(old) {
			above = old[level][:0]
		}
		size := len(values) / minimaFan
		above = slices.Grow(above, size)[:size]
		inPieces(size, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				above[i] = leastOf(values[i*minimaFan], values[i*minimaFan:][:minimaFan])
			}
		})
		m.levels, values = append(m.levels, above), above
	}
}

// least returns the least of the values [lo, hi), which must not be empty.
func (m *minima[T]) least(lo, hi int) T {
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
