package source

import (
	"errors"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/history"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// GiveAccount says, once, all that the job has not looked at so far. From then on it holds nothing back.
func (s *Source) GiveAccount() {
	c := s.Corpus
	if !s.IsHeard() || !s.HoldNothingBack() || !c.IsIndex() {
		return
	}
	stored := c.Info().Source
	account := AccountOf(stored)
	if known := ParseRecipe(stored); known.IsHistory() && len(c.Paths) > 0 {
		account = s.withRepositoryAsItIs(account, known.Settled(c.Paths[0]))
	}
	for _, line := range note.Lines(account, s.Spelling()) {
		s.Say(job.LeftOut, "%s: the build %s", c, line)
	}
}

// withRepositoryAsItIs adds to the account of an index of history what its repository has gained since.
func (s *Source) withRepositoryAsItIs(account note.Account, known Recipe) note.Account {
	table, err := s.History()
	if err != nil || len(known) != 1 {
		return account
	}
	built := known[0].Input
	survey, err := history.Survey(s.Ctx, walk.Base(known[0].Dir).Resolve(built.Paths[0]), built.AllRefs, table)
	if err != nil {
		s.Say(job.LeftOut, "%s: cannot tell whether its repository has newer commits: %v", s.Corpus, err)
		return account
	}
	if survey.IsAhead {
		s.Say(job.LeftOut, "%s lacks the newest commits of %s; docfreq update takes them in", s.Corpus, built.Paths[0])
	}
	// A clone that has been deepened since is still shallow in the index, so the stored notes stay.
	for _, n := range survey.Notes {
		account = append(slices.DeleteFunc(account, func(old input.Note) bool { return old.Kind == n.Kind }), n)
	}
	return account
}

// History returns the table of an index of a repository's history.
func (s *Source) History() (_ *history.Table, err error) {
	c := s.Corpus
	if !c.IsIndex() {
		return nil, option.Errorf("%s is not an index; build one of it with {git-history}", c)
	}
	if s.history == nil {
		s.history, err = HistoryOf(c.index)
	}
	if errors.Is(err, history.ErrNoTable) {
		return nil, option.Errorf("%s: %w; build it with {git-history}, or after a remove, update it", c, err)
	}
	return s.history, err
}

// HistoryOf reads the table of changes that an index has attached.
func HistoryOf(index *docfreq.Index) (*history.Table, error) {
	data, err := index.Attachment()
	if err != nil {
		return nil, err
	}
	return history.Decode(data)
}
