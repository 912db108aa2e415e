package phrases

import (
	"bytes"
	"context"
	"encoding/binary"
	"iter"
	"unicode"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/query/match"
)

// A Rule says what a phrase is.
type Rule struct {
	// A phrase has from Shortest through Longest words.
	Shortest, Longest int
	// After or Before, if not empty, has the folded words that a phrase must follow or precede.
	After, Before []byte
	// With one of these, a phrase is a match of an expression, or a line.
	Regexp string
	Lines  bool
}

// HasWords reports whether phrases are made of words.
func (r *Rule) HasWords() bool { return r.Regexp == "" && !r.Lines }

// IsSparse reports whether a text has far fewer phrases than words, as a rule. One pass then counts them all.
func (r *Rule) IsSparse() bool { return r.Regexp != "" || len(r.After)+len(r.Before) > 0 }

// A Cutter keeps of a text what its phrases come from, as *pieces*: folded words in a row, each with a space on either
// side, or else one line or one match. Each piece follows its length. It is not safe for concurrent use.
type Cutter struct {
	*Rule
	ctx     context.Context
	folder  *fold.Folder
	matcher match.Matcher
	folded  []byte
}

// NewCutter fails only for a bad expression.
func (r *Rule) NewCutter(ctx context.Context) (c *Cutter, err error) {
	c = &Cutter{Rule: r, ctx: ctx, folder: fold.NewFolder(fold.NewWords)}
	if r.Regexp != "" {
		c.matcher, err = match.Compile([]byte(r.Regexp), match.Options{Regexp: true}, match.Text{})
	}
	return c, err
}

const lengthBytes = 4

func appendPiece(out, piece []byte) []byte {
	return append(binary.LittleEndian.AppendUint32(out, uint32(len(piece))), piece...)
}

// piecesOf yields where each piece starts and ends.
func piecesOf(pieces []byte) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for start := lengthBytes; start <= len(pieces); {
			end := start + int(binary.LittleEndian.Uint32(pieces[start-lengthBytes:]))
			if !yield(start, end) {
				return
			}
			start = end + lengthBytes
		}
	}
}

// Append appends the pieces of one part of a document, which may have been folded to words already.
func (c *Cutter) Append(out, text []byte, isWords bool) []byte {
	switch {
	case c.Lines:
		for line := range bytes.Lines(text) {
			if line = CoreOf(line); line != nil {
				out = appendPiece(out, line)
			}
		}
	case c.matcher != nil:
		c.matcher.Each(c.ctx, text, func(s match.Span) { out = appendPiece(out, text[s.At:s.At+s.Length]) })
	case c.IsSparse():
		if !isWords {
			c.folded = c.folder.Append(c.folded[:0], text)
			text = c.folded
		}
		out = c.appendAroundAnchors(out, text)
	case isWords:
		out = appendPiece(out, text)
	default:
		start := len(out) + lengthBytes
		out = c.folder.Append(appendPiece(out, nil), text)
		binary.LittleEndian.PutUint32(out[start-lengthBytes:], uint32(len(out)-start))
	}
	return out
}

// CoreOf returns a line without the white space at its ends, or nil if there is none between those. A line of one word,
// such as a closing brace, is structure and no phrase.
func CoreOf(line []byte) []byte {
	line = bytes.TrimSpace(line)
	for at, b := range line {
		switch {
		case b == ' ' || '\t' <= b && b <= '\r':
			return line
		case b >= utf8.RuneSelf && bytes.ContainsFunc(line[at:], unicode.IsSpace):
			return line
		case b >= utf8.RuneSelf:
			return nil
		}
	}
	return nil
}

// appendAroundAnchors keeps each occurrence of After or Before with the words beside it. Those that overlap make one
// piece, so the pieces are never longer than the text.
func (c *Cutter) appendAroundAnchors(out, words []byte) []byte {
	start, end := 0, 0
	for at := range c.anchorsIn(words) {
		lo, hi := at, at+len(c.After)+len(c.Before)
		for range c.Longest {
			if len(c.After) > 0 {
				hi += bytes.IndexByte(words[hi:], ' ') + 1
			} else if lo > 0 {
				lo = bytes.LastIndexByte(words[:lo], ' ')
			}
		}
		if lo >= end && start < end {
			out = appendPiece(out, words[start:end])
		}
		if lo >= end {
			start = lo
		}
		end = hi
	}
	if start < end {
		out = appendPiece(out, words[start:end])
	}
	return out
}

// Anchor returns After or Before.
func (r *Rule) Anchor() []byte {
	if len(r.After) > 0 {
		return r.After
	}
	return r.Before
}

// anchorsIn yields the offset of each occurrence of the anchor, also of those that overlap.
func (r *Rule) anchorsIn(words []byte) iter.Seq[int] {
	// A space is a poor first byte to look for, so the search is for the rest.
	rest := r.Anchor()[1:]
	return func(yield func(int) bool) {
		for at := 1; at < len(words); at++ {
			found := bytes.Index(words[at:], rest)
			if found < 0 {
				return
			}
			at += found
			if words[at-1] == ' ' && !yield(at-1) {
				return
			}
		}
	}
}

// appendWritten appends a phrase as a row has it: without the spaces between the characters of a script that has none.
func (r *Rule) appendWritten(out, phrase []byte) []byte {
	if !r.HasWords() {
		return append(out, phrase...)
	}
	followsUnspaced, isFirst := false, true
	for word := range bytes.SplitSeq(phrase, []byte(" ")) {
		isUnspaced := false
		if first, _ := utf8.DecodeRune(word); first >= utf8.RuneSelf {
			_, isUnspaced = fold.IsWordRune(first)
		}
		if !isFirst && (!isUnspaced || !followsUnspaced) {
			out = append(out, ' ')
		}
		out, followsUnspaced, isFirst = append(out, word...), isUnspaced, false
	}
	return out
}

// eachShorter passes use the phrases that are one word shorter than a phrase, lie in it, and are within the rule.
func (r *Rule) eachShorter(phrase []byte, use func(shorter []byte)) {
	if bytes.Count(phrase, []byte(" ")) < r.Shortest {
		return
	}
	if len(r.Before) == 0 {
		use(phrase[:bytes.LastIndexByte(phrase, ' ')])
	}
	if len(r.After) == 0 {
		use(phrase[bytes.IndexByte(phrase, ' ')+1:])
	}
}
