package corpus

import (
	"bytes"
	"cmp"
	"context"
	"iter"
	"slices"
	"unicode/utf8"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// A MineRequest asks for the maximal repeats within some bounds. Those include their values, and one of 0 is none.
type MineRequest struct {
	MinLength, MaxLength       int
	MinDocuments, MaxDocuments int64
	// Group, if not empty, has the names of the documents that the bounds and counts are about. Against has those of a
	// second group, which is otherwise all the rest. A repeat may occur in at most MaxAgainst of those.
	Group, Against []string
	MaxAgainst     int64
	// Limit, if above 0, ends the rows after that many.
	Limit int

	// FSMLite chooses as in [docfreq.Mining], with fsm-lite's defaults: lengths of 9 to 100, and 2 documents.
	FSMLite bool
	// Holders asks for each repeat's documents.
	Holders bool
	// Begin, if not nil, is told the documents of both groups before the work starts.
	Begin func([]docfreq.Document) error `json:"-"`
}

// Mine yields what [docfreq.Index.Mine] does. Of files it first builds an index in memory.
func (c *Corpus) Mine(ctx context.Context, r MineRequest) iter.Seq2[docfreq.Repeat, error] {
	return rowsOf(ctx, c, func(j *job.Job, use func(docfreq.Repeat) error) error {
		s, m, err := c.beginMine(j, r)
		if err != nil || m.Group != nil && len(m.Group) == 0 {
			return err
		}
		defer s.EndStage()
		count, isWarned := 0, s.Settings()&fold.Words != 0
		if isWarned {
			s.Say(job.Warning, "these repeats start and end inside words; for whole words, use phrases")
		}
		for repeat, err := range s.Index().Mine(ctx, m) {
			if err != nil {
				return err
			}
			if count == r.Limit && r.Limit > 0 {
				s.Say(job.Warning, "there are more than these %d; raise {limit}, or leave it out", r.Limit)
				return nil
			}
			count++
			if !isWarned && splitsCharacter(repeat.Text) {
				s.Say(job.Warning, "some repeats start or end inside a character; for whole ones, use phrases")
				isWarned = true
			}
			if err := use(repeat); err != nil {
				return err
			}
		}
		return nil
	})
}

// splitsCharacter reports whether a repeat would be UTF-8 with a character of several bytes, but for its ends.
func splitsCharacter(text []byte) bool {
	if utf8.Valid(text) {
		return false
	}
	inner := bytes.Trim(text, string(utf8.RuneError))
	return utf8.Valid(inner) && utf8.RuneCount(inner) < len(inner)
}

func (c *Corpus) beginMine(j *job.Job, r MineRequest) (s *source.Source, m docfreq.Mining, err error) {
	if err := option.Settle(&r); err != nil {
		return nil, m, err
	}
	if len(r.Group) == 0 && (len(r.Against) > 0 || r.MaxAgainst != 0) {
		return nil, m, option.Errorf("{against} and {max-against} need a {group}")
	}
	m = docfreq.Mining{
		MinLength: r.MinLength, MaxLength: r.MaxLength, MinDocuments: r.MinDocuments, MaxDocuments: r.MaxDocuments,
		MaxAgainst: r.MaxAgainst, FSMLite: r.FSMLite, Holders: r.Holders,
		Progress: func(p docfreq.Progress) { j.Advance(p.Stage, p.Fraction) },
	}
	if m.FSMLite {
		m.MaxLength, m.MinDocuments = cmp.Or(m.MaxLength, 100), cmp.Or(m.MinDocuments, 2)
		m.MinLength = cmp.Or(m.MinLength, min(9, m.MaxLength))
	}
	if s, err = c.open(j, Selection{}, source.Needs{Index: true, Judges: true}); err != nil {
		return nil, m, err
	}
	s.WarnOfOneStrand()
	if m.Group, m.Against, err = s.Sides(r.Group, r.Against); err != nil || r.Begin == nil {
		return s, m, err
	}
	mined, err := minedDocuments(s, m)
	if err != nil {
		return nil, m, err
	}
	return s, m, r.Begin(mined)
}

func minedDocuments(s *source.Source, m docfreq.Mining) (mined []docfreq.Document, _ error) {
	listed := slices.Sorted(slices.Values(slices.Concat(m.Group, m.Against)))
	for d, err := range s.Index().Documents(s.Ctx) {
		if err != nil {
			return nil, err
		}
		if _, isListed := slices.BinarySearch(listed, d.Number); isListed || m.Against == nil {
			mined = append(mined, d)
		}
	}
	return mined, nil
}
