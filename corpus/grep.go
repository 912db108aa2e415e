package corpus

import (
	"bytes"
	"context"
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/inquiry"
	"github.com/docfreq/docfreq/internal/job/source"

	"github.com/docfreq/docfreq/internal/query/match"
)

// A GrepRequest asks for the lines that hold any of its patterns, with some lines around each.
type GrepRequest struct {
	Request
	Before, After int
}

// A Line is a row of Grep. Its Text has no line feed, and is valid until the next row.
type Line struct {
	Name    string // the document's
	Number  int64  // from 1, in its part
	Text    []byte
	Matches bool // Otherwise it lies near one that does.
	Follows bool // The row before is the line before.
	// Binary says that the document has a NUL byte. This is then its only row, without a number or a text.
	Binary bool
}

// Grep yields, in order and once each, the lines in which a match starts, and those around them.
func (c *Corpus) Grep(ctx context.Context, r GrepRequest) iter.Seq2[Line, error] {
	r.Join = true
	wholeParts := source.RowOptions{Kind: source.EachMatch, Lines: true, Margin: math.MaxInt / 4}
	return rowsOf(ctx, c, func(j *job.Job, use func(Line) error) error {
		if min(r.Before, r.After) < 0 {
			return errors.New("the lines around a match cannot be fewer than 0")
		}
		return c.ask(j, r.Request, source.Needs{}, func(q *inquiry.Inquiry) error {
			return q.EachBatch(func(batch []source.Question) error {
				g := &grepper{GrepRequest: r, use: use, document: -1}
				end := func(int) error { return g.passAfter(len(g.text)) }
				err := q.Rows([]source.Question{withLineMatches(batch[0])}, wholeParts, g.add, end)
				if errors.Is(err, errLastLine) {
					q.Say(job.Warning, "more than these %d lines match; raise {limit}, or leave it out", r.Limit)
					return nil
				}
				if err == nil && g.matched == 0 {
					q.NoteZero(batch[0])
				}
				return err
			})
		})
	})
}

// withLineMatches adds to each expression that can run over a line's end one that cannot. Matches do not overlap, so
// one of the first kind may take the start of the next line's.
func withLineMatches(asked source.Question) source.Question {
	for _, pattern := range asked.Any {
		if within := match.WithinLines(pattern); asked.Regexp && within != nil {
			asked.Any = append(slices.Clip(asked.Any), within)
		}
	}
	return asked
}

var errLastLine = errors.New("the limit on lines is reached")

// A grepper turns matches into lines. It holds one part, and a cursor at the first line that it has not passed on.
type grepper struct {
	GrepRequest
	use      func(Line) error
	document int64
	part     int
	text     []byte
	cursor   int
	next     Line // at the cursor
	owed     int  // lines after the last match
	matched  int
}

func (g *grepper) add(_ int, r *source.Row) error {
	if r.Number != g.document || r.Part != g.part {
		if err := g.passAfter(len(g.text)); err != nil {
			return err
		}
		g.document, g.part, g.text, g.cursor, g.owed = r.Number, r.Part, r.PartText, 0, 0
		g.next = Line{Name: r.Name, Number: 1}
		if bytes.IndexByte(g.text, 0) >= 0 {
			g.cursor = math.MaxInt
			g.matched++
			return g.use(Line{Name: r.Name, Matches: true, Binary: true})
		}
	}
	if r.At < g.cursor || r.At >= len(g.text) {
		return nil
	}
	start := bytes.LastIndexByte(g.text[:r.At], '\n') + 1
	if err := g.passAfter(start); err != nil {
		return err
	}
	if g.Limit > 0 && g.matched >= g.Limit {
		return errLastLine
	}
	from, number := start, r.Line.Number
	for ; from > g.cursor && r.Line.Number-number < int64(g.Before); number-- {
		from = bytes.LastIndexByte(g.text[:from-1], '\n') + 1
	}
	g.next.Follows = g.next.Follows && from == g.cursor
	g.cursor, g.next.Number, g.owed = from, number, g.After
	g.matched++
	for g.cursor <= start {
		if err := g.pass(g.cursor == start); err != nil {
			return err
		}
	}
	return nil
}

// passAfter passes on the lines that the last match is owed, as far as they start before an offset.
func (g *grepper) passAfter(end int) error {
	for ; g.owed > 0 && g.cursor < end; g.owed-- {
		if err := g.pass(false); err != nil {
			return err
		}
	}
	return nil
}

func (g *grepper) pass(matches bool) error {
	line := g.next
	line.Text, _, _ = bytes.Cut(g.text[g.cursor:], []byte("\n"))
	line.Matches = matches
	g.cursor += len(line.Text) + 1
	g.next.Number, g.next.Follows = line.Number+1, true
	return g.use(line)
}
