package server

import (
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/words"
)

func (c *call) history() error {
	c.needsFolder = true
	r := corpus.HistoryRequest{Request: c.request(), EachMatch: c.flag("each_match")}
	asCSV := c.wantsCSV()
	var trends []object
	if !asCSV {
		r.Watch = func(t corpus.Trend) { trends = append(trends, trendObject(t)) }
	}
	changes, err := allRows(c, (*corpus.Corpus).Changes, r, func(change corpus.Change) corpus.Change { return change })
	if err != nil {
		return err
	}
	if asCSV {
		return c.sendChanges(changes)
	}
	rows := lists.Map(changes, func(change corpus.Change) object {
		if r.EachMatch {
			return changeObject(change).Bytes("pattern", change.Pattern)
		}
		return changeObject(change)
	})
	return c.send(object{}.Objects("results", rows).Objects("trends", trends))
}

func changeObject(change corpus.Change) object {
	return output.Change(change).Int("number", change.Version)
}

func trendObject(t corpus.Trend) object {
	steps := lists.Map(t.Steps, func(s corpus.TrendStep) object { return changeObject(s.Change).Int("total", s.Total) })
	return object{}.Bytes("pattern", t.Pattern).Bool("is_rough", t.IsRough).Objects("steps", steps)
}

func (c *call) sendChanges(changes []corpus.Change) error {
	header := []string{"commit", "date", "path", "before", "after", "pattern", "author", "subject"}
	return c.sendCSV("changes", header, len(changes), func(i int) []string {
		change := &changes[i]
		return []string{
			change.Commit, change.Date.Format(words.CommitDate), cell(change.Path), decimal(change.Before),
			decimal(change.After), cell(string(change.Pattern)), cell(change.Author), cell(change.Subject),
		}
	})
}
