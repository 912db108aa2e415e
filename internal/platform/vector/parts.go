package vector

// A PartBlock tells which part of a text each position of one block lies in.
type PartBlock struct {
	Part int32     // at its start; negative if more parts end in the block than Ends can hold
	Ends [2]uint16 // the last offsets of the parts that end in it, or else the greatest number
}

// Parts stores the part of each position, given blocks of up to 2^16 positions. For a block whose Part is negative it
// stores that, and then it reports that some are crowded.
func Parts(blocks []PartBlock, shift int, positions, parts []int32) (areCrowded bool) {
	done, parts := 0, parts[:len(positions)]
	if hasAVX2 && len(positions) >= 8 {
		done = len(positions) &^ 7
		areCrowded = partsAVX2(&blocks[0], len(blocks)-1, shift, &positions[0], &parts[0], done)
	}
	return partsOf(blocks, uint(shift)%32, positions[done:], parts[done:]) || areCrowded
}

func partsOf(blocks []PartBlock, shift uint, positions, parts []int32) (areCrowded bool) {
	lows, signs := int32(1)<<shift-1, int32(0)
	for i, position := range positions {
		b, offset := blocks[position>>shift], position&lows
		passed := -((int32(b.Ends[0])-offset)>>31 + (int32(b.Ends[1])-offset)>>31)
		parts[i] = b.Part + passed&^(b.Part>>31)
		signs |= b.Part
	}
	return signs < 0
}
