package corpus

import (
	"context"
	"math"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// A ShowRequest asks for one document.
type ShowRequest struct {
	Document string // its name
	// Nth chooses among several with that name, from 1.
	Nth int
	// Original asks an index that folds for the text as it was written.
	Original bool
}

// Show returns a document as it is searched: decoded, and folded. Of files it first builds an index in memory.
func (c *Corpus) Show(ctx context.Context, r ShowRequest) (d Document, _ error) {
	err := c.run(ctx, func(j *job.Job) error {
		if err := option.Settle(&r); err != nil {
			return err
		}
		s, err := c.open(j, Selection{}, source.Needs{Index: true})
		if err != nil {
			return err
		}
		number, err := numberOf(s, r)
		if err != nil {
			return err
		}
		d, err = extract(s, number, r.Original)
		return err
	})
	return d, err
}

func numberOf(s *source.Source, r ShowRequest) (int64, error) {
	found, err := s.FindNamed([]string{r.Document})
	if err != nil {
		s.GiveAccount()
		return 0, err
	}
	numbers := found[r.Document]
	if r.Nth > len(numbers) || r.Nth == 0 && len(numbers) > 1 {
		return 0, option.Errorf("the name %q belongs to %s; choose with {nth}, from 1 to %d",
			r.Document, words.Plural(len(numbers), "document"), len(numbers))
	}
	return numbers[max(r.Nth, 1)-1], nil
}

func extract(s *source.Source, number int64, original bool) (Document, error) {
	info, err := s.Index().Describe(number)
	d := Document{Name: info.Name, Sequence: s.Info().Sequences}
	for k := 0; err == nil && k < len(info.Parts); k++ {
		part := docfreq.Part{Name: info.Parts[k].Name}
		if original {
			part.Text, err = s.Index().Original(s.Ctx, number, k)
		} else {
			part.Text, err = s.Index().Extract(s.Ctx, number, k, 0, math.MaxInt64)
		}
		d.Parts = append(d.Parts, part)
	}
	return d, err
}
