package suffix

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/work"
)

// A keyFunc returns a stretch's key for a round. Keys are compared round by round, and the later ones are asked for
// only where the earlier are equal. Stretches with equal keys must agree on isLast.
type keyFunc func(x *stretch, round int32) (key uint64, isLast bool)

// equalsPrevious is no stretch's key. It is left as the order of those whose keys all equal the previous one's.
const equalsPrevious = math.MaxUint64

// sortByKeys sorts stretches on all cores. It is a quicksort with three parts (Bentley and Sedgewick, 1997): the part
// with equal keys goes on to the next round, so the text is read once for each key, and not for each comparison.
func sortByKeys(list []stretch, key keyFunc) {
	inPieces(len(list), func(lo, hi int) { setKeys(list[lo:hi], key, 0) })
	tasks := []keyedList{{list, 0}}
	for range bits.Len(uint(work.Workers(len(list)/leastPiece)-1)) * 3 {
		parts := make([]keyedList, 3*len(tasks))
		_ = work.Each(len(tasks), func(_, i int) error {
			parts[3*i], parts[3*i+1], parts[3*i+2] = tasks[i].split(key)
			return nil
		})
		tasks = slices.DeleteFunc(parts, func(part keyedList) bool { return len(part.list) < 2 })
	}
	_ = work.Each(len(tasks), func(_, i int) error {
		tasks[i].sort(key)
		return nil
	})
}

// A keyedList is some stretches whose keys before a round are equal. Their field order holds that round's key.
type keyedList struct {
	list  []stretch
	round int32
}

func setKeys(list []stretch, key keyFunc, round int32) {
	for i := range list {
		list[i].order, _ = key(&list[i], round)
	}
}

// sort loops on the largest part, which keeps the recursion shallow.
func (k keyedList) sort(key keyFunc) {
	for len(k.list) > 1 {
		less, equal, greater := k.split(key)
		k = equal
		for _, part := range [2]keyedList{less, greater} {
			if len(part.list) > len(k.list) {
				k, part = part, k
			}
			part.sort(key)
		}
	}
}

// split orders a list of two or more around a random pivot, so that no text can make it slow. It leaves equal empty if
// those stretches have no more keys.
func (k keyedList) split(key keyFunc) (less, equal, greater keyedList) {
	list := k.list
	a, b, c := list[rand.IntN(len(list))].order, list[0].order, list[len(list)-1].order
	if len(list) > 32 {
		b, c = list[rand.IntN(len(list))].order, list[rand.IntN(len(list))].order
	}
	pivot := max(min(a, b), min(max(a, b), c))
	below := moveForward(list, pivot, 0)
	same := list[below:][:moveForward(list[below:], pivot, 1)]
	less = keyedList{list[:below], k.round}
	greater = keyedList{list[below+len(same):], k.round}
	if len(same) == 1 {
		return less, equal, greater
	}
	if _, isLast := key(&same[0], k.round); isLast {
		for i := range same[1:] {
			same[i+1].order = equalsPrevious
		}
		return less, equal, greater
	}
	setKeys(same, key, k.round+1)
	return less, keyedList{same, k.round + 1}, greater
}

// moveForward moves the stretches with keys below pivot + orEqual to the front, and counts them. It swaps every
// one, which costs less than a branch that goes either way.
func moveForward(list []stretch, pivot, orEqual uint64) (count int) {
	for i := range list {
		_, below := bits.Sub64(list[i].order, pivot, orEqual)
		list[i], list[count] = list[count], list[i]
		count += int(below)
	}
	return count
}
