package suffix

// An image is where LF takes one run of the BWT: rows [lo, hi), and the LCP at the run's two
// edges. Runs of one row cannot hold a node, so their edges are left at 0.
type image struct {
	lo, hi              uint32
	lcpBefore, lcpAfter int32
}

// imageWalk yields the images of one byte's runs. They tile the rows that start with that byte.
type imageWalk struct {
	sorted *Sorted
	runs   Runs
	row    uint32
	batch  [block / 2]image
	ready  []image
}

func (w *imageWalk) reset(s *Sorted, b byte) {
	w.sorted = s
	w.runs = s.Runs(b)
	w.row = uint32(s.Starts[b])
	w.ready = nil
}

func (w *imageWalk) next() image {
	if len(w.ready) == 0 {
		w.refill()
	}
	first := w.ready[0]
	w.ready = w.ready[1:]
	return first
}

func (w *imageWalk) refill() {
	var rows, positions, above, lcps, documents [block]int32
	var slots [block]uint8
	sa, edges := w.sorted.SA, 0
	w.ready = w.batch[:0]
	for i := range w.batch {
		lo, hi := w.runs.Next()
		if lo == hi {
			break
		}
		w.ready = append(w.ready, image{lo: w.row, hi: w.row + uint32(hi-lo)})
		w.row += uint32(hi - lo)
		if hi-lo == 1 {
			continue
		}
		for side, row := range [2]int{lo, hi} {
			if row > 0 && row < len(sa) {
				rows[edges] = int32(row)
				slots[edges] = uint8(2*i + side)
				edges++
			}
		}
	}
	for k, row := range rows[:edges] {
		positions[k], above[k] = sa[row], sa[row-1]
	}
	w.sorted.resolve(positions[:edges], above[:], lcps[:], documents[:])
	for k, slot := range slots[:edges] {
		if slot%2 == 0 {
			w.batch[slot/2].lcpBefore = lcps[k]
		} else {
			w.batch[slot/2].lcpAfter = lcps[k]
		}
	}
}
