package csa

import (
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Where a text repeats, its BWT has few runs, and the positions at their borders are enough to locate every row. This
// is the r-index (Gagie, Navarro and Prezza, 2020), thinned as in the sr-index (Cobas, Gagie and Navarro, 2021).
//
// Let phi(p) be the position of the row above that of position p. Take the text abcabc, with $ for its separator:
//
//	row       0  1     2        3    4       5   6
//	suffix    $  abc$  abcabc$  bc$  bcabc$  c$  cabc$
//	position  6  3     0        4    1       5   2
//	BWT       c  c     $        a    a       b   b
//
// Rows 5 and 6 lie in one run, as both follow a b. So the rows of the positions one earlier, 4 and 1, are neighbours
// too, and likewise those of 3 and 0. That makes phi(0) = 3, phi(1) = 4 and phi(2) = 5: along a *stretch* of the text,
// phi adds the same amount. A new stretch begins only at a position whose row starts a run. One search among the
// stretches thus takes us from a row's position to that of the row above, and a *chain* of those locates a range.
//
// Around each edit lie many short stretches, which few occurrences fall into. So only the longest are kept: an eighth
// of all, and any of s positions. A chain that meets a gap finds the row above in another way: it walks to the right
// through the text, until it meets a *mark*, a row whose position is stored. Phi maps a stretch to one that is followed
// by a run's end, so such an end comes within s steps. The ends are marked, but for those that have a marked one soon
// after them, so a walk takes under 3s steps.
//
// A chain also needs a start. Every mark inside a range is one, so a long range has many, whose cache misses overlap.
// The rows below the last mark start from a walk too. That is short, since the last row of a pattern's range reaches a
// run's end within the pattern's length. For any other range the walk gives up, and the chain starts at the next mark
// below the range. Every 4,096th row is marked to keep that near.
//
// It takes about 7 bytes for each kept stretch and 5 for each mark. A row costs two cache misses.
type borders struct {
	period int // half of s
	// stretches maps a first position to phi of it, above the low bits of the last. They are cut where buckets end.
	stretches sparseMap
	marks     sparseMap // from rows to positions
}

const markedRows = 1 << 12

func openBorders(s section.Set, rows int) *borders {
	b := &borders{stretches: openSparseMap(s.Sub("stretches"), rows), marks: openSparseMap(s.Sub("marks"), rows)}
	s.Params(&b.period)
	s.Require(0 < b.period && b.period <= rows, "params")
	return b
}

// phi returns the position of the row above that of a position, unless its stretch was dropped. It takes the record
// that the stretches have for the position.
func (b *borders) phi(position uint32, record int) (above uint32, isKnown bool) {
	shift := b.stretches.shift % 32
	lows := 1<<shift - 1
	low, first, last := int(position)&lows, record&lows, record>>shift&lows
	return uint32(record>>shift>>shift + low - first), record >= 0 && low <= last
}

// markAt returns a row's position, if it is marked. It takes the record that the marks have for the row.
func (b *borders) markAt(row uint32, record int) (position uint32, isMarked bool) {
	m := &b.marks
	return uint32(m.valueOf(record)), record >= 0 && m.lowOf(record) == m.lowOf(int(row))
}

// marksBefore returns how many rows before one are marked.
func (b *borders) marksBefore(row uint32) (count int) {
	if row > 0 {
		_, count = b.marks.find(row - 1)
	}
	return count
}

// mark returns the row and the position of the first mark at or below a row, given its number.
func (b *borders) mark(number int, from uint32) (row, position uint32) {
	row = b.marks.keyOf(number, from)
	failIf(row < from || row-from >= markedRows)
	return row, uint32(b.marks.valueOf(b.marks.records.Get(number)))
}
