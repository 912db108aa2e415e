package scan

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/query/match"
)

// A Hit says that a document matches a query. It is valid during the call that gets it.
type Hit struct {
	Query       int
	Occurrences int64
	Places      []Place // in order, if they were asked for
}

// A Place is an occurrence in a part, on its forward strand.
type Place struct {
	Part int
	query.Occurrence
}

// Detail says which places a scanner keeps.
type Detail int

// The details.
const (
	NoPlaces Detail = iota
	FirstPlace
	AllPlaces
)

// A Scanner runs a plan on one document after another. It is not safe for concurrent use.
type Scanner struct {
	*Plan
	Ctx context.Context // A scan gives up when it ends.

	detail             Detail
	folded             *fold.Parts
	respelled, lowered []byte

	counts  []int64 // of each term, in this document
	places  [][]Place
	touched []int32 // the terms with a count
	asked   []int32
	joined  []Place
	// These say where the text at hand lies.
	part, length        int
	reverse, inJunction bool

	junction []byte
	windows  []window
}

// NewScanner returns working memory for one goroutine.
func (p *Plan) NewScanner(detail Detail) *Scanner {
	s := &Scanner{Plan: p, Ctx: context.Background(), detail: detail, folded: fold.NewParts(p.settings)}
	s.counts = make([]int64, len(p.terms))
	if detail != NoPlaces {
		s.places = make([][]Place, len(p.terms))
	}
	return s
}

// Text returns a part of the last document as an index would hold it.
func (s *Scanner) Text(part int) []byte { return s.folded.Texts[part*s.settings.Strands()] }

// Scan passes use each query that a document matches, in order. An error comes with the part that caused it.
func (s *Scanner) Scan(parts int, part func(i int) []byte, use func(Hit)) (failed int, err error) {
	if failed, err := s.folded.Set(parts, part); err != nil {
		return failed, err
	}
	strands := s.settings.Strands()
	for i, text := range s.folded.Texts {
		if s.nucleotides && bytes.IndexByte(text, 'U') >= 0 {
			s.respelled = append(s.respelled[:0], text...)
			text = s.respelled
			fold.Respell(text, 'U', 'T')
		}
		s.part, s.reverse, s.length = i/strands, i%strands == 1, len(text)
		s.find(text)
		if len(s.circular) > 0 {
			s.junction, s.inJunction = s.origin.AppendJunction(s.junction[:0], text, text, len(text)), true
			s.find(s.junction)
			s.inJunction = false
		}
	}
	s.answer(use)
	for _, term := range s.touched {
		s.counts[term] = 0
		if s.places != nil {
			s.places[term] = nil
		}
	}
	s.touched = s.touched[:0]
	return 0, nil
}

func (s *Scanner) find(text []byte) {
	s.findSeeds(&s.exact, text, text)
	if s.guarded != nil {
		s.guarded.Each(text, func(number, at int) { s.confirm(&s.dense[number], text, at) })
	}
	if len(s.lower.uses) > 0 {
		s.lowered = vector.Lower(s.lowered[:0], text)
		s.findSeeds(&s.lower, s.lowered, text)
	}
	for _, term := range s.unseeded {
		s.terms[term].Each(s.Ctx, text, func(span match.Span) { s.add(term, span) })
	}
	if len(s.windows) > 0 {
		s.searchWindows(text)
	}
}

// A window is a stretch of the text in which a gathered term may match.
type window struct {
	term   int32
	lo, hi int
}

func (s *Scanner) searchWindows(text []byte) {
	slices.SortFunc(s.windows, func(a, b window) int { return cmp.Or(int(a.term-b.term), a.lo-b.lo) })
	for rest := s.windows; len(rest) > 0; {
		joined := rest[0]
		for len(rest) > 0 && rest[0].term == joined.term && rest[0].lo <= joined.hi {
			joined.hi, rest = max(joined.hi, rest[0].hi), rest[1:]
		}
		add := func(span match.Span) { s.add(joined.term, span) }
		s.terms[joined.term].(match.Gathered).Within(s.Ctx, text, joined.lo, joined.hi, add)
	}
	s.windows = s.windows[:0]
}

func (s *Scanner) findSeeds(of *seeds, haystack, text []byte) {
	of.finder.Each(haystack, func(number, at int) {
		for _, i := range of.owners.Of(number) {
			s.confirm(&of.uses[i], text, at)
		}
	})
}

func (s *Scanner) confirm(use *seedUse, text []byte, at int) {
	if span, ok := use.matcher.Confirm(text, at, &use.seed); ok && use.isGathered {
		s.windows = append(s.windows, window{use.term, span.At, span.At + span.Length})
	} else if ok {
		s.add(use.term, span)
	}
}

func (s *Scanner) add(term int32, span match.Span) {
	if len(s.circular) > 0 && !s.placeInCircle(term, &span) {
		return
	}
	if s.counts[term] == 0 {
		s.touched = append(s.touched, term)
	}
	s.counts[term]++
	if s.detail == NoPlaces {
		return
	}
	span.At = span.OnForwardStrand(s.length, s.reverse)
	place := Place{s.part, query.NewOccurrence(span.At, span.Length, span.Mismatches, s.reverse)}
	if kept := s.places[term]; s.detail == AllPlaces || kept == nil {
		s.places[term] = append(kept, place)
	} else if comparePlaces(place, kept[0]) < 0 {
		kept[0] = place
	}
}

// placeInCircle reports whether a match counts, as match.Origin describes.
func (s *Scanner) placeInCircle(term int32, span *match.Span) (counts bool) {
	if !s.inJunction {
		return !s.circular[term] || !s.origin.InZone(span.At, s.length)
	}
	*span, counts = s.origin.Place(*span, s.length)
	return counts && s.circular[term]
}

func comparePlaces(a, b Place) int {
	return cmp.Or(cmp.Compare(a.Part, b.Part), cmp.Compare(a.Occurrence, b.Occurrence))
}

func (s *Scanner) answer(use func(Hit)) {
	s.asked = s.asked[:0]
	for _, term := range s.touched {
		s.asked = append(s.asked, s.askers.Of(int(term))...)
	}
	slices.Sort(s.asked)
	holds := func(term int32) bool { return s.counts[term] > 0 }
	lacks := func(term int32) bool { return s.counts[term] == 0 }
	for _, i := range slices.Compact(s.asked) {
		if q := &s.queries[i]; !slices.ContainsFunc(q.all, lacks) && !slices.ContainsFunc(q.not, holds) {
			use(s.hit(int(i)))
		}
	}
}

// hit sums a query's positive terms. It goes through those or through the terms that occur, whichever are fewer.
func (s *Scanner) hit(i int) Hit {
	hit, positive := Hit{Query: i, Places: s.joined[:0]}, s.queries[i].positive
	terms := positive
	if len(s.touched) < len(positive) {
		terms = s.touched
	}
	for _, term := range terms {
		if _, counts := slices.BinarySearch(positive, term); counts {
			hit.Occurrences += s.counts[term]
			if s.places != nil {
				hit.Places = append(hit.Places, s.places[term]...)
			}
		}
	}
	slices.SortFunc(hit.Places, comparePlaces)
	s.joined = hit.Places
	if s.detail == FirstPlace {
		hit.Places = hit.Places[:1]
	}
	return hit
}
