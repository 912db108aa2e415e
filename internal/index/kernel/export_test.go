package kernel

// Twins are the kernels of one path.
type Twins struct{ path path }

// AllTwins returns those that this processor can run, the portable ones first.
func AllTwins() (all []Twins) {
	for p := range best + 1 {
		all = append(all, Twins{p})
	}
	return all
}

func (k Twins) RunStep(t *RunTables) func(*Ranges, int, *Scratch) {
	return func(r *Ranges, count int, s *Scratch) { t.step(k.path, r, count, s) }
}

func (k Twins) QuadStep(t *QuadTables) func(*Ranges, int, *Scratch) {
	return func(r *Ranges, count int, s *Scratch) { t.step(k.path, r, count, s) }
}

func (k Twins) Advance(b *Batch, count int, patterns *[Lanes][]byte, matches *[Lanes]Match) int {
	return b.advanceOn(k.path, count, patterns, matches, new(Scratch))
}

func (k Twins) Move(v *Inverse, rows, together []uint32) { v.move(k.path, rows, together) }
