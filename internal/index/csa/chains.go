package csa

import (
	"slices"
	"sync"

	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A chain locates the rows from its own up to top, one after another. Those from end on only lead to the wanted ones.
type chain struct {
	row, top, end uint32
	position      uint32
	slots         uint32 // what to add to a row for its place among the results, modulo 2^32
	// While the position is not known, a walk from the row has reached another after some steps.
	reached, steps uint32
	// A chain that starts with a walk gives up after some steps, and then starts at a mark below.
	patience, markRow uint32
}

// chains is the work of one call of LocateInOrder. Each chain either knows its position, or walks to find it.
type chains struct {
	*Index
	known, walking []chain
	found          []uint32
	rows, aside    [walkers]uint32
	stretches      [walkers]int
	search         vector.Search
}

var chainsPool = sync.Pool{New: func() any { return new(chains) }}

// A step of a walk takes about as long as phi does for this many rows.
const rowsPerStep = 3

// One search must hold all chains.
const _ uint = vector.MostKeys - walkers

// LocateInOrder fills positions with those of some rows, where the index LocatesByPhi. The more ranges there are, the
// more cache misses overlap.
func (x *Index) LocateInOrder(ranges []Range, positions []uint32) {
	x.willLocate(len(positions))
	c := chainsPool.Get().(*chains)
	defer func() {
		c.Index, c.found = nil, nil
		chainsPool.Put(c)
	}()
	c.Index, c.known, c.walking, c.found = x, c.known[:0], c.walking[:0], positions
	done := uint32(0)
	for _, r := range ranges {
		failIf(r.Lo > r.Hi || int(r.Hi) > x.Rows)
		slots := done - r.Lo
		done += r.Hi - r.Lo
		for mark := x.borders.marksBefore(r.Lo); r.Lo < r.Hi; mark++ {
			row, position := x.borders.mark(mark, r.Lo)
			c.start(chain{row: row, top: r.Lo, end: r.Hi, position: position, slots: slots})
			r.Lo = row + 1
			c.runUntil(walkers)
		}
	}
	c.runUntil(1)
}

// RowsByPhi are worth locating at once. Fewer have too few chains, as one may be 4,096 rows long, and a step of a few
// takes as long as one of a few dozen.
const RowsByPhi = 1 << 18

// locateByPhi is Locate.
func (x *Index) locateByPhi(ranges []Range, use func(positions []uint32) bool) {
	var positions []uint32
	for piece := range Pieces(ranges, RowsByPhi) {
		rows := RowsIn(piece)
		positions = slices.Grow(positions[:0], rows)[:rows]
		x.LocateInOrder(piece, positions)
		if !use(positions) {
			return
		}
	}
}

// start adds a chain from a mark, which may lie below its range.
func (c *chains) start(own chain) {
	if own.row < own.end+4*rowsPerStep {
		c.known = append(c.known, own)
		return
	}
	own.patience, own.markRow = (own.row-own.end)/rowsPerStep, own.row
	own.row, own.reached = own.end-1, own.end-1
	c.walking = append(c.walking, own)
}

// runUntil works until fewer than some chains are left. It takes the larger group each time, as that overlaps the most
// cache misses.
func (c *chains) runUntil(fewer int) {
	for len(c.known)+len(c.walking) >= fewer {
		c.expect(walkers, len(c.known)+len(c.walking))
		switch {
		case len(c.known) < len(c.walking):
			c.walk()
		case len(c.known) == 1:
			c.climbAlone()
		default:
			c.climb()
		}
	}
}

// climb takes each chain that knows its position up by one row.
func (c *chains) climb() {
	known, stretches := c.known, &c.borders.stretches
	for i := range known {
		c.search.Keys[uint(i)%walkers] = known[i].position
	}
	stretches.buckets.Find(&c.search, len(known))
	for i := range known { // A short loop overlaps the reads that still miss the cache.
		c.stretches[uint(i)%walkers] = stretches.recordAt(c.search.Places[uint(i)%walkers])
	}
	c.rise()
}

// climbAlone spares a lone chain the search for many keys.
func (c *chains) climbAlone() {
	for len(c.known) > 0 {
		c.stretches[0], _ = c.borders.stretches.find(c.known[0].position)
		c.rise()
	}
}

// rise notes the position of each chain that knows it, and moves the chain up, given its stretch. A chain leaves them
// when it has ended, or must walk.
func (c *chains) rise() {
	known, found, borders, rows := c.known, c.found, c.borders, uint32(c.Rows)
	for i := len(known) - 1; i >= 0; i-- {
		own := &known[i]
		row, position := own.row, own.position
		failIf(position >= rows)
		if row < own.end {
			found[own.slots+row] = position
		}
		above, isKnown := borders.phi(position, c.stretches[uint(i)%walkers])
		own.row, own.position = row-1, above
		if row != own.top {
			if isKnown {
				continue
			}
			own.reached, own.steps, own.patience = own.row, 0, 0
			c.walking = append(c.walking, *own)
		}
		*own, known = known[len(known)-1], known[:len(known)-1]
	}
	c.known = known
}

// walk takes each chain that does not know its position one step to the right.
func (c *chains) walk() {
	rows, together := c.rows[:len(c.walking)], c.aside[:len(c.walking)]
	for i := range c.walking {
		rows[i] = c.walking[i].reached
	}
	c.mover.Move(rows, together)
	// Only the end of a run can be marked for a walk, or a separator.
	isWorthALook := func(i int) bool { return together[i] <= 1 || int(rows[i]) < c.Parts }
	looks := 0
	for i, row := range rows {
		c.search.Keys[looks%walkers] = row
		looks += work.Bit(isWorthALook(i))
	}
	c.borders.marks.buckets.Find(&c.search, looks)
	for i := len(rows) - 1; i >= 0; i-- {
		own := &c.walking[i]
		own.reached = rows[i]
		own.steps++
		position, isMarked := uint32(0), false
		if isWorthALook(i) {
			looks--
			position, isMarked = c.borders.markAt(own.reached, c.borders.marks.recordAt(c.search.Places[looks%walkers]))
		}
		switch {
		case isMarked:
			own.position = position - own.steps
		case own.steps == own.patience:
			own.row = own.markRow // The chain still has that mark's position.
		default:
			failIf(own.patience == 0 && int(own.steps) >= 3*spacingOf(c.borders.period))
			continue
		}
		c.known = append(c.known, *own)
		last := len(c.walking) - 1
		c.walking[i] = c.walking[last]
		c.walking = c.walking[:last]
	}
}
