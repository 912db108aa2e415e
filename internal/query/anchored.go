package query

import (
	"bytes"
	"math"
	"slices"
	"sync"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/match"
)

// A region is a stretch of the text, within one part.
type region struct{ lo, hi int }

// findAnchored locates the rarest set of a matcher's anchors, and runs it on the text around them. If
// it has none, or locating them would cost more, it reads all the text.
func (r *Run) findAnchored(f *found, m match.Anchored, scratch *shard.Scratch) error {
	anchors, rows, err := r.rarestAnchors(m, scratch)
	if err != nil {
		return err
	}
	var regions []region
	reach, whole := m.Reach(), r.text.ReadAllCost()
	if reach == match.Anchor && r.locateCost(rows) < whole {
		r.explain("%q: locate its %d occurrences, as it is a few plain words", f.Text, rows)
		return r.locateWords(f, anchors)
	}
	if reach != match.Anchor && anchors != nil && r.locateCost(rows)+min(rows*scanStartCost/4, whole/2) < whole {
		r.explain("%q: read the text around %d occurrences of a literal that it needs", f.Text, rows)
		regions, err = r.regionsAround(anchors, reach, 2*max(lineGuess, match.NearbyMargin(m)))
	} else {
		r.explain("%q: read all the text, as it needs no literal that is rare", f.Text)
		for part := range r.text.Parts {
			lo, hi := r.text.Bounds(part)
			regions = append(regions, region{lo, hi})
		}
		reach = match.WholePart
	}
	if err != nil {
		return err
	}
	tasks := r.cutTasks(regions, reach)
	found := make([][]Occurrence, len(tasks))
	err = work.Share(r.ctx, len(tasks), func(task int) error {
		found[task] = r.matchRegions(m, tasks[task], reach)
		return r.ctx.Err()
	})
	r.setLocated(f, slices.Concat(found...))
	return err
}

// locateWords takes the anchors for the matches, from the left and without overlaps, as an expression finds them.
func (r *Run) locateWords(f *found, anchors map[int][]csa.Range) error {
	all, err := r.locateAnchors(anchors)
	located, end := make([]Occurrence, 0, len(all)), 0
	for _, o := range all {
		if o.Position() >= end {
			located, end = append(located, o), o.Position()+o.Length()
		}
	}
	r.setLocated(f, located)
	return err
}

// locateAnchors returns them in order, on whichever strand they lie.
func (r *Run) locateAnchors(anchors map[int][]csa.Range) (all []Occurrence, err error) {
	var mu sync.Mutex
	for length, ranges := range anchors {
		err := r.locate(ranges, func(positions []uint32) bool {
			mu.Lock()
			defer mu.Unlock()
			for _, position := range positions {
				all = append(all, NewOccurrence(int(position), length, 0, false))
			}
			return true
		})
		if err != nil {
			return nil, err
		}
	}
	sortOccurrences(all)
	return all, nil
}

func (r *Run) setLocated(f *found, located []Occurrence) {
	slices.Sort(located)
	f.located = slices.Compact(located) // A region may start in the last line of the one before.
	f.occurrences = len(f.located)
	f.documents = 0
	documents := r.documentCursor()
	for i, o := range f.located {
		f.documents += work.Bit(i == 0 || documents(f.located[i-1]) != documents(o))
	}
}

// cutTasks shares out some regions. Those that may lie in one line stay together, so that a long line is
// extracted once and not for each of them.
func (r *Run) cutTasks(regions []region, reach match.Reach) (tasks [][]region) {
	const taskRegions = 64
	for len(regions) > 0 {
		size := min(len(regions), taskRegions)
		_, partEnd := r.text.Bounds(r.text.Part(regions[size-1].lo))
		for reach == match.Line && size < len(regions) && regions[size].lo < partEnd {
			size++
		}
		tasks, regions = append(tasks, regions[:size]), regions[size:]
	}
	return tasks
}

// documentCursor is documentOf for occurrences in order. It looks a document up only when they leave its part.
func (r *Run) documentCursor() func(Occurrence) int {
	start, end, document := 0, -1, 0
	return func(o Occurrence) int {
		if o.Position() < start || o.Position() > end {
			part := r.text.Part(o.Position())
			start, end = r.text.Bounds(part)
			document = r.text.Owner(part)
		}
		return document
	}
}

func (r *Run) inSameDocument(a, b Occurrence) bool { return r.documentOf(a) == r.documentOf(b) }

func (r *Run) documentOf(o Occurrence) int { return r.text.Document(uint32(o.Position())) }

// rarestAnchors returns the ranges of the set with the fewest rows, by their length, or nil if there is no set.
func (r *Run) rarestAnchors(m match.Anchored, scratch *shard.Scratch) (best map[int][]csa.Range, least int, _ error) {
	least = math.MaxInt
	for _, set := range m.Anchors() {
		ranges, rows := map[int][]csa.Range{}, 0
		for _, anchor := range set {
			found, err := anchor.Rows(r.text, &scratch.Searcher)
			if err != nil {
				return nil, 0, err
			}
			for _, m := range found.Matches {
				ranges[int(m.Length)] = append(ranges[int(m.Length)], csa.Range{Lo: m.Lo, Hi: m.Hi})
				rows += int(m.Hi - m.Lo)
			}
		}
		if rows < least {
			best, least = ranges, rows
		}
	}
	return best, least, nil
}

// lineGuess is how much is first extracted on either side of an anchor, to find its line.
const lineGuess = 80

// regionsAround returns the stretches that hold the anchors, in order, with those that are close joined.
func (r *Run) regionsAround(anchors map[int][]csa.Range, reach match.Reach, gap int) (joined []region, err error) {
	all, err := r.locateAnchors(anchors)
	partEnd := -1
	for _, o := range all {
		next := region{o.Position(), o.Position() + o.Length()}
		last := len(joined) - 1
		if next.lo < partEnd && (reach == match.WholePart || next.lo < joined[last].hi+gap) {
			joined[last].hi = max(joined[last].hi, next.hi)
			continue
		}
		_, partEnd = r.text.Bounds(r.text.Part(next.lo))
		joined = append(joined, next)
	}
	return joined, err
}

const batchBytes = 1 << 18

var batchBuffers = sync.Pool{New: func() any { return new([2 * batchBytes]byte) }}

// matchRegions extracts some regions together, each with the text that the matcher needs around it.
func (r *Run) matchRegions(m match.Matcher, regions []region, reach match.Reach) (found []Occurrence) {
	buffer := batchBuffers.Get().(*[2 * batchBytes]byte)
	defer batchBuffers.Put(buffer)
	// Every match holds an anchor. So none touches the edge of a Nearby piece, where \b or ^ would be misled.
	margin := [...]int{
		match.Neighbours: utf8.UTFMax, match.Nearby: match.NearbyMargin(m), match.Line: lineGuess,
		match.WholePart: math.MaxInt32,
	}[reach]
	linesEnd := 0 // of those that have been matched
	for len(regions) > 0 && r.ctx.Err() == nil {
		var pieces []csa.Piece
		free := buffer[:]
		for size := 0; len(pieces) < len(regions) && size < batchBytes; {
			next := regions[len(pieces)]
			start, end := r.text.Bounds(r.text.Part(next.lo))
			lo, hi := max(start, next.lo-margin), min(end, next.hi+margin)
			if hi-lo > len(free) {
				free = make([]byte, hi-lo)
			}
			pieces, free = append(pieces, csa.Piece{From: lo, Out: free[: hi-lo : hi-lo]}), free[hi-lo:]
			size += hi - lo
		}
		r.text.ExtractAll(pieces)
		for i, piece := range pieces {
			inner := regions[i]
			if inner.hi <= linesEnd {
				continue
			}
			if reach == match.Line {
				piece = r.wholeLines(piece, inner)
				linesEnd = piece.From + len(piece.Out)
			}
			m.Each(r.ctx, piece.Out, func(s match.Span) {
				at := piece.From + s.At
				if reach != match.Neighbours || inner.lo <= at && at+s.Length <= inner.hi {
					found = append(found, r.onForwardStrand(at, s.Length, s.Mismatches))
				}
			})
		}
		regions = regions[len(pieces):]
	}
	return found
}

// wholeLines cuts a piece to the lines of a region, after extracting more if those reach past it.
func (r *Run) wholeLines(piece csa.Piece, inner region) csa.Piece {
	start, end := r.text.Bounds(r.text.Part(inner.lo))
	for margin := 8 * lineGuess; ; margin *= 8 {
		lo := bytes.LastIndexByte(piece.Out[:inner.lo-piece.From], '\n')
		rest := bytes.IndexByte(piece.Out[inner.hi-piece.From:], '\n')
		if rest < 0 && piece.From+len(piece.Out) == end {
			rest = end - inner.hi
		}
		if (lo >= 0 || piece.From == start) && rest >= 0 {
			return csa.Piece{From: piece.From + lo + 1, Out: piece.Out[lo+1 : inner.hi-piece.From+rest]}
		}
		piece.From = max(start, inner.lo-margin)
		piece.Out = make([]byte, min(end, inner.hi+margin)-piece.From)
		r.text.Extract(piece.Out, piece.From)
	}
}
