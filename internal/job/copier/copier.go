// Package copier writes the files of a source again, without some documents or some of their text.
package copier

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/rewrite"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A Copy is the files of a source, on their way into a folder.
type Copy struct {
	*source.Source
	// HoldsItem, if not nil, picks out the side files that must not come along.
	HoldsItem func(*input.Document) bool

	task    WriteTask
	planned *rewrite.Copy
	side    *input.Reader
	targets []string
	claim   *safefile.Claim
}

// A change drops a document, or with cuts takes some text out of its parts.
type change struct {
	Name   string
	Record input.Record
	Cuts   [][]format.Span
}

// checkFolder refuses one that lies in an input, through links too.
func checkFolder(c *source.Corpus, folder string) error {
	if folder == "" {
		return option.Errorf("name the folder for the output with {output}")
	}
	if c.NoBinary {
		return option.Errorf("a copy holds only what was checked; leave out {no-binary}, or {exclude} those files")
	}
	if info, err := os.Stat(folder); err == nil && !info.IsDir() {
		return fmt.Errorf("%s: a file is in the way; the output is a folder, so choose another name", folder)
	}
	if inside := safefile.Within(folder, c.Paths...); inside != "" {
		return fmt.Errorf("%s lies inside the input %s; choose a folder outside it", folder, inside)
	}
	return nil
}

// Plan works out every target before any work, and refuses one that the job reads. The job is then the only writer of
// the folder, until it ends. It must have asked its source for files, and for every one of them.
func Plan(s *source.Source, folder string, cuts bool) (c *Copy, err error) {
	if err := checkFolder(s.Corpus, folder); err != nil {
		return nil, err
	}
	f := s.Files()
	c = &Copy{Source: s, side: f.SideFiles(), task: WriteTask{Folder: folder, Cuts: cuts}}
	if c.planned, err = rewrite.Plan(f.Reader, folder, cuts); err != nil {
		return nil, err
	}
	if err := c.listTargets(); err != nil {
		return nil, err
	}
	s.WillWrite(c.targets...)
	if err := s.WillRead(f.Paths()...); err != nil {
		return nil, err
	}
	if c.claim, err = safefile.ClaimFolder(folder); err != nil {
		return nil, err
	}
	s.AtEnd(c.claim.Release)
	return c, nil
}

func (c *Copy) listTargets() error {
	c.targets = c.planned.Targets()
	for _, side := range c.side.Listed() {
		target := c.planned.Target(&side)
		if inside := safefile.Within(filepath.Dir(target), c.Files().Folders()...); inside != "" {
			return fmt.Errorf("%s would be written inside the input %s; choose another folder", target, inside)
		}
		c.targets = append(c.targets, target)
	}
	for _, own := range c.Outputs {
		isOwn := func(target string) bool {
			return filepath.Base(target) == filepath.Base(own) && safefile.Resolve(target) == safefile.Resolve(own)
		}
		if slices.ContainsFunc(c.targets, isOwn) {
			return fmt.Errorf("%s is also a file of the copy; choose another name for it", own)
		}
	}
	return nil
}

// Change takes some cuts out of the parts of a document. Without any, it drops the document.
func (c *Copy) Change(name string, record input.Record, cuts [][]format.Span) {
	c.task.Changes = append(c.task.Changes, change{name, record, cuts})
}

// Follow makes the changes of a log, in place of those, with at most some workers.
func (c *Copy) Follow(log *Log, workers int) {
	c.task.Log, c.task.Workers, c.task.Changes = log, workers, log.droppedReads
}

// Write writes the copy of a source that has been read, and sums it up.
func (c *Copy) Write() error {
	dropped, log := c.dropped(), c.task.Log
	for _, bad := range c.BadReads {
		c.Change(bad.Name, bad.Record, nil)
	}
	done, err := c.writeFiles()
	if err != nil {
		return err
	}
	if err := c.finish(done, len(c.task.Changes) > 0 || log != nil && len(log.Files) > 0); err != nil {
		return err
	}
	dropped += done.Mates
	c.Say(job.Summary, "wrote %s to %s, and dropped %d", words.Plural(c.Documents-dropped, "document"), c.task.Folder,
		dropped)
	return nil
}

func (c *Copy) dropped() (count int64) {
	if c.task.Log != nil {
		return c.task.Log.dropped
	}
	for _, one := range c.task.Changes {
		count += int64(work.Bit(one.Cuts == nil))
	}
	return count
}

// writeFiles writes the files here, or has the tasks of a cluster do that.
func (c *Copy) writeFiles() (all written, err error) {
	if !c.IsOnCluster() {
		if err := c.claim.Begin("", c.targets); err != nil {
			return all, err
		}
		return c.task.write(c.Source, c.planned)
	}
	if err := c.planned.CheckUnchanged(); err != nil {
		return all, err
	}
	if c.task.Ticket, err = c.Key("clean", c.task); err != nil {
		return all, err
	}
	if err := c.claim.Begin(c.task.Ticket, c.targets); err != nil {
		return all, err
	}
	err = source.OnCluster(c.Source, "clean", c.task, func(part *written) error {
		all.Skipped, all.Changes = append(all.Skipped, part.Skipped...), append(all.Changes, part.Changes...)
		all.Mates, all.Losses = all.Mates+part.Mates, append(all.Losses, part.Losses...)
		return nil
	})
	return all, err
}
