// Package radix sorts numbers by some of their bits, in linear time.
package radix

const digitBits, digits, mostPasses = 11, 1 << 11, 3

// Sort orders numbers by their bits from the lowest of some through up to 33, and keeps equal ones in their order. The
// bits above those must be alike in all. Spare must be as long. It pays from about a thousand numbers on.
func Sort[T ~uint32 | ~uint64](numbers, spare []T, lowest, bits int) {
	// One pass counts the numbers with each value of each digit. Their sums are where those go.
	var next [mostPasses][digits]uint32
	for _, number := range numbers {
		key := uint64(number) >> (uint(lowest) % 64)
		next[0][key%digits]++
		next[1][key>>digitBits%digits]++
		next[2][key>>(2*digitBits)%digits]++
	}
	var sums [mostPasses]uint32
	for digit := range digits {
		next[0][digit], sums[0] = sums[0], sums[0]+next[0][digit]
		next[1][digit], sums[1] = sums[1], sums[1]+next[1][digit]
		next[2][digit], sums[2] = sums[2], sums[2]+next[2][digit]
	}
	passes := (bits + digitBits - 1) / digitBits
	from, to := numbers, spare[:len(numbers)]
	if passes%2 == 1 { // The last pass must end in numbers.
		copy(to, from)
		from, to = to, from
	}
	for pass := range passes {
		places, shift := &next[pass], uint(lowest+pass*digitBits)%64
		for _, number := range from {
			place := &places[uint64(number)>>shift%digits]
			to[*place] = number
			*place++
		}
		from, to = to, from
	}
}
