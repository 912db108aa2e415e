package leak

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/query/literals"
)

// The weights that tame a template also erase an item that is little else, as generated ones are. So under the rule
// lies a floor that no weight overrides: a whole copy is a leak. Items and documents are squeezed, which takes out
// case and white space alone, and the rest is a search for many strings.

// WholeBytes is the least text that makes a whole copy, where a run of white space counts as one byte.
const WholeBytes = 40

// A whole is the squeezed text that a document must hold to be a whole copy of a view.
type whole struct {
	view int
	// The first piece is the question. Any others may lie anywhere outside of it, in any order.
	pieces [][]byte
}

// wholes are those of all views. They are safe for concurrent use.
type wholes struct {
	list     []whole
	byAnchor [][]int // the wholes that each string of the finder is a piece of
	finder   *literals.Many
}

func spacedLength(texts ...[]byte) (length int) {
	for _, text := range texts {
		words := 0
		for word := range bytes.FieldsSeq(text) {
			length += len(word)
			words++
		}
		length += max(0, words-1)
	}
	return length
}

// wholeTexts returns each list of texts that makes a whole copy of a view.
func (v *view) wholeTexts() (lists [][][]byte) {
	question := v.FullQuestion()
	if !v.isAmbiguous && spacedLength(question) >= WholeBytes {
		return [][][]byte{{question}}
	}
	rests := [][][]byte{v.rest()}
	// Beside choices, an answer is mostly the letter or the number of one, which any document has.
	const longestLabel = len("(A)")
	if len(v.Choices) > 0 && spacedLength(v.Answers...) > longestLabel {
		rests = append(rests, v.Answers)
	}
	for _, rest := range rests {
		if texts := append([][]byte{question}, rest...); spacedLength(texts...) >= WholeBytes {
			lists = append(lists, texts)
		}
	}
	return lists
}

func newWholes(views []view, folded fold.Settings) *wholes {
	all, squeezer, folder := new(wholes), fold.NewSqueezer(), fold.NewFolder(folded)
	for number := range views {
		for _, texts := range views[number].wholeTexts() {
			one := whole{view: number}
			for _, text := range texts {
				if folded != 0 {
					text = folder.Append(nil, text)
				}
				one.pieces = append(one.pieces, squeezer.Append(nil, text))
			}
			if len(one.mainPiece()) > 0 {
				all.list = append(all.list, one)
			}
		}
	}
	anchors := literals.NewTable(len(all.list))
	for i, anchor := range anchorsOf(all.list) {
		number := anchors.Add(anchor)
		if number == len(all.byAnchor) {
			all.byAnchor = append(all.byAnchor, nil)
		}
		all.byAnchor[number] = append(all.byAnchor[number], i)
	}
	all.finder = literals.NewManyInProse(anchors)
	return all
}

// anchorsOf returns what is searched for in place of each whole. One end of its main piece is enough, and keeps the
// search small. But where both ends belong to a template, a document with that would have to be tried for every item.
func anchorsOf(list []whole) (anchors [][]byte) {
	const endBytes, mostSharers = 48, 4
	endsOf := func(piece []byte) [][]byte {
		size := min(len(piece), endBytes)
		return [][]byte{piece[len(piece)-size:], piece[:size]}
	}
	sharers := map[uint64]int{}
	for i := range list {
		for _, end := range endsOf(list[i].mainPiece()) {
			sharers[hashWord(end)]++
		}
	}
	for i := range list {
		anchor := list[i].mainPiece()
		ends := endsOf(anchor)
		if k := slices.IndexFunc(ends, func(end []byte) bool { return sharers[hashWord(end)] <= mostSharers }); k >= 0 {
			anchor = ends[k]
		}
		anchors = append(anchors, anchor)
	}
	return anchors
}

// mainPiece returns the one that tells the most. A long choice is better than a longer question, which many items may
// share.
func (w *whole) mainPiece() []byte {
	const longEnough = 32
	byLength := func(a, b []byte) int { return cmp.Compare(len(a), len(b)) }
	if len(w.pieces) > 1 {
		if choice := slices.MaxFunc(w.pieces[1:], byLength); len(choice) >= longEnough {
			return choice
		}
	}
	return slices.MaxFunc(w.pieces, byLength)
}

// A stretch is the bytes [start, end) of a squeezed text.
type stretch struct{ start, end int }

// find passes use each whole that a squeezed text may hold, with the copies of its question, and then the place of
// each other piece.
func (all *wholes) find(text []byte, use func(w *whole, questions, others []stretch)) {
	var found map[int]bool
	all.finder.Each(text, func(anchor, _ int) {
		if found == nil {
			found = map[int]bool{}
		}
		found[anchor] = true
	})
	for anchor := range found {
		for _, i := range all.byAnchor[anchor] {
			w := &all.list[i]
			if len(w.pieces) == 1 {
				use(w, copiesOf(w.pieces[0], text), nil)
			} else if question, others, isThere := w.findPieces(text); isThere {
				use(w, []stretch{question}, others)
			}
		}
	}
}

// copiesOf returns those that do not overlap, from the left. Copies that touch are joined, but for the first.
func copiesOf(piece, text []byte) (copies []stretch) {
	for from := 0; ; {
		at := bytes.Index(text[from:], piece)
		if at < 0 || len(copies) == mostCopies {
			return copies
		}
		from += at + len(piece)
		if at == 0 && len(copies) > 1 {
			copies[len(copies)-1].end = from
		} else {
			copies = append(copies, stretch{from - len(piece), from})
		}
	}
}

func (s stretch) overlaps(other stretch) bool { return s.start < other.end && other.start < s.end }

// findPieces takes the first copy of the question outside of which all other pieces lie.
func (w *whole) findPieces(text []byte) (question stretch, others []stretch, isThere bool) {
	if slices.ContainsFunc(w.pieces, func(piece []byte) bool { return !bytes.Contains(text, piece) }) {
		return question, nil, false
	}
	// A piece fails only if all its copies overlap the question's. So a few copies of that settle it.
	for from := 0; from <= len(text); from = question.start + 1 {
		at := bytes.Index(text[from:], w.pieces[0])
		if at < 0 {
			break
		}
		question = stretch{from + at, from + at + len(w.pieces[0])}
		if others = placesBeside(text, question, w.pieces[1:]); others != nil {
			return question, others, true
		}
	}
	return question, nil, false
}

// placesBeside returns where each piece lies nearest after a stretch, or else before it. It is nil if one is missing.
func placesBeside(text []byte, s stretch, pieces [][]byte) (places []stretch) {
	for _, piece := range pieces {
		at := bytes.Index(text[s.end:], piece)
		if at >= 0 {
			at += s.end
		} else if at = bytes.LastIndex(text[:s.start], piece); at < 0 {
			return nil
		}
		places = append(places, stretch{at, at + len(piece)})
	}
	return places
}
