package blocks

import (
	"encoding/binary"
	"slices"

	"github.com/klauspost/compress/huff0"
	"github.com/klauspost/compress/zstd"
)

// smallerFrame returns a copy of a block's frame, or one with the block in a Huffman code alone if that is smaller. In
// DNA, the packer takes short matches that cost more than their letters. The layout is that of RFC 8878, section 3.1.1.
func smallerFrame(block, frame []byte, coder *huff0.Scratch) []byte {
	const checksumBytes, headerBytes = 4, 3 + 5 + 1
	var header zstd.Header
	// No code has under 2 bits a letter for DNA, so text that packs below that is not worth the try.
	if len(block) > 1<<smallShift || 4*len(frame) < len(block) || header.Decode(frame) != nil {
		return slices.Clone(frame)
	}
	coder.Reuse = huff0.ReusePolicyNone
	coded, _, err := huff0.Compress4X(block, coder)
	if err != nil || header.HeaderSize+headerBytes+len(coded)+checksumBytes >= len(frame) {
		return slices.Clone(frame)
	}
	const lastCompressedBlock, fourCodedStreams = 1 | 2<<1, 2 | 3<<2
	blockHeader := binary.LittleEndian.AppendUint32(nil, uint32(lastCompressedBlock|(5+len(coded)+1)<<3))[:3]
	literalsHeader := binary.LittleEndian.AppendUint64(nil, uint64(fourCodedStreams|len(block)<<4|len(coded)<<22))[:5]
	noSequences := []byte{0}
	return slices.Concat(frame[:header.HeaderSize], blockHeader, literalsHeader, coded, noSequences,
		frame[len(frame)-checksumBytes:])
}
