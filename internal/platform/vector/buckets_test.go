package vector

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// randomBuckets returns some, and the key of each record. Most buckets are small or empty, and a few are large.
func randomBuckets(rng *rand.Rand) (b Buckets, keys []uint32) {
	b.Shift = rng.Uint32N(16)
	b.Width = max(1, b.Shift+rng.Uint32N(47))
	for bucket := range 1 + rng.Uint32N(20) {
		b.Firsts = append(b.Firsts, uint32(len(keys)))
		for range rng.IntN(1 << rng.IntN(10)) {
			keys = append(keys, bucket<<b.Shift|rng.Uint32N(1<<b.Shift))
		}
		slices.Sort(keys)
		keys = slices.Compact(keys)
	}
	b.Firsts = append(b.Firsts, uint32(len(keys)))
	b.Records = make([]byte, (len(keys)*int(b.Width)/64+2)*8)
	for place, key := range keys {
		record := rng.Uint64()<<b.Shift | uint64(key&(1<<b.Shift-1))
		for bit := range int(b.Width) {
			at := place*int(b.Width) + bit
			b.Records[at/8] |= byte(record>>bit&1) << (at % 8)
		}
	}
	return b, keys
}

func TestBucketsFindTheLastKey(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	var s Search // What an earlier search has left in it must not matter.
	for range 1000 {
		b, keys := randomBuckets(rng)
		want := make([]uint32, rng.IntN(MostKeys+1))
		for i := range want {
			key := rng.Uint32N(uint32(len(b.Firsts)-1) << b.Shift)
			if len(keys) > 0 && i%2 == 0 {
				key = keys[rng.IntN(len(keys))]
			}
			s.Keys[i], want[i] = key, NoRecord
			if after, _ := slices.BinarySearch(keys, key+1); after > 0 && keys[after-1]>>b.Shift == key>>b.Shift {
				want[i] = uint32(after - 1)
			}
		}
		for _, find := range []func(*Search, int){b.Find, b.findPortably} {
			clear(s.Places[:])
			find(&s, len(want))
			if got := s.Places[:len(want)]; !slices.Equal(got, want) {
				t.Fatalf("%d bits, %d of them low: the keys are at %v, not %v", b.Width, b.Shift, want, got)
			}
		}
	}
}

// Go checks the portable twin's bounds. The assembly must stay inside by itself, and come to an end.
func TestDamagedBucketsSpareTheOthers(t *testing.T) {
	if !hasAVX2 {
		t.Log("there is no assembly to test")
		return
	}
	rng := rand.New(rand.NewPCG(9, 9))
	for range 300 {
		b, _ := randomBuckets(rng)
		var sound, damaged Search
		b.Find(&sound, MostKeys)
		for i := 2; i < len(b.Firsts); i++ {
			b.Firsts[i] = rng.Uint32()
		}
		for i := 1; i < MostKeys; i++ {
			damaged.Keys[i] = rng.Uint32() >> rng.IntN(32)
		}
		b.Find(&damaged, MostKeys)
		if damaged.Places[0] != sound.Places[0] {
			t.Fatalf("the first key has moved from %d to %d", sound.Places[0], damaged.Places[0])
		}
	}
}
