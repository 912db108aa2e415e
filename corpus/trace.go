package corpus

import (
	"context"
	"iter"
	"slices"

	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/source"

	"github.com/docfreq/docfreq"
)

// A TraceRequest asks where some texts come from.
type TraceRequest struct {
	// The texts are Items, and then those of Patterns.
	Items []docfreq.Item
	Patterns
	docfreq.TraceOptions
}

// A Stretch is a piece of an item that the corpus holds, and that cannot grow on either side.
type Stretch struct {
	docfreq.Stretch
	Item string
	Part int
	Text []byte
}

// Trace yields the stretches by item, then by start. It first builds an index in memory of files, or of the documents
// of an index that globs or labels choose.
func (c *Corpus) Trace(ctx context.Context, r TraceRequest) iter.Seq2[Stretch, error] {
	return rowsOf(ctx, c, func(j *job.Job, use func(Stretch) error) error {
		items, err := r.Patterns.internal().Items(j)
		if err != nil {
			return err
		}
		items = slices.Concat(r.Items, items)
		s, err := c.open(j, Selection{}, source.Needs{Index: true, OnlyKept: true, Judges: true})
		if err != nil {
			return err
		}
		s.WarnOfOneStrand()
		s.WarnOfItems(items)
		defer s.EndStage()
		const round = 4096
		for lo := 0; err == nil && lo < len(items); lo += round {
			s.Advance("trace", float64(lo)/float64(len(items)))
			err = trace(s, items[lo:min(len(items), lo+round)], r.TraceOptions, use)
		}
		return err
	})
}

func trace(s *source.Source, items []docfreq.Item, options docfreq.TraceOptions, use func(Stretch) error) error {
	var texts [][]byte
	var places []Stretch
	for _, item := range items {
		for part, text := range item.Parts {
			texts, places = append(texts, text), append(places, Stretch{Item: item.Name, Part: part})
		}
	}
	found, err := s.Index().Trace(s.Ctx, texts, options)
	for i := 0; err == nil && i < len(found); i++ {
		for k := 0; err == nil && k < len(found[i]); k++ {
			one := found[i][k]
			err = use(Stretch{one, places[i].Item, places[i].Part, texts[i][one.Start:one.End]})
		}
	}
	return err
}
