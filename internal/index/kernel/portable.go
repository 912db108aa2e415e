//go:build !amd64 || purego

package kernel

const best = portable

// Without assembly, the twins are one.

func (b *Batch) advanceOn(_ path, count int, patterns *[Lanes][]byte, matches *[Lanes]Match, _ *Scratch) int {
	return b.advance(count, patterns, matches)
}

func (t *RunTables) passOn(_ path, r *Ranges, count int, s *Scratch, wide *Column) int {
	return t.pass(r, count, s, wide)
}

func (t *RunTables) aimOn(_ path, r *Ranges, s *Scratch, from, to int) { t.aim(r, s, from, to) }

func (t *RunTables) seekOn(_ path, r *Ranges, s *Scratch, from, to int) { t.seek(r, s, from, to) }

func (t *QuadTables) descendOn(_ path, r *Ranges, count int, s *Scratch) int {
	return t.descend(r, count, s)
}

func (b *runBlock) selectRowOn(_ path, row uint32) (offset, ones uint32) { return b.selectRow(row) }
