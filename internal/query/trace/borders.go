package trace

import (
	"bytes"
	"context"
	"unicode"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/snippet"
	"github.com/docfreq/docfreq/internal/query"
)

// The search goes by bytes, so a stretch may end inside a character, or on an index of words inside a word. Showing
// all of that character would claim text that no document has. So each stretch shrinks to whole ones, and is counted
// again. None is lost that way, as every stretch of whole characters lies within one of bytes.

// A Placed stretch has its Start and End in the text as it was given. Those with the same First have the same Folded.
type Placed struct {
	Stretch
	Folded []byte // what asking for that piece of the text looks for
}

// Place shrinks the stretches of a folded text to whole characters or words of the given one. It drops those that are
// then shorter than least, or lie within another.
func Place(ctx context.Context, x *index.Index, text, folded []byte, found []Stretch, least int) ([]Placed, error) {
	p := placer{settings: x.Fold, folder: fold.NewFolder(x.Fold), text: text, folded: folded, firsts: map[int]shrunk{}}
	p.starts, p.ends = p.folder.NewMapper(text, folded), p.folder.NewMapper(text, folded)
	var placed []Placed
	for number, s := range found {
		one, length := p.shrink(number, s)
		if length < least || len(one.Folded) == 0 {
			continue
		}
		if one.First == number && len(one.Folded) < s.End-s.Start {
			var count [1]index.Count
			if err := query.CountFolded(ctx, x, [][]byte{one.Folded}, count[:]); err != nil {
				return nil, err
			}
			one.Count = count[0]
		}
		if one.First == number {
			p.firsts[s.First] = shrunk{p.piece, one, length}
		}
		// Neither starts nor ends ever go back, so only a neighbour can hold a stretch.
		switch last := len(placed) - 1; {
		case last >= 0 && one.End <= placed[last].End:
		case last >= 0 && one.Start <= placed[last].Start:
			placed[last] = one
		default:
			placed = append(placed, one)
		}
	}
	return placed, nil
}

type placer struct {
	settings     fold.Settings
	folder       *fold.Folder
	text, folded []byte
	// Stretches overlap, and a mapper only goes forward, so starts and ends each have one.
	starts, ends *fold.Mapper

	piece  stretch        // of the given text, that the latest stretch came from
	firsts map[int]shrunk // by First, which spares the rounds of a loop their work
}

type stretch struct{ start, end int }

// A shrunk stretch remembers what has become of a piece of the given text.
type shrunk struct {
	piece  stretch
	placed Placed
	length int
}

// shrink returns a stretch of whole characters or words, and how many folded bytes those have.
func (p *placer) shrink(number int, s Stretch) (one Placed, length int) {
	_, lo := snippet.Borders(p.folded, s.Start)
	hi, _ := snippet.Borders(p.folded, s.End)
	if lo < hi && p.settings&fold.Words != 0 { // A whole word has a space on either side.
		inside := p.folded[lo:hi]
		lo, hi = lo+max(0, bytes.IndexByte(inside, ' ')), lo+bytes.LastIndexByte(inside, ' ')+1
	}
	if lo >= hi {
		return one, 0
	}
	one = Placed{Stretch{lo, hi, s.Count, number}, p.folded[lo:hi]}
	keepsPlaces := p.settings&^(fold.Sequences|fold.BothStrands|fold.IL) == 0
	if !keepsPlaces {
		one.Start = p.starts.Start(lo)
		one.End = max(one.Start, p.ends.End(hi))
	}
	p.piece = stretch{one.Start, one.End}
	first, isKnown := p.firsts[s.First]
	if isKnown && bytes.Equal(p.text[first.piece.start:first.piece.end], p.text[one.Start:one.End]) {
		twin, shift := first.placed, one.Start-first.piece.start
		twin.Start, twin.End = twin.Start+shift, twin.End+shift
		return twin, first.length
	}
	if keepsPlaces {
		return one, hi - lo
	}
	held := one.Folded
	one.Start, one.End, one.Folded = p.largestWithin(one.Start, one.End, held)
	if bytes.Equal(bytes.Trim(held, " "), bytes.Trim(one.Folded, " ")) { // Only what a mapper drops is gone.
		return one, hi - lo
	}
	return one, len(one.Folded)
}

// largestWithin shrinks a piece of the given text until it folds to a piece of what the index holds. One character may
// fold to several, as ß does, and the index may hold only some of those.
func (p *placer) largestWithin(start, end int, held []byte) (_, _ int, folded []byte) {
	const mostDropped = 4
	for dropped := range mostDropped + 1 {
		for atStart := range dropped + 1 {
			lo, hi := start, end
			for range atStart {
				lo += p.firstUnit(p.text[lo:hi])
			}
			for range dropped - atStart {
				hi -= p.lastUnit(p.text[lo:hi])
			}
			if folded = p.folder.Append(nil, p.text[lo:hi]); bytes.Contains(held, folded) {
				return lo, hi, folded
			}
		}
	}
	return start, start, nil
}

// firstUnit returns the bytes of the first character, or on an index of words those through the first white space.
func (p *placer) firstUnit(text []byte) int {
	_, size := utf8.DecodeRune(text)
	if p.settings&fold.Words == 0 {
		return size
	}
	if space := bytes.IndexFunc(text, unicode.IsSpace); space >= 0 {
		return len(text) - len(bytes.TrimLeftFunc(text[space:], unicode.IsSpace))
	}
	return size
}

// lastUnit is firstUnit from the end.
func (p *placer) lastUnit(text []byte) int {
	_, size := utf8.DecodeLastRune(text)
	if p.settings&fold.Words == 0 {
		return size
	}
	if space := bytes.LastIndexFunc(text, unicode.IsSpace); space >= 0 {
		return len(text) - len(bytes.TrimRightFunc(text[:space], unicode.IsSpace))
	}
	return size
}
