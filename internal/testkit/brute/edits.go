package brute

import "unicode/utf8"

// distances returns the edit distance from a pattern to each start of a text.
func (f Finder) distances(pattern, text []byte) []int {
	row, next := make([]int, len(text)+1), make([]int, len(text)+1)
	for i := range row {
		row[i] = i
	}
	for p, want := range pattern {
		next[0] = p + 1
		for i, got := range text {
			next[i+1] = min(row[i]+1, row[i+1]+1, next[i]+1)
			if f.agree(want, got) {
				next[i+1] = min(next[i+1], row[i])
			}
		}
		row, next = next, row
	}
	return row
}

// bestByEnd tries every stretch of a text. Of equally good ones it keeps that closest to the pattern in length.
func (f Finder) bestByEnd(pattern, text []byte) map[int][3]int {
	best := map[int][3]int{}
	rank := func(m [3]int) int { return 100*m[2] + max(m[1]-m[0]-len(pattern), len(pattern)-m[1]+m[0]) }
	for start := range text {
		for length, cost := range f.distances(pattern, text[start:min(len(text), start+len(pattern)+f.Edits)]) {
			own := [3]int{start, start + length, cost}
			if cost > f.Edits || f.WholeWords && !isWhole(text, own) {
				continue
			}
			if other, taken := best[own[1]]; !taken || rank(own) <= rank(other) {
				best[own[1]] = own
			}
		}
	}
	return best
}

func (f Finder) byEdits(pattern []byte) func([]byte) [][3]int {
	return func(text []byte) (found [][3]int) {
		best := f.bestByEnd(pattern, text)
		for end := range len(text) + 1 {
			own, matches := best[end]
			if _, goesOn := best[end-1]; matches && !goesOn {
				found = append(found, own)
			} else if matches && own[2] <= found[len(found)-1][2] {
				found[len(found)-1] = own
			}
		}
		return found
	}
}

func isWhole(text []byte, m [3]int) bool {
	before, _ := utf8.DecodeLastRune(text[:m[0]])
	after, _ := utf8.DecodeRune(text[m[1]:])
	return !inWord(before) && !inWord(after)
}
