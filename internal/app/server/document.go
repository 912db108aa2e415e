package server

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/job/highlight"
	"github.com/docfreq/docfreq/internal/platform/snippet"
)

var documentParameters = []string{"number", "name", "part", "offset", "length", "original", "marks"}

func (c *call) document() error {
	number := c.number("number", -1, 0, math.MaxInt64)
	name := c.text("name")
	part := c.number("part", 0, 0, math.MaxInt32)
	offset := c.number("offset", 0, 0, math.MaxInt32)
	length := c.number("length", 64<<10, utf8.UTFMax, maxExcerpt)
	wantsOriginal, marks := c.flag("original"), c.marks()
	if number < 0 && !c.values.Has("name") {
		c.refuse(badRequest("give the document's number or name"))
	}
	t, err := c.awaitTurn()
	if err == nil && number < 0 {
		number, err = c.numberOf(t.ctx, name)
	}
	if err != nil {
		return err
	}
	info, err := c.index.Describe(number)
	if err != nil {
		return err
	}
	if c.values.Has("name") && info.Name != name {
		return fmt.Errorf("%w: number %d has another name, as the index has changed; ask again for the list",
			docfreq.ErrNoDocument, number)
	}
	// Both ends move back to the start of a character, so that pieces follow on each other.
	from := max(0, offset-utf8.UTFMax)
	text, err := c.index.Extract(t.ctx, number, int(part), from, offset+length+utf8.UTFMax)
	if err != nil {
		return err
	}
	total := info.Parts[part].Length
	if offset > total {
		return badRequest("the offset is past the end, which is at %d", total)
	}
	start, _ := snippet.Borders(text, int(offset-from))
	end, _ := snippet.Borders(text, min(len(text), int(offset+length-from)))
	piece := object{}.Int("number", number).Text("name", info.Name).Int("parts", int64(len(info.Parts))).
		Int("part", part).
		Text("part_name", info.Parts[part].Name).Int("part_length", total).Int("offset", from+int64(start))
	if next := from + int64(end); next < total {
		piece = piece.Int("next_offset", next)
	}
	piece = piece.Bytes("text", text[start:end])
	if wantsOriginal {
		written, err := highlight.AsWritten(t.ctx, c.index.Index, number, int(part))
		if err != nil {
			return err
		}
		piece = withOriginal(piece, written, int(from)+start, int(from)+end, marks)
	}
	return c.send(piece)
}

// marks returns the stretches of a part that are to be found in its original.
func (c *call) marks() (marks []docfreq.Span) {
	for mark := range strings.FieldsFuncSeq(c.text("marks"), func(r rune) bool { return r == '.' }) {
		at, length, _ := strings.Cut(mark, "-")
		start, startErr := strconv.ParseUint(at, 10, 31)
		size, sizeErr := strconv.ParseUint(length, 10, 31)
		if startErr != nil || sizeErr != nil || len(marks) == maxMarks {
			c.refuse(badRequest("marks takes up to %d offsets with their lengths, as in 120-5.300-5", maxMarks))
			return nil
		}
		marks = append(marks, docfreq.Span{Start: int(start), End: int(start + size)})
	}
	return marks
}

// withOriginal adds what the folded bytes [lo, hi) were written as, and where the marks lie in that.
func withOriginal(piece object, written *highlight.Written, lo, hi int, marks []docfreq.Span) object {
	if written == nil {
		return piece
	}
	lo, hi = written.Cut(lo), written.Cut(hi)
	var found []object
	for _, mark := range written.Spans(marks...) {
		found = append(found, object{}.Int("start", int64(mark.Start-lo)).Int("end", int64(mark.End-lo)))
	}
	return piece.Object("original", object{}.Int("offset", int64(lo)).Int("part_length", int64(len(written.Text))).
		Bytes("text", written.Text[lo:hi]).Objects("marks", found))
}

func (c *call) numberOf(ctx context.Context, name string) (int64, error) {
	found, err := c.index.Named(ctx, name)
	if err != nil {
		return 0, err
	}
	numbers := found[name]
	switch len(numbers) {
	case 0:
		return 0, fmt.Errorf("%w: %.200q", docfreq.ErrNoDocument, name)
	case 1:
		return numbers[0], nil
	}
	return 0, badRequest("%d documents have that name; ask by number, such as %d or %d",
		len(numbers), numbers[0], numbers[1])
}
