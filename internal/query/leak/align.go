package leak

import (
	"slices"
)

// An alignment is the best match of a question with some words of a document.
type alignment struct {
	score, weight float32 // Weight is that of the words that match.
	start, end    int32   // in the document's words
}

// The costs are in the weight of the question's mean word. They keep an alignment from gathering common words that lie
// far apart, and are low enough that it goes on over an edit or an inserted line.
const changeCost, insertCost = 0.35, 0.2

// align is the local alignment of Smith and Waterman, over words. It looks only where word i of the question faces a
// word from i+lo to i+hi of the text, and keeps one row: a cell carries all that is wanted of its best path.
func align(question *phrase, text []word, lo, hi int, row []alignment) (best alignment) {
	mean := question.weight / float32(len(question.words))
	change, insert := changeCost*mean, insertCost*mean
	clear(row)
	for i, wanted := range question.words {
		weight, first := question.weights[i], max(0, i+lo)
		if first >= len(text) {
			break
		}
		// Row j+1 is for the paths that end at word j of the text.
		diagonal, left := row[first], alignment{}
		for j := first; j < min(len(text), i+hi+1); j++ {
			cell := diagonal
			if text[j] == wanted {
				if cell.weight == 0 {
					cell.start = int32(j)
				}
				cell.score, cell.weight, cell.end = cell.score+weight, cell.weight+weight, int32(j+1)
			} else {
				cell.score -= change
			}
			above := row[j+1]
			diagonal = above
			if above.score-change > cell.score {
				cell = above
				cell.score -= change
			}
			if left.score-insert > cell.score {
				cell = left
				cell.score -= insert
			}
			if cell.score <= 0 {
				cell = alignment{}
			}
			row[j+1], left = cell, cell
			if cell.score > best.score {
				best = cell
			}
		}
	}
	return best
}

// A pair is two words in a row. A word alone has 0 as its second.
type pair [2]word

// findAnswers returns the weight of the answers' words that some text has, in any order of the answers, and the
// words that they span. A word counts beside one of its own neighbours, so that common words alone count for nothing.
func findAnswers(answers []phrase, text []word, places map[pair]int) (weight float32, start, end int) {
	clear(places)
	for j, one := range slices.Backward(text) {
		places[pair{one}] = j
		if j+1 < len(text) {
			places[pair{one, text[j+1]}] = j
		}
	}
	start = len(text)
	for _, answer := range answers {
		for i, one := range answer.words {
			at, found := places[pair{one}]
			if len(answer.words) > 1 {
				found = false
			}
			if i > 0 {
				at, found = places[pair{answer.words[i-1], one}]
				at++
			}
			if !found && i+1 < len(answer.words) {
				at, found = places[pair{one, answer.words[i+1]}]
			}
			if found {
				weight, start, end = weight+answer.weights[i], min(start, at), max(end, at+1)
			}
		}
	}
	return weight, start, end
}
