package columnar

// A categorical column lists its values in a dictionary, whose order is part of the data. A copy keeps that order, and
// the values that no row ever had. But a value that only dropped rows had must go, and that is known only once all
// rows have been seen. So the groups of such a table wait for its end. Ordered categories, such as low, mid and high,
// are a scale and not the rows' own data, so they all stay.

// categories says of each value that some row has whether a kept row has it.
type categories map[string]bool

func (c categories) note(value []byte, isKept bool) {
	if wasKept, isKnown := c[string(value)]; !isKnown || isKept && !wasKept {
		c[string(value)] = isKept
	}
}

func (c categories) isGone(value []byte) bool {
	isKept, isKnown := c[string(value)]
	return isKnown && !isKept
}
