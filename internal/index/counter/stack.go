package counter

import (
	"slices"
)

// A stack holds numbers in about a byte each. Popping a copy leaves the original whole.
type stack []byte

// push writes the high groups first, so that pop meets the marker of each on its way down.
func (s *stack) push(value uint64) {
	if value < 0x80 {
		*s = append(*s, byte(value))
	} else {
		s.pushLong(value)
	}
}

func (s *stack) pushLong(value uint64) {
	s.push(value >> 7)
	*s = append(*s, byte(value)|0x80)
}

func (s *stack) pop() (value uint64) {
	data := *s
	for i, shift := len(data)-1, uint(0); ; i, shift = i-1, shift+7 {
		value |= uint64(data[i]&0x7f) << (shift % 64)
		if data[i] < 0x80 {
			*s = data[:i]
			return value
		}
	}
}

// reserve makes room for a few numbers. It doubles, where append would copy a large stack many times.
func (s *stack) reserve() {
	const few = 16
	if cap(*s)-len(*s) < few {
		*s = slices.Grow(*s, len(*s)+few)
	}
}
