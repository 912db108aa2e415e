package vector

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCountAtLeast(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 11))
	number := func() uint32 { return rng.Uint32N(2)*(1<<31-4) + rng.Uint32N(4) }
	for range 2000 {
		values, least, want := make([]uint32, rng.IntN(50)), number(), 0
		for i := range values {
			if values[i] = number(); values[i] >= least {
				want++
			}
		}
		if got, twin := CountAtLeast(values, least), countAtLeast(values, least); got != want || twin != want {
			t.Fatalf("%v has %d from %d on, not %d or %d", values, want, least, got, twin)
		}
	}
}

func TestLacking(t *testing.T) {
	rng := rand.New(rand.NewPCG(12, 12))
	for range 2000 {
		records, some := make([]uint64, rng.IntN(200)), uint64(1)<<rng.IntN(64)|uint64(rng.IntN(4))
		want := make([]uint64, (len(records)+63)/64)
		for i := range records {
			if records[i] = rng.Uint64(); records[i]&some == 0 {
				want[i/64] |= 1 << (i % 64)
			}
		}
		got, twin := slices.Repeat([]uint64{7}, len(want)), slices.Repeat([]uint64{7}, len(want))
		Lacking(records, some, got)
		lacking(records, some, twin)
		if !slices.Equal(got, want) || !slices.Equal(twin, want) {
			t.Fatalf("%x is lacked by %x, not by %x or %x", some, want, got, twin)
		}
	}
}

func TestValley(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 13))
	var v Valley
	for round := range 3000 {
		count, kinds := round%(MostInValley+1)>>(3*rng.IntN(2)), uint32(1)<<rng.IntN(32)
		records, uppers, lowers := make([]uint64, count), make([]uint32, count), make([]int32, count)
		for i := range records {
			uppers[i], lowers[i] = rng.Uint32N(kinds), rng.Int32()
			records[i] = uint64(uppers[i])<<32 | uint64(lowers[i])
		}
		want, wantMarks := []int32{}, make([]uint64, (count+63)/64)
		for i, upper := range uppers {
			if upper == slices.Min(uppers[:i+1]) || upper == slices.Min(uppers[i:]) {
				want = append(want, int32(i))
				wantMarks[i/64] |= 1 << (i % 64)
			}
		}
		got := make([]int32, count)
		if places := v.Find(records, got); !slices.Equal(places, want) || !slices.Equal(got, lowers) {
			t.Fatalf("the valley of %v is %v, not %v, or its lower halves differ", uppers, want, places)
		}
		twin, marks := make([]int32, count), slices.Repeat([]uint64{7}, len(wantMarks))
		valley(records, twin, marks)
		if !slices.Equal(marks, wantMarks) || !slices.Equal(twin, lowers) {
			t.Fatalf("the valley of %v is %x, not %x, or its lower halves differ", uppers, wantMarks, marks)
		}
	}
}
