package literals

import (
	"bytes"
	"hash/maphash"
	"math/bits"

	"github.com/docfreq/docfreq/internal/platform/raw"
)

// A Table numbers distinct strings, and shares their memory. Once it is filled, it is safe for concurrent use.
type Table struct {
	Strings [][]byte
	seed    maphash.Seed
	slots   []uint64 // half a hash, and below it the string's number plus 1
}

// NewTable returns a table for up to count strings.
func NewTable(count int) *Table {
	return &Table{make([][]byte, 0, count), maphash.MakeSeed(), raw.NewTable[uint64](2 << bits.Len(uint(count)))}
}

// find returns a string's slot, which is empty if the table lacks it.
func (t *Table) find(text []byte) (slot *uint64, check uint64) {
	hash := maphash.Bytes(t.seed, text)
	for at := hash; ; at++ {
		slot = &t.slots[at&uint64(len(t.slots)-1)]
		if *slot == 0 || *slot>>32 == hash>>32 && bytes.Equal(t.Strings[uint32(*slot)-1], text) {
			return slot, hash >> 32 << 32
		}
	}
}

// Add returns a string's number, and gives it the next one if it is new.
func (t *Table) Add(text []byte) int {
	slot, check := t.find(text)
	if *slot == 0 {
		t.Strings = append(t.Strings, text)
		*slot = check | uint64(len(t.Strings))
	}
	return int(uint32(*slot)) - 1
}

// Number returns a string's number, or -1.
func (t *Table) Number(text []byte) int {
	slot, _ := t.find(text)
	return int(uint32(*slot)) - 1
}
