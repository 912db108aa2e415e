package vector

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// mostlyEqual returns a text that ends in 0, and records of some of its positions.
func mostlyEqual(rng *rand.Rand) (text []byte, records []uint64) {
	text = append(bytes.Repeat([]byte{0x80}, rng.IntN(400)), 0)
	for range rng.IntN(8) {
		text[rng.IntN(len(text))] &= byte(rng.IntN(256))
		text[rng.IntN(len(text))/2] |= byte(rng.IntN(256)) * byte(min(1, len(text)-1))
	}
	for range 1 + rng.IntN(12) {
		records = append(records, rng.Uint64N(uint64(len(text))))
	}
	return text, records
}

func TestPivotKeysKeepTheOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for range 5000 {
		text, records := mostlyEqual(rng)
		pivot := int(records[0])
		PivotKeys(text, records, 0, pivot)
		for _, a := range records {
			suffix := text[uint32(a):]
			if twin := pivotKey(suffix, text[pivot:]); twin != uint32(a>>32) {
				t.Fatalf("%q, pivot %d: %x, but its twin has the key %x", text, pivot, a, twin)
			}
			for _, b := range records {
				if a>>32 < b>>32 && bytes.Compare(suffix, text[uint32(b):]) >= 0 {
					t.Fatalf("%q, pivot %d: %x is not less than %x", text, pivot, a, b)
				}
			}
		}
	}
}

func TestNeighbourLCPs(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for range 5000 {
		text, records := mostlyEqual(rng)
		records[rng.IntN(len(records))] |= (HasLCP + 777) << 32
		first := rng.IntN(len(text))
		got, before := slices.Clone(records), make([]byte, len(records))
		NeighbourLCPs(text, got, first, before)
		for i, above := 0, first; i < len(records); i++ {
			position, lcp := int(uint32(records[i])), 0
			for text[position+lcp] != 0 && text[position+lcp] == text[above+lcp] {
				lcp++
			}
			if records[i]>>32 != 0 {
				lcp = 777
			}
			want, wantBefore := uint64(lcp)<<32|uint64(position), text[(position+len(text)-1)%len(text)]
			twin, twinBefore := neighbourLCP(text, records[i], above)
			if got[i] != want || twin != want || before[i] != wantBefore || twinBefore != wantBefore {
				t.Fatalf("%q: %d after %d gives %x or %x, not %x", text, position, above, got[i], twin, want)
			}
			above = position
		}
	}
}

func TestSortFew(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	for count := range FewRecords + 1 {
		records := make([]uint64, count+1)
		for i := range records {
			records[i] = rng.Uint64N(8)<<60 | uint64(i)
		}
		want := append(slices.Sorted(slices.Values(records[:count])), records[count])
		SortFew(records[:count])
		if !slices.Equal(records, want) {
			t.Fatalf("got %x, want %x", records, want)
		}
	}
}
