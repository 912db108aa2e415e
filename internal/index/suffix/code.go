package suffix

// A prefixCode gives each byte a string of bits, shorter for the commoner ones, in the order of the bytes. The codes
// of a suffix's first bytes, end to end, are its key:
//
//	byte  A   C   G   N    T
//	code  00  01  10  110  111      GATTACA has the key 10 00 111 111 00 01 00 ...
//
// A smaller suffix never has a greater key, and each bit of a key splits the suffixes about in half, whatever the
// alphabet. An entry has the code in its highest bits, and the code's length in its lowest six.
type prefixCode [256]uint64

// keyBytes is the most bytes that a key depends on, as each has at least a bit.
const keyBytes = 64

func newPrefixCode(text []byte) *prefixCode {
	var held []byte
	weights := []int{0} // summed
	for b, count := range countBytes(text) {
		if count > 0 {
			// The least weight keeps the codes of rare bytes short enough to leave room for others in a key.
			held, weights = append(held, byte(b)), append(weights, weights[len(held)]+int(count)+len(text)>>12+1)
		}
	}
	code := new(prefixCode)
	code.assign(held, weights, 0, 0)
	return code
}

// assign gives codes with a common start to some bytes, by cutting them where the weights on both sides are closest.
func (c *prefixCode) assign(held []byte, weights []int, start, length uint64) {
	if len(held) == 1 {
		c[held[0]] = start | max(length, 1)
		return
	}
	cut, both := 1, weights[0]+weights[len(held)]
	for cut < len(held)-1 && weights[cut]+weights[cut+1] < both {
		cut++
	}
	c.assign(held[:cut], weights[:cut+1], start, length+1)
	c.assign(held[cut:], weights[cut:], start|1<<(63-length), length+1)
}

// prepend returns the key of a suffix from that of the next one. Its lowest six bits mean nothing.
func (c *prefixCode) prepend(b byte, key uint64) uint64 { return c[b] | key>>(c[b]%64) }

func (c *prefixCode) key(suffix []byte) (key uint64) {
	for i := min(len(suffix), keyBytes) - 1; i >= 0; i-- {
		key = c.prepend(suffix[i], key)
	}
	return key
}

// prependAll stores the key of each suffix that starts in a text, given that of the one after. It returns the first.
func (c *prefixCode) prependAll(text []byte, key uint64, keys []uint64) uint64 {
	_ = c[0]
	i := len(text)
	for ; i >= 4; i -= 4 {
		t, k := (*[4]byte)(text[i-4:i]), (*[4]uint64)(keys[i-4:i])
		k3 := c.prepend(t[3], key)
		k2 := c.prepend(t[2], k3)
		k1 := c.prepend(t[1], k2)
		key = c.prepend(t[0], k1)
		k[0], k[1], k[2], k[3] = key, k1, k2, k3
	}
	for ; i > 0; i-- {
		key = c.prepend(text[i-1], key)
		keys[i-1] = key
	}
	return key
}
