package corpus

import (
	"cmp"
	"context"
	"iter"

	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/option"

	"github.com/docfreq/docfreq"
)

// A MarkerRequest asks for the stretches that a group of documents has, and no other.
type MarkerRequest struct {
	// The group is the documents with the names Group, or else those that the Selection's Where keeps. Beside
	// Group, that keeps the job to some documents, as it does any other.
	Group []string
	Selection
	Against []string // the names of the others; if nil, all the rest
	// These are as in [docfreq.Marking].
	Length     int `default:"31" min:"1"`
	Margin     int `max:"3"`
	MinLength  int
	MinShare   float64 `default:"1" above:"0" max:"1"`
	MaxAgainst int64
}

// A Marker lies in the group's first document.
type Marker struct {
	docfreq.Marker
	Contig string // the part's name, or else the document's
}

// Markers yields the markers in order. Of files it first builds an index in memory.
func (c *Corpus) Markers(ctx context.Context, r MarkerRequest) iter.Seq2[Marker, error] {
	return rowsOf(ctx, c, func(j *job.Job, use func(Marker) error) error {
		s, m, err := c.beginMarkers(j, r)
		if err != nil {
			return err
		}
		first, err := s.Index().Describe(m.Group[0])
		if err != nil {
			return err
		}
		s.WarnOfOneStrand()
		if m.MinShare < 1 && len(m.Group) > 1 {
			s.Say(job.LeftOut, "looked only at what the group's first document has (%s), so a marker that it lacks is "+
				"missed; to see those, put another first in {group}", first.Name)
		}
		defer s.EndStage()
		for marker, err := range s.Index().Markers(ctx, m) {
			if err == nil {
				err = use(Marker{marker, cmp.Or(marker.PartName, first.Name)})
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func (c *Corpus) beginMarkers(j *job.Job, r MarkerRequest) (s *source.Source, m docfreq.Marking, err error) {
	if err := option.Settle(&r); err != nil {
		return nil, m, err
	}
	if len(r.Group) == 0 && len(r.Where) == 0 {
		return nil, m, option.Errorf("give the group by the names of its documents with {group}, or by {where}")
	}
	selection := source.Selection{Where: r.Where, LabelFile: r.LabelFile}
	if len(r.Group) == 0 {
		selection.Where, selection.Marks = nil, r.Where
	}
	if s, err = source.Open(j, c.corpus, selection, source.Needs{Index: true, Judges: true}); err != nil {
		return nil, m, err
	}
	m = docfreq.Marking{
		Length: r.Length, Margin: r.Margin, MinLength: r.MinLength, MinShare: r.MinShare, MaxAgainst: r.MaxAgainst,
		Progress: func(p docfreq.Progress) { j.Advance(p.Stage, p.Fraction) },
	}
	if m.Group, m.Against, err = s.Sides(r.Group, r.Against); err == nil && len(m.Group) == 0 {
		err = option.Errorf("the group has no documents; check {where}")
	}
	return s, m, err
}
