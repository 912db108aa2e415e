package python

import (
	"cmp"
	"context"
	"iter"
	"strconv"
	"sync"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/report"
	"github.com/docfreq/docfreq/internal/platform/memory"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// A query is the request of a job that takes patterns.
type query struct {
	corpus.Request
	Explains bool `option:"explain"`
}

func (c *call) newQuery() *query {
	q := &query{Request: corpus.Request{Patterns: c.patterns(), Context: 30, Snippets: c.has("context")}}
	if c.has("explain") {
		q.Explain = func(step string) { c.warn("plan: " + step) }
	}
	return q
}

// withQuestion names a row's question, where there may be several.
func (q *query) withQuestion(row object, asked corpus.Question) object {
	if !q.Join && (len(q.List) > 1 || len(q.List) == 1 && q.List[0].File != "") {
		row = row.Bytes("pattern", asked.Pattern)
	}
	if asked.Named {
		row = row.Text("pattern_name", asked.PatternName)
	}
	return row
}

func withCount(row object, count docfreq.Count) object {
	return row.Int("documents", count.Documents).Int("occurrences", count.Occurrences)
}

func (c *call) countRows() error {
	q := c.newQuery()
	jobs, err := c.begin(q)
	if err != nil {
		return err
	}
	if q.By != "" {
		return writeAll(c, jobs.Groups(c.ctx, q.Request), func(row corpus.Count) object {
			return withCount(nil, row.Count).Int("size", row.Size).Text("value", row.Value).Bytes("pattern",
				row.Pattern)
		})
	}
	return jobs.CountBatches(c.ctx, q.Request, func(batch corpus.Counts) func() error {
		var rows []byte
		for _, count := range batch.Counts {
			rows = append(append(rows, withCount(nil, count)...), "}\n"...)
		}
		return func() error { return c.send(outputFrame, rows) }
	})
}

type matchJob func(*corpus.Corpus, context.Context, corpus.Request) iter.Seq2[corpus.Match, error]

func (c *call) matches(rows matchJob, encode func(*corpus.Match) object) error {
	q := c.newQuery()
	jobs, err := c.begin(q)
	if err != nil {
		return err
	}
	return writeAll(c, rows(jobs, c.ctx, q.Request),
		func(m corpus.Match) object { return encode(&m).Text("name", m.Name) })
}

func (c *call) list() error {
	return c.matches((*corpus.Corpus).List, func(*corpus.Match) object { return nil })
}

func (c *call) top() error {
	return c.matches((*corpus.Corpus).Top, func(m *corpus.Match) object {
		return object{}.Int("occurrences",
			m.Occurrences)
	})
}

func (c *call) search() error {
	return c.matches((*corpus.Corpus).Search, func(m *corpus.Match) object { return object{}.Float("score", m.Score) })
}

func (c *call) locate() error {
	q := c.newQuery()
	jobs, err := c.begin(q)
	if err != nil {
		return err
	}
	isSequence := sync.OnceValue(func() bool { return jobs.Info().Sequences })
	hasEdits, hasMismatches := c.has("edits"), c.has("mismatches")
	return writeAll(c, jobs.Locate(c.ctx, q.Request), func(m corpus.Match) object {
		row := withPlace(object{}.Text("name", m.Name), &m, q.Lines, isSequence())
		if q.Snippets {
			row = row.Bytes("before", m.Before).Bytes("match", m.Text).Bytes("after", m.After)
		}
		if hasEdits {
			row = row.Int("end", m.Offset+m.Length).Int("edits", int64(m.Mismatches))
		} else if hasMismatches {
			row = row.Int("mismatches", int64(m.Mismatches))
		}
		return q.withQuestion(row, m.Question)
	})
}

func withPlace(row object, m *corpus.Match, byLine, isSequence bool) object {
	if m.Part > 0 && !isSequence {
		row = row.Int("part", int64(m.Part))
	}
	if byLine {
		return row.Int("line", m.Line).Int("column", m.Column).Bytes("text", m.LineText)
	}
	row = row.Int("offset", m.Offset)
	if isSequence {
		row = row.Text("contig", cmp.Or(m.PartName, m.Name)).Text("strand", output.Strand(m.Reverse))
	}
	return row
}

// matrix sends the documents, and then for each pattern only its cells that are not zero.
func (c *call) matrix() error {
	q := c.newQuery()
	var own struct {
		Counts, Share bool
		Plot          string
	}
	jobs, err := c.beginPlotting(&own.Plot, q, &own)
	if err != nil {
		return err
	}
	measure, err := report.MeasureOf(own.Counts, own.Share, q.WindowBytes)
	if err != nil {
		return err
	}
	heat, isFirst := report.NewHeat(measure), true
	for row, err := range jobs.Matrix(c.ctx, q.Request, measure) {
		if err == nil && isFirst {
			err = c.write(object{}.Strings("documents", row.Columns.Names))
			isFirst = false
		}
		if err == nil && own.Plot != "" {
			err = heat.Add(row)
		}
		if err == nil {
			err = c.write(sparseRow(row, own.Share))
		}
		if err != nil {
			return err
		}
	}
	return heat.Save(own.Plot)
}

func sparseRow(row corpus.MatrixRow, isShare bool) object {
	cells := row.Cells
	return object{}.Text("pattern", report.RowName(row)).
		Array("columns", len(cells), func(out []byte, i int) []byte {
			return strconv.AppendInt(out, int64(cells[i].Column), 10)
		}).
		Array("values", len(cells), func(out []byte, i int) []byte {
			if isShare {
				return strconv.AppendFloat(out, float64(words.Thousandths(cells[i].Value))/1000, 'f', 3, 64)
			}
			return strconv.AppendInt(out, int64(cells[i].Value), 10)
		})
}

func (c *call) history() error {
	q := c.newQuery()
	var own struct {
		Plot      string
		EachMatch bool
	}
	jobs, err := c.beginPlotting(&own.Plot, q, &own)
	if err != nil {
		return err
	}
	var timeline report.Timeline
	r := corpus.HistoryRequest{Request: q.Request, EachMatch: own.EachMatch}
	if own.Plot != "" {
		r.Watch = timeline.Add
	}
	err = writeAll(c, jobs.Changes(c.ctx, r), func(change corpus.Change) object {
		if own.EachMatch && len(q.List) == 1 {
			return output.Change(change).Bytes("pattern", change.Pattern)
		}
		return q.withQuestion(output.Change(change), change.Question)
	})
	if err != nil || own.Plot == "" {
		return err
	}
	return timeline.Save(own.Plot, c.warn)
}

func (c *call) phrases() error {
	r := corpus.PhraseRequest{Limit: report.UsualPhrases}
	var own struct{ Plot string }
	jobs, err := c.beginPlotting(&own.Plot, &r, &own)
	if err != nil {
		return err
	}
	c.cluster.WorkDir = r.WorkDir
	memory.CollectOften()
	defer memory.HoldTo(r.Memory)()
	bars := report.NewBars(r)
	err = writeAll(c, jobs.Phrases(c.ctx, r), func(p corpus.Phrase) object {
		bars.Add(p)
		return output.Phrase(p, r.By != "")
	})
	if err != nil || own.Plot == "" {
		return err
	}
	return bars.Save(own.Plot, c.warn)
}

func (c *call) show() error {
	var r corpus.ShowRequest
	jobs, err := c.begin(&r)
	if err != nil {
		return err
	}
	d, err := jobs.Show(c.ctx, r)
	for i := 0; err == nil && i < len(d.Parts); i++ {
		err = c.write(object{}.Text("name", d.Name).Text("contig", d.Parts[i].Name).Bytes("text", d.Parts[i].Text))
	}
	return err
}
