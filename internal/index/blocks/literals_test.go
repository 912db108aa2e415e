package blocks

import (
	"bytes"
	"math/rand/v2"
	"os/exec"
	"testing"

	"github.com/klauspost/compress/huff0"
)

func TestDNATakesTwoBitsABase(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	coder := new(huff0.Scratch)
	for _, size := range []int{1, 11, 12, 100, 1023, 1024, 20000, 1 << smallShift} {
		block := make([]byte, size)
		for i := range block {
			block[i] = "ACGT"[rng.IntN(4)]
		}
		frame := smallerFrame(block, quickPacker().EncodeAll(block, nil), coder)
		got, err := unpacker().DecodeAll(frame, make([]byte, 0, size))
		if err != nil || !bytes.Equal(got, block) || len(frame) > size/4+64 {
			t.Fatalf("%d bases take %d bytes, and unpack to %d (%v)", size, len(frame), len(got), err)
		}
		if reference := exec.Command("zstd", "-d"); reference.Err == nil {
			reference.Stdin = bytes.NewReader(frame)
			if got, err := reference.Output(); err != nil || !bytes.Equal(got, block) {
				t.Fatalf("zstd unpacks %d bases to %d (%v)", size, len(got), err)
			}
		}
	}
}
