// Package lists groups numbers by a key, in two arrays and without an allocation for each key.
package lists

// Lists holds a list of numbers for each key, end to end.
type Lists struct{ starts, values []int32 }

// New takes pairs of a key, from 0 to below keys, and a value. Each list keeps the order of its pairs.
func New(keys int, pairs [][2]int32) Lists {
	// This is a counting sort. Filling a list moves its start on to where the next one's belongs.
	l := Lists{make([]int32, keys+2), make([]int32, len(pairs))}
	for _, pair := range pairs {
		l.starts[pair[0]+2]++
	}
	for key := range keys {
		l.starts[key+2] += l.starts[key+1]
	}
	for _, pair := range pairs {
		l.values[l.starts[pair[0]+1]] = pair[1]
		l.starts[pair[0]+1]++
	}
	return l
}

// Of returns the list of a key.
func (l Lists) Of(key int) []int32 { return l.values[l.starts[key]:l.starts[key+1]] }
