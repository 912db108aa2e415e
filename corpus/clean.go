package corpus

import (
	"cmp"
	"context"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input"
)

// A Drop is a document that a copy lacks, with one of the items that it was dropped for.
type Drop struct {
	docfreq.Document
	Item string
}

// Clean writes each file again under a folder, in its own format and compression, without the documents that hold
// a found window of an item that passes. It returns those documents in order, and what Overlap would.
//
// It never changes its input. Each file appears whole or not at all, so it can be run again after a kill.
func (c *Corpus) Clean(ctx context.Context, r OverlapRequest, folder string) ([]Drop, *Overlaps, error) {
	r.Pairs = true
	o := &overlapping{audit: audit{job: c.newJudgingJob(ctx)}, OverlapRequest: r, records: map[int64]input.Record{}}
	defer o.end()
	if err := o.checkOutput(folder); err != nil {
		return nil, nil, err
	}
	if err := o.prepare(true); err != nil {
		return nil, nil, err
	}
	out, err := o.planCopy(o.files, o.task.Reading, folder, false)
	if err != nil {
		return nil, nil, err
	}
	if err := o.find(); err != nil {
		return nil, nil, err
	}
	var drops []Drop
	for _, item := range o.answer.Items {
		for i := 0; i < len(item.Holders) && item.Passes; i++ {
			drops = append(drops, Drop{item.Holders[i].Document, item.Name})
		}
	}
	slices.SortStableFunc(drops, func(a, b Drop) int { return cmp.Compare(a.Number, b.Number) })
	var changes []change
	for i, d := range drops {
		if i == 0 || d.Number != drops[i-1].Number {
			changes = append(changes, change{Name: d.Name, Record: o.records[d.Number]})
		}
	}
	look := overlapJudges(o.scan)()
	out.holdsItem = func(d *input.Document) bool {
		finding, _ := look(d) // What cannot be folded as sequences holds none.
		return finding != nil
	}
	return drops, &o.answer, out.write(changes, o.badReads, o.total)
}
