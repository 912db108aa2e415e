// Package repeats finds the text that repeats across the documents of some files, in three passes and under a cap on
// memory. Package dedup has the method. This one runs it on a source, and keeps its results for a copy.
package repeats

import (
	"cmp"
	"path/filepath"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/copier"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/spool"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/dedup"
)

// Options say what to cut, and with what means.
type Options struct {
	Rule    dedup.Rule
	Memory  int64 // 0 for what is free
	WorkDir string
	Tallies bool // asks for the commonest cuts
}

// A Summary says how much is cut. It has the fields of package corpus's.
type Summary struct {
	Documents, Bytes               int64
	Cuts, CutBytes                 int64
	CutDocuments, DroppedDocuments int64
	Commonest                      []Repeat
	IsRough                        bool
}

// A Repeat is that of package corpus.
type Repeat struct {
	Text      []byte
	Bytes     int
	Documents int64
	Names     []string
}

// Tasks returns one of each type that a cluster runs for a Finder.
func Tasks() []source.Task { return []source.Task{collectTask{}, judgeTask{}} }

// A Finder is one run.
type Finder struct {
	*source.Source
	Options
	Summary Summary

	task    settings
	space   *spool.Space
	changes *copier.Log
	largest int64 // document
}

// New checks the place for temporary files. The job's end closes those.
func New(s *source.Source, o Options) (*Finder, error) {
	f := &Finder{Source: s, Options: o, task: settings{Rule: o.Rule, Budget: source.Budget(o.Memory)},
		space: &spool.Space{Dir: o.WorkDir}}
	s.AtEnd(f.space.Close)
	s.KeepTo(f.task.Budget)
	if s.IsOnCluster() {
		return f, f.shareSpace()
	}
	return f, source.CheckWorkDir(o.WorkDir)
}

// shareSpace names a folder that all tasks reach, and that the same command finds again.
func (f *Finder) shareSpace() error {
	key, err := f.Key("dedup", f.Rule)
	if err != nil {
		return err
	}
	f.task.Dir, err = filepath.Abs(filepath.Join(f.WorkDir, ".dedup-"+key+safefile.PartialSuffix))
	f.space.Dir, f.space.Prefix = f.task.Dir, "all-"
	return err
}

// removeSharedSpace closes its files first, as NFS keeps those that are open.
func (f *Finder) removeSharedSpace() {
	f.space.Close()
	if err := safefile.RemoveFolder(f.space.Dir); err != nil {
		f.Say(job.Warning, "%s could not be removed (%v); nothing needs it any more", f.space.Dir, fserr.Cause(err))
	}
}

// Find takes the three passes, and logs the change to each document.
func (f *Finder) Find() error {
	var shares []*collected
	var found []*dedup.Runs
	if !f.IsOnCluster() {
		f.space.Allow(f.task.Budget.SpoolBytes(f.Source))
	}
	err := hereOrOnCluster(f, collectTask{f.task}, collectTask{f.task}.collect, &shares)
	if err != nil {
		return err
	}
	judging := judgeTask{f.task, lists.Map(shares, func(c *collected) *dedup.Share { return c.Share })}
	if err := hereOrOnCluster(f, judging, judging.judge, &found); err != nil {
		return err
	}
	text, err := dedup.NewText(f.space, f.task.Rule, judging.Shares)
	if err != nil {
		return err
	}
	for i, share := range shares {
		f.space.Adopt(share.Documents)
		share.Share.Anchors.Spool.Release()
		f.BadReads = append(f.BadReads, share.BadReads...)
		if i < len(found) {
			f.space.Adopt(found[i].Spool)
		}
	}
	err = f.logChanges(text.NewCutter(found, f.task.Budget.Total()), shares)
	for _, share := range shares { // Writing needs the room.
		share.Share.Text.Release()
	}
	return err
}

// hereOrOnCluster appends the result of a pass, or those of its tasks.
func hereOrOnCluster[Result any](f *Finder, t source.Task, here pass[Result], results *[]*Result) error {
	keep := func(result *Result) error {
		*results = append(*results, result)
		return nil
	}
	if f.IsOnCluster() {
		return source.OnCluster(f.Source, "dedup", t, keep)
	}
	result, err := here(f.Source, f.space)
	return cmp.Or(err, keep(result))
}

// logChanges goes through the documents beside the cuts.
func (f *Finder) logChanges(cutter *dedup.Cutter, shares []*collected) error {
	f.changes = copier.NewLog(f.space.New("changes"))
	repeats := repeatTally{limit: int(min(f.task.Budget.Total()/8/512, 1<<20))}
	start := int64(0)
	for _, share := range shares {
		entries := share.Documents.Reader(0, share.Documents.Size)
		for range share.Share.Documents {
			e, err := copier.ReadEntry(entries)
			if err := cmp.Or(err, f.Ctx.Err()); err != nil {
				return err
			}
			e.Number = f.Summary.Documents
			e.Name = f.Files().NameOf(e.Name, e.Number)
			if err := f.cutDocument(cutter, &e, start, &repeats); err != nil {
				return err
			}
			size := int64(0)
			for _, part := range e.Sizes {
				size += int64(part)
			}
			start, f.largest = start+size, max(f.largest, size)
			f.Summary.Documents++
		}
	}
	f.Summary.Bytes, f.Summary.Commonest, f.Summary.IsRough = start, repeats.commonest(), repeats.isRough
	f.Documents = f.Summary.Documents
	return f.changes.Spool.Flush()
}

// cutDocument logs the cuts of a document whose text starts at some place, if it has any.
func (f *Finder) cutDocument(cutter *dedup.Cutter, e *copier.Entry, start int64, repeats *repeatTally) (err error) {
	isBlank := true
	for part, size := range e.Sizes {
		cuts, err := cutter.Next(nil, start, start+int64(size))
		if err != nil {
			return err
		}
		kept := start
		for _, cut := range cuts {
			e.Cuts = append(e.Cuts, docfreq.Span{Part: part, Start: cut[0], End: cut[1]})
			f.Summary.CutBytes += int64(cut[1] - cut[0])
			isBlank = isBlank && cutter.IsBlank(kept, start+int64(cut[0]))
			kept = start + int64(cut[1])
			if f.Tallies {
				err = cmp.Or(err, repeats.add(cutter.Text, start+int64(cut[0]), cut[1]-cut[0], e.Document))
			}
		}
		start += int64(size)
		isBlank = isBlank && (len(e.Sizes) == 1 && cuts == nil || cutter.IsBlank(kept, start))
		if err != nil {
			return err
		}
	}
	if e.Cuts == nil {
		return nil
	}
	e.IsDropped = isBlank
	f.Summary.Cuts += int64(len(e.Cuts))
	f.Summary.CutDocuments++
	f.Summary.DroppedDocuments += int64(work.Bit(isBlank))
	return f.changes.Add(e)
}

// Write writes a copy without the cuts.
func (f *Finder) Write(out *copier.Copy) error {
	out.Follow(f.changes, f.task.writers(f.Files(), f.largest))
	return out.Write()
}

// EachCut passes use the cuts in order. It is the last step, so it removes what the tasks of a cluster have left.
// After a failure before it that stays, and the same command goes on from there.
func (f *Finder) EachCut(use func(docfreq.Document, docfreq.Span) error) error {
	if f.IsOnCluster() {
		defer f.removeSharedSpace()
	}
	entries := f.changes.Spool.Reader(0, f.changes.Spool.Size)
	for range f.Summary.CutDocuments {
		e, err := copier.ReadEntry(entries)
		for i := 0; err == nil && i < len(e.Cuts); i++ {
			err = use(e.Document, e.Cuts[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}
