package corpus

import (
	"context"
	"iter"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/facts"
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

// Trace yields the stretches by item, then by start. Of files it first builds an index in memory.
func (c *Corpus) Trace(ctx context.Context, r TraceRequest) iter.Seq2[Stretch, error] {
	return rowsOf(ctx, c, func(j *job, use func(Stretch) error) error {
		items, err := j.readItems(r.Patterns)
		if err != nil {
			return err
		}
		j.giveAccount()
		index, err := j.wholeIndex()
		if err != nil {
			return err
		}
		defer j.endStage()
		items = slices.Concat(r.Items, items)
		j.warnOfItems(index.Info(), facts.Letters(index), items)
		const round = 4096
		for lo := 0; err == nil && lo < len(items); lo += round {
			j.progress("trace", float64(lo)/float64(len(items)))
			err = j.trace(index, items[lo:min(len(items), lo+round)], r.TraceOptions, use)
		}
		return err
	})
}

func (j *job) trace(index *docfreq.Index, items []docfreq.Item, options docfreq.TraceOptions,
	use func(Stretch) error) error {
	var texts [][]byte
	var places []Stretch
	for _, item := range items {
		for part, text := range item.Parts {
			texts, places = append(texts, text), append(places, Stretch{Item: item.Name, Part: part})
		}
	}
	found, err := index.Trace(j.ctx, texts, options)
	for i := 0; err == nil && i < len(found); i++ {
		for k := 0; err == nil && k < len(found[i]); k++ {
			s := found[i][k]
			err = use(Stretch{s, places[i].Item, places[i].Part, texts[i][s.Start:s.End]})
		}
	}
	return err
}
