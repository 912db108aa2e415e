package corpus

import (
	"cmp"
	"context"
	"slices"

	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/copier"
	"github.com/docfreq/docfreq/internal/job/source"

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
func (c *Corpus) Clean(ctx context.Context, r OverlapRequest, folder string) (drops []Drop, found *Overlaps, _ error) {
	r.Pairs = true
	err := c.run(ctx, func(j *job.Job) error {
		o, err := c.beginOverlap(j, r, source.Needs{Files: true, EveryFile: true, ChecksNulls: true})
		if err != nil {
			return err
		}
		out, err := copier.Plan(o.Source, folder, false)
		if err != nil {
			return err
		}
		o.records = map[int64]input.Record{}
		if found, err = o.run(); err != nil {
			return err
		}
		drops = dropsOf(found)
		for i, d := range drops {
			if i == 0 || d.Number != drops[i-1].Number {
				out.Change(d.Name, o.records[d.Number], nil)
			}
		}
		judge := overlapJudges(o.scan)()
		out.HoldsItem = func(d *input.Document) bool {
			finding, _ := judge(d) // What cannot be folded as sequences holds none.
			return finding != nil
		}
		return out.Write()
	})
	return drops, found, err
}

func dropsOf(found *Overlaps) (drops []Drop) {
	for _, item := range found.Items {
		for i := 0; i < len(item.Holders) && item.Passes; i++ {
			drops = append(drops, Drop{item.Holders[i].Document, item.Name})
		}
	}
	slices.SortStableFunc(drops, func(a, b Drop) int { return cmp.Compare(a.Number, b.Number) })
	return drops
}
