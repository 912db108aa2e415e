package python

import (
	"errors"
	"io"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/report"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/memory"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// A page is the option of a job that can write a report.
type page struct{ Report string }

// beginAudit is begin for such a job. Its report may lie in the folder of its output, which is not there yet.
func (c *call) beginAudit(p *page, output *string, requests ...any) (*corpus.Corpus, error) {
	check := func() error { return safefile.CheckFolder(p.Report, *output) }
	return c.beginWriting(&p.Report, check, append(requests, p)...)
}

func (p page) save(write func(io.Writer) error) error {
	if p.Report == "" {
		return nil
	}
	return report.Save(p.Report, write)
}

func (c *call) overlap() error {
	r := corpus.OverlapRequest{Patterns: c.patterns()}
	var p page
	jobs, err := c.beginAudit(&p, new(""), &r)
	if err != nil {
		return err
	}
	r.Passages = p.Report != ""
	found, err := jobs.Overlap(c.ctx, r)
	if errors.Is(err, corpus.ErrNoItems) { // A caller sees that its list is empty.
		return nil
	} else if err != nil {
		return err
	}
	for i := 0; err == nil && i < len(found.Items); i++ {
		switch item := &found.Items[i]; {
		case !item.Passes && (r.Pairs || c.has("min-share")):
		case r.Pairs:
			err = c.writePairs(item)
		default:
			err = c.write(overlapRow(item))
		}
	}
	if err != nil {
		return err
	}
	return p.save(func(w io.Writer) error { return report.WriteOverlaps(w, jobs.String(), r, found) })
}

func (c *call) writePairs(item *corpus.Overlap) error {
	for _, holder := range item.Holders {
		row := object{}.Int("found", int64(holder.Windows)).Text("item", item.Name).Text("document", holder.Name)
		if err := c.write(row); err != nil {
			return err
		}
	}
	return nil
}

func overlapRow(item *corpus.Overlap) object {
	row := object{}.Int("found", int64(item.Found)).Int("windows", int64(item.Windows)).Share("share", item.Share).
		Text("name", item.Name).Objects("spans",
		lists.Map(item.Spans, func(s docfreq.Span) object { return withSpan(nil, s) }))
	if item.Documents < 0 {
		row = row.Null("documents")
	} else {
		row = row.Int("documents", item.Documents)
	}
	if item.Best.Windows == 0 {
		return row.Null("document")
	}
	return row.Text("document", item.Best.Name)
}

func withSpan(row object, s docfreq.Span) object {
	return row.Int("part", int64(s.Part)).Int("start", int64(s.Start)).Int("end", int64(s.End))
}

func (c *call) clean() error {
	r := corpus.OverlapRequest{Patterns: c.patterns()}
	var p page
	var own struct{ Output string }
	jobs, err := c.beginAudit(&p, &own.Output, &r, &own)
	if err != nil {
		return err
	}
	r.Passages = p.Report != ""
	drops, found, err := jobs.Clean(c.ctx, r, own.Output)
	for i := 0; err == nil && i < len(drops); i++ {
		err = c.write(object{}.Text("document", drops[i].Name).Text("item", drops[i].Item))
	}
	if err != nil {
		return err
	}
	return p.save(func(w io.Writer) error { return report.WriteOverlaps(w, jobs.String(), r, found) })
}

func (c *call) testSets() (sets []corpus.TestSet) {
	for _, s := range c.Sets {
		sets = append(sets, corpus.TestSet{
			Path: string(s.Path), Question: s.Question.strings(), Answer: s.Answer.strings(),
			Choices: s.Choices.strings(), Records: s.Records,
		})
	}
	return sets
}

func (c *call) leaks() error {
	r := corpus.LeakRequest{Sets: c.testSets()}
	var p page
	jobs, err := c.beginAudit(&p, &r.Output, &r)
	if err != nil {
		return err
	}
	r.Passages = p.Report != ""
	found, err := jobs.Leaks(c.ctx, r)
	for i := 0; err == nil && i < len(found.Leaks); i++ {
		err = c.write(leakRow(&found.Leaks[i]))
	}
	if err != nil {
		return err
	}
	return p.save(func(w io.Writer) error { return report.WriteLeaks(w, jobs.String(), r.By, found) })
}

func leakRow(one *corpus.Leak) object {
	return withSpan(object{}.Share("share", one.Share).Text("set", one.Item.Set).Text("item", one.Item.Name).
		Text("document", one.Name).Bool("answer", one.HasAnswer), one.Span)
}

func (c *call) dedup() error {
	r := corpus.DedupRequest{}
	var p page
	jobs, err := c.beginAudit(&p, &r.Output, &r)
	if err != nil {
		return err
	}
	c.cluster.WorkDir = r.WorkDir
	if p.Report != "" {
		r.Summary = new(corpus.DedupSummary)
	}
	defer memory.HoldTo(r.Memory)()
	err = writeAll(c, jobs.Dedup(c.ctx, r), func(cut corpus.Cut) object {
		return withSpan(object{}.Text("document", cut.Name), cut.Span)
	})
	if err != nil {
		return err
	}
	return p.save(func(w io.Writer) error { return report.WriteRepeats(w, jobs.String(), r) })
}

func (c *call) trace() error {
	r := corpus.TraceRequest{Patterns: c.patterns(), TraceOptions: docfreq.TraceOptions{Names: 5}}
	jobs, err := c.begin(&r)
	if err != nil {
		return err
	}
	return writeAll(c, jobs.Trace(c.ctx, r), func(s corpus.Stretch) object {
		row := withCount(nil, s.Count).Int("start", int64(s.Start)).Int("end", int64(s.End)).Text("name", s.Item).
			Bytes("text", s.Text)
		if s.Part > 0 {
			row = row.Int("part", int64(s.Part))
		}
		if s.Names != nil {
			row = row.Strings("names", s.Names)
		}
		return row
	})
}

func (c *call) mine() error {
	var r corpus.MineRequest
	jobs, err := c.begin(&r)
	if err != nil {
		return err
	}
	return writeAll(c, jobs.Mine(c.ctx, r), func(repeat docfreq.Repeat) object {
		row := withCount(nil, repeat.Count).Bytes("substring", repeat.Text)
		if r.Group != nil {
			row = row.Int("against", repeat.Against)
		}
		return row
	})
}
