package corpus

import (
	"cmp"
	"context"
	"errors"
	"iter"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/facts"
)

// A MarkerRequest asks for the stretches that a group of documents has, and no other.
type MarkerRequest struct {
	// The group is the documents with the names Group, or else those that the Selection's Where keeps.
	Group []string
	Selection
	Against []string // the names of the others; if nil, all the rest
	// These are as in [docfreq.Marking].
	Length, Margin, MinLength int
	MinShare                  float64
	MaxAgainst                int64
}

// A Marker lies in the group's first document.
type Marker struct {
	docfreq.Marker
	Contig string // the part's name, or else the document's
}

// Markers yields the markers in order. Of files it first builds an index in memory.
func (c *Corpus) Markers(ctx context.Context, r MarkerRequest) iter.Seq2[Marker, error] {
	return rowsOf(ctx, c, func(j *job, use func(Marker) error) error {
		if (len(r.Group) == 0) == (len(r.Where) == 0) {
			return errors.New("give the group by the names of its documents with --group, or by --where")
		}
		j.giveAccount()
		index, m, err := j.openMarking(r)
		if err != nil {
			return err
		}
		first, err := index.Describe(m.Group[0])
		if err != nil {
			return err
		}
		j.warnOfOneStrand(index.Info(), facts.Letters(index))
		if m.MinShare > 0 && m.MinShare < 1 && len(m.Group) > 1 {
			j.notify(LeftOut, "looked only at what the group's first document has (%s), so a marker that it lacks is "+
				"missed; to see those, put another first in --group", first.Name)
		}
		defer j.endStage()
		m.Progress = func(p docfreq.Progress) { j.progress(p.Stage, p.Fraction) }
		for marker, err := range index.Markers(ctx, m) {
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

func (j *job) openMarking(r MarkerRequest) (index *docfreq.Index, m docfreq.Marking, err error) {
	m = docfreq.Marking{
		Length: r.Length, Margin: r.Margin, MinLength: r.MinLength, MinShare: r.MinShare, MaxAgainst: r.MaxAgainst,
	}
	selector, err := j.newSelector(r.Selection, false)
	if err != nil {
		return nil, m, err
	}
	if index = j.index; index == nil {
		index, err = j.indexInMemory(selector.own)
	} else {
		err = cmp.Or(j.refuseFlags(), j.beginOnIndex())
	}
	if err != nil {
		return nil, m, err
	}
	selected, err := j.newIndexSearcher(index, selector, docfreq.Query{})
	if err != nil {
		return nil, m, err
	}
	if m.Group, err = facts.NumbersOf(j.ctx, index, r.Group); err != nil {
		return nil, m, err
	}
	for number, group := range selected.groups {
		if group >= 0 && len(r.Where) > 0 {
			m.Group = append(m.Group, int64(number))
		}
	}
	if len(m.Group) == 0 {
		return nil, m, errors.New("the group has no documents; check --where")
	}
	m.Against, err = facts.NumbersOf(j.ctx, index, r.Against)
	return index, m, err
}
