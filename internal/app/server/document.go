package server

import (
	"fmt"
	"math"
	"unicode/utf8"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/platform/snippet"
)

func (c *call) document() error {
	number := c.number("number", -1, 0, math.MaxInt64)
	name := c.text("name")
	part := c.number("part", 0, 0, math.MaxInt32)
	offset := c.number("offset", 0, 0, math.MaxInt32)
	length := c.number("length", 64<<10, utf8.UTFMax, maxExcerpt)
	if number < 0 && !c.values.Has("name") {
		c.refuse(badRequest("give the document's number or name"))
	}
	err := c.beginHeavy()
	if err == nil && number < 0 {
		number, err = c.numberOf(name)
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
	text, err := c.index.Extract(c.ctx, number, int(part), from, offset+length+utf8.UTFMax)
	if err != nil {
		return err
	}
	total := info.Parts[part].Length
	if offset > total {
		return badRequest("the offset is past the end, which is at %d", total)
	}
	start, _ := snippet.Borders(text, int(offset-from))
	end, _ := snippet.Borders(text, min(len(text), int(offset+length-from)))
	piece := object{}.int("number", number).text("name", info.Name).int("parts", int64(len(info.Parts))).
		int("part", part).
		text("part_name", info.Parts[part].Name).int("part_length", total).int("offset", from+int64(start))
	if next := from + int64(end); next < total {
		piece = piece.int("next_offset", next)
	}
	return c.send(piece.bytes("text", text[start:end]))
}

func (c *call) numberOf(name string) (int64, error) {
	found, err := c.index.Named(c.ctx, name)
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
