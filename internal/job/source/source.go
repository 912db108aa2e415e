// Package source gives a job its documents: from files, from an index, or through a cluster.
//
// A job says what it [Needs], and [Open] settles the rest once: the part, the globs, the labels, where the work runs,
// and what must be refused. The job then searches with [Source.Count] and [Source.Rows], or has each document judged
// by [JudgeEach]. It gets the same from every kind of source.
package source

import (
	"fmt"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/history"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// Needs are what a job asks of its source.
type Needs struct {
	// At most one of these is set. Files refuses an index, and History all but an index of a repository's history.
	Files, History bool
	// Index builds one in memory, if the corpus is files. With OnlyKept it must have nothing beside the selection.
	Index, OnlyKept bool

	// Whole refuses a part of the corpus, as the results of parts would not add up.
	Whole bool
	// Splits says what a cluster can do for the job.
	Splits Splitting
	// Names keeps those of all documents in the roster.
	Names bool
	// Judges says that each answer is also a "none" for all that it does not list, so the account is always due.
	Judges bool

	// EveryFile makes a file that cannot be read an error. Otherwise it is named, and the job goes on.
	EveryFile bool
	// These are as in input.Options.
	OwnFormats, ForSequences, ChecksNulls, WholeChats bool
}

// A Splitting says on which corpus a job has tasks for a cluster.
type Splitting int

// The splittings.
const (
	RunsHere Splitting = iota // whether or not there is a cluster
	SplitsFiles
	SplitsAny
)

// A Source is a corpus as one job reads it.
type Source struct {
	*job.Job
	Corpus *Corpus
	// Documents counts all, kept or not. Of files it is known once they have been judged.
	Documents int64
	// BadReads are those that were skipped meanwhile. A copy must drop their mates.
	BadReads []input.Document

	needs    Needs
	selector *selector
	roster   *Roster
	history  *history.Table // once it is needed
	// roundBytes, if not 0, bounds the text of an index whose findings wait.
	roundBytes int64

	// Exactly one of these is set.
	files   *Files
	indexed *indexed
}

// Open checks that a corpus has what a job needs, and lists its files or selects among its documents.
func Open(j *job.Job, c *Corpus, selection Selection, needs Needs) (s *Source, err error) {
	if s, err = begin(j, c, selection, needs); err != nil {
		return nil, err
	}
	switch {
	case c.index != nil:
		err = s.openIndex()
	case needs.Index:
		err = s.indexFiles()
	default:
		err = s.openFiles()
	}
	return s, err
}

func begin(j *job.Job, c *Corpus, selection Selection, needs Needs) (s *Source, err error) {
	s = &Source{Job: j, Corpus: c, needs: needs, roster: new(Roster)}
	if err := s.checkNeeds(selection); err != nil {
		return nil, err
	}
	if needs.Judges {
		s.GiveAccount()
	}
	if needs.OnlyKept { // An index of the files must have the labels that a build would store.
		selection.Labels = c.Labels
	}
	s.selector, err = s.newSelector(selection)
	return s, err
}

func (s *Source) checkNeeds(selection Selection) error {
	c, isPart := s.Corpus, s.Corpus.Parts > 0 && !s.IsTask
	switch {
	case s.needs.Files && c.IsIndex():
		return fmt.Errorf("%s is an index, and this job reads files; give those", c)
	case s.needs.Whole && isPart && s.needs.Splits != RunsHere:
		return option.Errorf("the results of parts do not add up; use {slurm} in place of {part}")
	case s.needs.Whole && isPart:
		return option.Errorf("the results of parts do not add up; leave out {part}")
	case s.needs.History:
		_, err := s.History()
		return err
	case !s.IsOnCluster():
		return nil
	case isPart:
		return option.Errorf("{slurm} chooses the parts itself, so leave out {part}")
	case c.IsIndex() && s.needs.Splits == SplitsFiles:
		return option.Errorf("{slurm} is for files here; an index answers on one machine")
	case c.IsIndex() && len(c.Paths) == 0:
		return option.Errorf("the tasks of {slurm} must open the index, so give its path")
	case selection.Keep != nil && s.needs.Splits == SplitsAny:
		return option.Errorf("the function Keep cannot be sent to the tasks of {slurm}; choose documents with {where}")
	}
	return nil
}

// IsOnCluster reports whether the job's tasks run elsewhere.
func (s *Source) IsOnCluster() bool { return s.Cluster != nil && s.needs.Splits != RunsHere }

// Index returns the index that answers, or nil if files are scanned. It is for a job's one short cut, whose queries
// must be kept to [Source.Keep]. It is never nil for a job that needs one.
func (s *Source) Index() *docfreq.Index {
	if s.indexed == nil {
		return nil
	}
	return s.indexed.index
}

// Keep returns the selection among the documents of [Source.Index], or nil if that has all.
func (s *Source) Keep() func(number int64) bool { return s.indexed.keep }

// Files returns those of a job that needs them.
func (s *Source) Files() *Files { return s.files }

// Info describes the documents. Of files it has only their folding and a bound on their text, for which it
// waits until all are listed.
func (s *Source) Info() docfreq.Info {
	if s.indexed != nil {
		return s.indexed.index.Info()
	}
	return s.files.describer()()
}

// Settings returns all that is done to the text before it is searched.
func (s *Source) Settings() fold.Settings {
	if s.indexed != nil {
		return s.indexed.settings()
	}
	return s.files.Settings
}

// Roster describes the documents that the job is kept to. Of files it is complete once they have been read.
func (s *Source) Roster() *Roster { return s.roster }

// Narrows reports whether the job is kept to some documents.
func (s *Source) Narrows() bool { return s.selector.narrows() }

// Kept counts those, as far as they have been read.
func (s *Source) Kept() int64 {
	if s.Narrows() {
		return s.selector.kept
	}
	return s.Documents
}
