package csa

// A step of a walk takes about this many nanoseconds: beside others whose cache misses overlap, and alone.
const stepCost, loneStepCost = 25, 80

// StoresText reports whether the index has its text in blocks.
func (x *Index) StoresText() bool { return x.blocks != nil }

// ReadAllCost returns the steps of a walk that take as long as extracting all of the text.
func (x *Index) ReadAllCost() int {
	if x.blocks == nil {
		return x.Rows
	}
	return x.blocks.Cost() / stepCost
}

// readStored fills the pieces that are quicker to read from the blocks, and returns the others. It judges together
// the neighbours that start in one block.
func (x *Index) readStored(pieces []Piece) (rest []Piece) {
	reader := x.blocks.Reader()
	defer reader.Release()
	if x.anchors == nil {
		for _, piece := range pieces {
			reader.Read(piece.Out, piece.From)
		}
		return nil
	}
	perStep := stepCost
	if len(pieces) == 1 {
		perStep = loneStepCost
	}
	for len(pieces) > 0 {
		first := pieces[0].From
		count, steps := 1, len(pieces[0].Out)
		for ; count < len(pieces) && first <= pieces[count].From &&
			pieces[count].From < reader.BlockEnd(first); count++ {
			steps += len(pieces[count].Out)
		}
		steps += count * x.anchors.period / 2
		if reader.Beats(first, steps*perStep) {
			for _, piece := range pieces[:count] {
				reader.Read(piece.Out, piece.From)
			}
		} else {
			rest = append(rest, pieces[:count]...)
		}
		pieces = pieces[count:]
	}
	return rest
}
