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
	"github.com/docfreq/docfreq/internal/query/dedup"
)

// Options say what to cut, and with what means.
type Options struct {
	Rule    dedup.Rule
	Memory  int64 // 0 for what is free
	WorkDir string
	Tallies bool // asks for the commonest cuts, and for examples
	// With a Whole, a document is dropped from MinShare on. Boilerplate is the documents that make a line that, or 0.
	Whole       Whole
	MinShare    float64
	Boilerplate int
}

// A Summary says how much is cut. It has the fields of package corpus's.
type Summary struct {
	Documents, Bytes               int64
	Cuts, CutBytes                 int64
	CutDocuments, DroppedDocuments int64
	Commonest                      []Repeat
	Different                      int64
	IsRough                        bool
	Shares                         [11]int64
	Examples                       []Example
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
	shares  []*collected
	text    *dedup.Text
	changes *copier.Log
	largest int64 // document

	boilerplate *lineSet
	tally       *repeatTally
	examples    []*example
	buffer      []byte
}

// New checks the place for temporary files. The job's end closes those.
func New(s *source.Source, o Options) (*Finder, error) {
	f := &Finder{Source: s, Options: o, space: &spool.Space{Dir: o.WorkDir}}
	f.task = settings{Rule: o.Rule, FindsCopies: o.Whole != 0, Budget: source.Budget(o.Memory)}
	s.AtEnd(f.space.Close)
	s.KeepTo(f.task.Budget)
	if s.IsOnCluster() {
		return f, f.shareSpace()
	}
	return f, source.CheckWorkDir(o.WorkDir)
}

// shareSpace names a folder that all tasks reach, and that the same command finds again.
func (f *Finder) shareSpace() error {
	key, err := f.Key("dedup", []any{f.Rule, f.task.FindsCopies})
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
	var found []*dedup.Runs
	if !f.IsOnCluster() {
		f.space.Allow(f.task.Budget.SpoolBytes(f.Source))
	}
	err := hereOrOnCluster(f, collectTask{f.task}, collectTask{f.task}.collect, &f.shares)
	if err != nil {
		return err
	}
	judging := judgeTask{f.task, lists.Map(f.shares, func(c *collected) *dedup.Share { return c.Share })}
	if err := hereOrOnCluster(f, judging, judging.judge, &found); err != nil {
		return err
	}
	if f.text, err = dedup.NewText(f.space, f.task.Rule, judging.Shares); err != nil {
		return err
	}
	for i, share := range f.shares {
		f.space.Adopt(share.Documents)
		share.Share.Anchors.Spool.Release()
		f.BadReads = append(f.BadReads, share.BadReads...)
		if i < len(found) {
			f.space.Adopt(found[i].Spool)
		}
	}
	err = f.logChanges(f.text.NewCutter(found, f.task.Budget.Total()))
	for _, share := range f.shares { // Writing needs the room.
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
