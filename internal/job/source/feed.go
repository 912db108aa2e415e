package source

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/build"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// BuildIndex indexes the files, in a folder or for "" in memory. The builder starts at the first document, as that
// tells whether these are sequences. If describe is not nil, it gives the index's Source once all has been read.
func (s *Source) BuildIndex(dir string, options docfreq.Options, describe func() string) (*docfreq.Index, error) {
	feed := NewFeed(s.Job, options.Progress)
	options.Progress = feed.ShowShard
	err := feed.Read(s, func(first *input.Document) (err error) {
		if first.Sequence {
			s.files.Settings |= fold.Sequences
		}
		feed.Builder, err = docfreq.Create(dir, s.files.Folding(options))
		return err
	})
	if err == nil && describe != nil {
		feed.Builder.SetSource(describe())
	}
	return feed.Commit(err)
}

// A Feed takes documents into a builder, with progress.
type Feed struct {
	*job.Job
	Builder *docfreq.Builder
	// Notes sum up all that has been read, and these two what has been taken.
	Notes                note.Summary
	Documents, TextBytes int64

	files *Files
	parts []build.Part
	watch func(docfreq.Progress)

	shard           int     // from 1, once one is being built
	before, through float64 // the shares of the input before that shard and through it
}

// NewFeed returns one without a builder. Watch, if not nil, is told the builder's progress too.
func NewFeed(j *job.Job, watch func(docfreq.Progress)) *Feed { return &Feed{Job: j, watch: watch} }

// Read takes the documents of some files. Start gets the first of them, or an empty one if there is none. After that
// there must be a builder.
func (f *Feed) Read(s *Source, start func(first *input.Document) error) error {
	f.files = s.files
	defer f.Notes.Absorb(&s.files.Summary)
	var builder atomic.Pointer[build.Builder]
	take := func(d *input.Document, prepared *build.Prepared) error {
		if builder.Load() == nil {
			if err := start(d); err != nil {
				return err
			}
			builder.Store(build.Behind(f.Builder))
		}
		return f.add(builder.Load(), d, prepared)
	}
	var err error
	if !s.files.MayWait || work.Cores(f.Ctx) == 1 { // A cap on memory has no room for documents that wait.
		err = s.Read(func(d *input.Document) error { return take(d, nil) })
	} else {
		err = s.readPrepared(&builder, take)
	}
	if err != nil || builder.Load() != nil {
		return err
	}
	return start(new(input.Document))
}

func (f *Feed) add(builder *build.Builder, d *input.Document, prepared *build.Prepared) error {
	if f.Progress != nil && f.Documents%64 == 0 {
		f.Advance("read "+words.Bytes(f.TextBytes), f.through)
	}
	f.Documents++
	f.TextBytes += int64(textBytes(d))
	f.parts = builderParts(f.parts[:0], d)
	defer clear(f.parts)
	return inFile(d, builder.AddPrepared(f.Ctx, d.Name, d.Labels, f.parts, prepared))
}

// Commit ends the builder after reading has had some outcome, and reports what was left out.
func (f *Feed) Commit(err error) (index *docfreq.Index, _ error) {
	if err == nil {
		index, err = f.Builder.Commit(f.Ctx)
	}
	f.EndStage()
	switch {
	case err == nil:
		f.SayNotes(f.Notes.Notes)
		if f.Builder.Resumed() > 0 {
			f.Say(job.Warning, "resumed after %s, whose input is unchanged",
				words.Plural(f.Builder.Resumed(), "finished shard"))
		}
	case f.Builder == nil:
	case errors.Is(err, context.Canceled):
		if kept, _ := f.Builder.Suspend(); kept > 0 {
			err = option.Errorf("interrupted after %s; the same command with {resume} goes on from there",
				words.Plural(kept, "finished shard"))
		}
	default:
		f.Builder.Close()
	}
	return index, err
}

// ShowShard is the builder's Progress. It takes a shard's share of the work to be that of the input read for it.
func (f *Feed) ShowShard(p docfreq.Progress) {
	if p.Shard >= f.shard {
		f.shard, f.before, f.through = p.Shard+1, f.through, 1
		if files := f.files; files != nil && files.BytesRead < files.BytesListed {
			f.through = float64(files.BytesRead) / float64(files.BytesListed)
		} else if f.before == 1 { // A stream has no size, so each shard fills the bar anew.
			f.before = 0
		}
	}
	f.Advance(fmt.Sprintf("shard %d: %s", f.shard, p.Stage), f.before+(f.through-f.before)*p.Fraction)
	if f.watch != nil {
		f.watch(p)
	}
}
