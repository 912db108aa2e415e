package repeats

import (
	"cmp"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/job/copier"
	"github.com/docfreq/docfreq/internal/platform/spool"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/dedup"
)

// eachDocument passes use the documents in order, each with where its text starts.
func (f *Finder) eachDocument(use func(e *copier.Entry, start int64) error) error {
	number, start := int64(0), int64(0)
	for _, share := range f.shares {
		entries := share.Documents.Reader(0, share.Documents.Size)
		for range share.Share.Documents {
			e, err := copier.ReadEntry(entries)
			if err := cmp.Or(err, f.Ctx.Err()); err != nil {
				return err
			}
			e.Number, e.Name = number, f.Files().NameOf(e.Name, number)
			if err := use(&e, start); err != nil {
				return err
			}
			number, start = number+1, start+int64(total(e.Sizes))
		}
	}
	return nil
}

// logChanges is the third pass. It goes through the documents beside the cuts.
func (f *Finder) logChanges(cutter *dedup.Cutter) error {
	scratch := &spool.Space{Dir: f.WorkDir}
	defer scratch.Close()
	scratch.Allow(f.task.Budget.Spare() / 16)
	copies := f.newCopyFinder(scratch)
	if err := f.survey(copies, scratch); err != nil {
		return err
	}
	stop, err := copies.finish()
	if err != nil {
		return err
	}
	defer stop()
	f.changes, f.tally = copier.NewLog(f.space.New("changes")), newTally(f.task.Budget.Total())
	err = f.eachDocument(func(e *copier.Entry, start int64) error {
		isCopy, err := copies.isCopy(e.Number)
		if err != nil {
			return err
		}
		return f.change(cutter, e, start, isCopy)
	})
	if err != nil {
		return err
	}
	f.Summary.Commonest, f.Summary.Different = f.tally.commonest(f.text), int64(len(f.tally.byHash))
	f.Summary.IsRough = f.tally.isRough
	if err := f.describeExamples(); err != nil {
		return err
	}
	return f.changes.Spool.Flush()
}

// survey finds out what must be known of all documents before any is changed.
func (f *Finder) survey(copies *copyFinder, scratch *spool.Space) error {
	err := f.eachDocument(func(e *copier.Entry, _ int64) error {
		size := int64(total(e.Sizes))
		f.Summary.Documents++
		f.Summary.Bytes, f.largest = f.Summary.Bytes+size, max(f.largest, size)
		copies.add(e)
		return nil
	})
	f.Documents = f.Summary.Documents
	if err != nil || f.Boilerplate == 0 {
		return err
	}
	return f.findBoilerplate(scratch)
}

// change logs the cuts of a document whose text starts at some place, if it has any.
func (f *Finder) change(cutter *dedup.Cutter, e *copier.Entry, start int64, isCopy bool) error {
	if err := f.findCuts(cutter, e, start); err != nil {
		return err
	}
	if f.Whole != 0 && len(e.Sizes) > 0 { // One without parts is not among the chosen.
		if err := f.keepWhole(e, start, isCopy); err != nil {
			return err
		}
	}
	if len(e.Cuts) == 0 {
		return nil
	}
	e.IsDropped, e.Digest = e.IsDropped || isLeftBlank(cutter, e, start), nil
	for _, cut := range e.Cuts {
		f.Summary.CutBytes += int64(cut.End - cut.Start)
	}
	f.Summary.Cuts += int64(len(e.Cuts))
	f.Summary.CutDocuments++
	f.Summary.DroppedDocuments += int64(work.Bit(e.IsDropped))
	return cmp.Or(cutter.Err(), f.changes.Add(e))
}

// findCuts gives a document the stretches that repeated windows cover.
func (f *Finder) findCuts(cutter *dedup.Cutter, e *copier.Entry, start int64) error {
	for part, size := range e.Sizes {
		cuts, err := cutter.Next(nil, start, start+int64(size))
		for i := 0; err == nil && i < len(cuts); i++ {
			e.Cuts = append(e.Cuts, docfreq.Span{Part: part, Start: cuts[i][0], End: cuts[i][1]})
			if f.Tallies && f.Whole == 0 {
				var text []byte
				text, err = f.text.View(start+int64(cuts[i][0]), cuts[i][1]-cuts[i][0], &f.buffer)
				f.tally.add(text, start+int64(cuts[i][0]), e.Document)
			}
		}
		if err != nil {
			return err
		}
		start += int64(size)
	}
	return nil
}

// isLeftBlank reports whether a document's cuts leave only white space.
func isLeftBlank(cutter *dedup.Cutter, e *copier.Entry, start int64) bool {
	cuts := e.Cuts
	for part, size := range e.Sizes {
		kept := start
		for ; len(cuts) > 0 && cuts[0].Part == part; cuts = cuts[1:] {
			if !cutter.IsBlank(kept, start+int64(cuts[0].Start)) {
				return false
			}
			kept = start + int64(cuts[0].End)
		}
		start += int64(size)
		if !cutter.IsBlank(kept, start) {
			return false
		}
	}
	return true
}
