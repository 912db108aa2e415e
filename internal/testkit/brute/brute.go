// Package brute answers queries by scanning, and makes the collections that tests hold every
// structure to.
package brute

import (
	"bytes"
	"iter"
	"math/rand/v2"
	"slices"
)

// Offsets returns where pattern starts in text, overlaps included.
func Offsets(text, pattern []byte) (offsets []int) {
	for at := 0; ; at++ {
		next := bytes.Index(text[at:], pattern)
		if next < 0 {
			return offsets
		}
		at += next
		offsets = append(offsets, at)
	}
}

// Count returns the documents that hold pattern, and its occurrences.
func Count(documents [][]byte, pattern []byte) (holders, occurrences int) {
	for _, document := range documents {
		found := len(Offsets(document, pattern))
		holders += min(found, 1)
		occurrences += found
	}
	return holders, occurrences
}

// Strings yields every string over an alphabet, from the empty one up to a length.
func Strings(alphabet string, most int) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for queue := [][]byte{{}}; len(queue) > 0 && yield(queue[0]); queue = queue[1:] {
			for i := 0; i < len(alphabet) && len(queue[0]) < most; i++ {
				queue = append(queue, append(slices.Clone(queue[0]), alphabet[i]))
			}
		}
	}
}

// Tiny yields every collection over an alphabet with up to size symbols, where each border
// between two documents counts as one.
func Tiny(alphabet string, size int) iter.Seq[[][]byte] {
	return func(yield func([][]byte) bool) {
		for text := range Strings(alphabet+"|", size) {
			if !yield(bytes.Split(text, []byte("|"))) {
				return
			}
		}
	}
}

// Random returns a collection of about size bytes. The seed decides its kind: the alphabet,
// the number of documents, and whether they are unrelated, versions of one another, or
// repetitive each in itself.
func Random(seed uint64, size int) [][]byte {
	rng := rand.New(rand.NewPCG(seed, 1))
	alphabet := rng.Perm(256)[:[]int{1, 2, 4, 5, 20, 90, 256}[seed%7]]
	skew := 1 + rng.IntN(3)
	letter := func() byte {
		pick := len(alphabet)
		for range skew {
			pick = min(pick, rng.IntN(len(alphabet)))
		}
		return byte(alphabet[pick])
	}
	documents := make([][]byte, []int{1, 3, 17, size/8 + 1}[seed/7%4])
	mutation := []float64{0.002, 0.03, 0.3}[rng.IntN(3)]
	for i := range documents {
		var model []byte
		if i > 0 && seed%3 == 1 {
			model = documents[rng.IntN(i)]
		}
		text := make([]byte, rng.IntN(2*size/len(documents)+1))
		period := 1 + rng.IntN(60)
		for k := range text {
			text[k] = letter()
			switch {
			case rng.Float64() < mutation:
			case k < len(model):
				text[k] = model[k]
			case seed%3 == 2 && k >= period:
				text[k] = text[k-period]
			}
		}
		documents[i] = text
	}
	return documents
}

// Patterns returns pieces of the documents, some with a byte changed and some that run on
// into the next document.
func Patterns(seed uint64, documents [][]byte, count int) (patterns [][]byte) {
	rng := rand.New(rand.NewPCG(seed, 2))
	text := append(bytes.Join(documents, nil), 'x')
	for range count {
		start := rng.IntN(len(text))
		pattern := slices.Clone(text[start:min(len(text), start+1+rng.IntN(1<<rng.IntN(8)))])
		if rng.IntN(8) == 0 {
			pattern[rng.IntN(len(pattern))] = byte(rng.IntN(256))
		}
		patterns = append(patterns, pattern)
	}
	return patterns
}

// Substrings returns each distinct substring of the documents once.
func Substrings(documents [][]byte) (all [][]byte) {
	seen := map[string]bool{}
	for _, document := range documents {
		for lo := range document {
			for hi := lo + 1; hi <= len(document); hi++ {
				if !seen[string(document[lo:hi])] {
					seen[string(document[lo:hi])] = true
					all = append(all, document[lo:hi])
				}
			}
		}
	}
	return all
}
