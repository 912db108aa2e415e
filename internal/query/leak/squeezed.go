package leak

import (
	"sort"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/index/fold"
)

// A squeezedText is all parts of a document in a row, squeezed. It can tell where its bytes came from.
type squeezedText struct {
	squeezer fold.Squeezer
	text     []byte
	chunks   []chunk
	scratch  []byte
}

// A chunk is a piece of a part that was squeezed in one go. Finding a place squeezes only its chunk again.
type chunk struct {
	part     int
	source   []byte
	given    int // its offset in the part
	squeezed int // and that in the squeezed text
}

const chunkBytes = 4096

func (s *squeezedText) reset() { s.text, s.chunks = s.text[:0], s.chunks[:0] }

// add appends a part, which must not change while places are asked for.
func (s *squeezedText) add(part int, text []byte) {
	for start := 0; start < len(text); {
		end := min(len(text), start+chunkBytes)
		for k := 1; k < utf8.UTFMax && end < len(text) && !utf8.RuneStart(text[end]); k++ {
			end++
		}
		s.chunks = append(s.chunks, chunk{part, text[start:end], start, len(s.text)})
		s.text = s.squeezer.Append(s.text, text[start:end])
		start = end
	}
}

// spansOf returns where a stretch came from, in each part that it touches.
func (s *squeezedText) spansOf(of stretch) (spans []Span) {
	first := sort.Search(len(s.chunks), func(i int) bool { return s.chunks[i].squeezed > of.start }) - 1
	for i := first; of.start < of.end && i < len(s.chunks) && s.chunks[i].squeezed < of.end; i++ {
		c := &s.chunks[i]
		span := Span{c.part, c.given, c.given + len(c.source)}
		if i == first {
			span.Start = s.characterAt(c, of.start).Start
		}
		if i+1 == len(s.chunks) || s.chunks[i+1].squeezed >= of.end {
			span.End = s.characterAt(c, of.end-1).End
		}
		if last := len(spans) - 1; last >= 0 && spans[last].Part == span.Part {
			spans[last].End = span.End
		} else {
			spans = append(spans, span)
		}
	}
	return spans
}

// characterAt returns the character of a chunk that gave a squeezed byte. It takes long steps first.
func (s *squeezedText) characterAt(c *chunk, offset int) Span {
	start, end, reached := 0, 0, c.squeezed
	for _, step := range []int{128, 1} {
		for ; start < len(c.source); start = end {
			for end = start; end < min(len(c.source), start+step); {
				_, size := utf8.DecodeRune(c.source[end:])
				end += size
			}
			s.scratch = s.squeezer.Append(s.scratch[:0], c.source[start:end])
			if reached+len(s.scratch) > offset {
				break
			}
			reached += len(s.scratch)
		}
	}
	return Span{c.part, c.given + start, c.given + end}
}
