package leak

import (
	"cmp"
	"slices"

	"github.com/docfreq/docfreq/internal/index/fold"
)

// A Copy is an item that a document holds.
type Copy struct {
	Item      int
	Share     float64 // of the question
	HasAnswer bool
	// Question is where the best copy of the question lies, in the part where it starts.
	Question Span
	// All are the stretches of every copy, with their answers.
	All []Span

	judged int
}

// mostCopies is how many copies of one view are looked into in a document. Cutting those out leaves any others, and
// then the document goes as a whole.
const mostCopies = 1000

// add adds a stretch to All, and joins it with the last if they overlap.
func (c *Copy) add(span Span) {
	if last := len(c.All) - 1; last >= 0 && c.All[last].Part == span.Part && span.Start <= c.All[last].End &&
		c.All[last].Start <= span.End {
		c.All[last].Start, c.All[last].End = min(c.All[last].Start, span.Start), max(c.All[last].End, span.End)
		return
	}
	c.All = append(c.All, span)
}

// A Span is the bytes [Start, End) of a part of a document, as it was given.
type Span struct{ Part, Start, End int }

// A Scanner judges one document after another. It is not safe for concurrent use.
type Scanner struct {
	near     nearScanner
	squeezed squeezedText
	// These have the parts without their markup. Only those that had some have a buffer.
	plain, buffers [][]byte
}

// NewScanner returns working memory for one goroutine.
func (all *Items) NewScanner() *Scanner {
	return &Scanner{near: all.newNearScanner(), squeezed: squeezedText{squeezer: fold.NewSqueezer()}}
}

// Find returns the items that a document holds, in their order.
func (s *Scanner) Find(parts int, part func(i int) []byte) []Copy {
	s.plain = s.plain[:0]
	marked := 0
	for i := range parts {
		if marked == len(s.buffers) {
			s.buffers = append(s.buffers, nil)
		}
		s.plain = append(s.plain, withoutMarkup(&s.buffers[marked], part(i), nil))
		if len(s.plain[i]) != len(part(i)) { // Markup is longer than what it stands for.
			marked++
		}
	}
	// Until the end, the Item of a copy is the number of a view.
	copies := s.near.find(s.plain, part)
	copies = s.addWholes(copies, parts, part, func(span Span) Span { return span })
	if marked > 0 {
		copies = s.addWholes(copies, parts, func(i int) []byte { return s.plain[i] }, spansAsGiven(part))
	}
	return s.near.byItem(copies)
}

// spansAsGiven returns what moves a span from a part without markup to that part as it was given.
func spansAsGiven(part func(i int) []byte) func(Span) Span {
	shifts := map[int][]shift{}
	return func(span Span) Span {
		own, isKnown := shifts[span.Part]
		if !isKnown {
			withoutMarkup(new([]byte), part(span.Part), &own)
			shifts[span.Part] = own
		}
		span.Start, span.End = givenSpan(own, span.Start, span.End)
		return span
	}
}

// addWholes adds the whole copies in some parts to the copies that are known, which are sorted and stay so.
func (s *Scanner) addWholes(copies []Copy, parts int, part func(i int) []byte, asGiven func(Span) Span) []Copy {
	s.squeezed.reset()
	for i := range parts {
		s.squeezed.add(i, part(i))
	}
	spansOf := func(of stretch) []Span {
		spans := s.squeezed.spansOf(of)
		for i := range spans {
			spans[i] = asGiven(spans[i])
		}
		return spans
	}
	var found []Copy
	s.near.wholes.find(s.squeezed.text, func(w *whole, questions, others []stretch) {
		for _, question := range questions {
			all, hasAnswer := s.withAnswer(w, question, others)
			one := Copy{Item: w.view, Share: 1, HasAnswer: hasAnswer, All: spansOf(all)}
			one.Question = append(spansOf(question), one.All...)[0] // A question may be empty beside its choices.
			found = append(found, one)
		}
	})
	if found == nil {
		return copies
	}
	slices.SortFunc(found, func(a, b Copy) int { return cmp.Or(a.Item-b.Item, compareSpans(a.Question, b.Question)) })
	return mergeCopies(copies, found)
}

func compareSpans(a, b Span) int { return cmp.Or(a.Part-b.Part, a.Start-b.Start, a.End-b.End) }

// withAnswer returns a whole copy's question together with the choices or the answer that lie close to it, and
// whether all of those are there.
func (s *Scanner) withAnswer(w *whole, question stretch, others []stretch) (all stretch, hasAnswer bool) {
	// Labels and a lead-in such as "The answer is" lie between. Two bytes would be found there by chance.
	const leadIn, chanceBytes = 48, 2
	text, rest := s.squeezed.text, s.near.views[w.view].rest()
	reach := leadIn + 2*spacedLength(rest...)
	if others == nil && spacedLength(rest...) > chanceBytes {
		var pieces [][]byte
		for _, piece := range rest {
			pieces = append(pieces, s.squeezed.squeezer.Append(nil, piece))
		}
		after := text[question.end:min(len(text), question.end+reach)]
		for _, place := range placesBeside(after, stretch{}, pieces) {
			others = append(others, stretch{question.end + place.start, question.end + place.end})
		}
	}
	all = question
	if question.start == question.end {
		all = slices.MaxFunc(others, func(a, b stretch) int { return (a.end - a.start) - (b.end - b.start) })
	}
	near := stretch{all.start - reach, all.end + reach}
	for _, other := range others {
		if other.overlaps(near) {
			all = stretch{min(all.start, other.start), max(all.end, other.end)}
		}
	}
	return all, others != nil
}

// mergeCopies joins known copies, one for each view, and further whole ones. Both are sorted by view. Where both
// have found the same place, the known one has the say on what is cut.
func mergeCopies(known, more []Copy) (merged []Copy) {
	var taken []Span // of the known copy of the view at hand, sorted
	for _, one := range more {
		for len(known) > 0 && known[0].Item <= one.Item {
			taken = slices.SortedFunc(slices.Values(known[0].All), compareSpans)
			merged, known = append(merged, known[0]), known[1:]
		}
		if len(merged) == 0 || merged[len(merged)-1].Item != one.Item {
			merged, taken = append(merged, one), nil
			continue
		}
		for len(taken) > 0 && cmp.Or(taken[0].Part-one.Question.Part, taken[0].End-one.Question.Start) <= 0 {
			taken = taken[1:]
		}
		best := &merged[len(merged)-1]
		isNew := len(taken) == 0 || taken[0].Part != one.Question.Part || taken[0].Start >= one.Question.End
		if isNew || best.Share < 1 {
			best.All = append(best.All, one.All...)
		}
		if best.Share < 1 {
			best.Share, best.Question = 1, one.Question
			best.HasAnswer = one.HasAnswer || best.HasAnswer && !isNew
		}
	}
	return append(merged, known...)
}

// byItem joins the copies of each item's views. The first view that was found speaks for the item.
func (all *Items) byItem(copies []Copy) []Copy {
	joined := copies[:0]
	for _, one := range copies {
		v := &all.views[one.Item]
		one.Item, one.HasAnswer = v.owner, one.HasAnswer || v.role == answerAlone
		if last := len(joined) - 1; last >= 0 && joined[last].Item == one.Item {
			joined[last].All = append(joined[last].All, one.All...)
			joined[last].HasAnswer = joined[last].HasAnswer || v.role == answerAlone
		} else {
			joined = append(joined, one)
		}
	}
	return joined
}
