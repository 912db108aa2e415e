package source

import (
	"bytes"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/snippet"
	"github.com/docfreq/docfreq/internal/query/scan"
)

// An excerpt is a stretch of a part that rows show their text from. Rows that lie close together share one, so a
// million matches in one line keep that line once.
type excerpt struct {
	part, offset int
	lines        snippet.Lines
	// Lines are those of the text as it was written. Where folding has changed that, an excerpt has the whole part
	// in both forms.
	folded []byte
	mapper *fold.Mapper
}

func foldedExcerpt(part int, written, folded []byte, settings fold.Settings) excerpt {
	mapper := fold.NewFolder(settings).NewMapper(written, folded)
	return excerpt{part: part, lines: snippet.Lines{Text: written}, folded: folded, mapper: mapper}
}

// foldedExcerptsOf copies each part that has one of some places.
func foldedExcerptsOf(places []scan.Place, d *input.Document, textOf func(part int) []byte,
	settings fold.Settings) (excerpts []excerpt) {
	for i, place := range places {
		if part := place.Part; i == 0 || part != places[i-1].Part {
			written, folded := bytes.Clone(d.Parts[part].Text), bytes.Clone(textOf(part))
			excerpts = append(excerpts, foldedExcerpt(part, written, folded, settings))
		}
	}
	return excerpts
}

// excerptsOf copies the text that some places need. They must be in order.
func excerptsOf(places []scan.Place, textOf func(part int) []byte, o RowOptions) (excerpts []excerpt) {
	var lines int64 // before counted
	counted := 0
	for len(places) > 0 {
		part, text := places[0].Part, textOf(places[0].Part)
		if len(excerpts) > 0 && excerpts[len(excerpts)-1].part != part {
			lines, counted = 0, 0
		}
		lo, hi := o.reachBack(text, places[0].Position()), 0
		for len(places) > 0 && places[0].Part == part && (hi == 0 || places[0].Position() <= hi+o.Margin) {
			hi = o.reachOn(text, places[0], hi)
			places = places[1:]
		}
		if o.Lines {
			lines += int64(bytes.Count(text[counted:max(lo, counted)], []byte("\n")))
			lines -= int64(bytes.Count(text[lo:max(lo, counted)], []byte("\n")))
			counted = lo
		}
		own := snippet.Lines{Text: bytes.Clone(text[lo:hi]), Before: lines}
		excerpts = append(excerpts, excerpt{part: part, offset: lo, lines: own})
	}
	return excerpts
}

// reachBack returns where the text starts that a match at some offset shows.
func (o RowOptions) reachBack(text []byte, at int) int {
	at = max(0, at-o.Margin-utf8.UTFMax)
	if o.Lines {
		return bytes.LastIndexByte(text[:at], '\n') + 1
	}
	return at
}

// reachOn returns where the text ends that a match shows, or reached if that lies further on.
func (o RowOptions) reachOn(text []byte, place scan.Place, reached int) int {
	end := min(len(text), place.Position()+place.Length()+o.Margin+utf8.UTFMax)
	if end <= reached || !o.Lines {
		return max(end, reached)
	}
	if length := bytes.IndexByte(text[end:], '\n'); length >= 0 {
		return end + length + 1
	}
	return len(text)
}

// fill gives a row its snippet and its line. Rows must come in order.
func (e *excerpt) fill(m *Row, o RowOptions) {
	at := int(m.Offset) - e.offset
	m.PartText, m.At = e.lines.Text, at
	if o.Snippets {
		text := e.searched()
		end := min(at+int(m.Length), len(text)) // A match may run past the origin of a circle.
		m.Snippet = snippet.Around(text, at, end, o.Margin)
	}
	if e.mapper != nil {
		m.At = e.mapper.Start(at)
	}
	if o.Lines {
		m.Line = e.lines.At(m.At)
	}
}

// searched returns the text that the offsets of matches refer to.
func (e *excerpt) searched() []byte {
	if e.mapper != nil {
		return e.folded
	}
	return e.lines.Text
}

func (e *excerpt) holds(part, offset int) bool {
	return e.part == part && offset < e.offset+len(e.searched())
}
