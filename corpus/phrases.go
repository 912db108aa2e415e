package corpus

import (
	"cmp"
	"context"
	"iter"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/census"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/phrases"
)

// A PhraseRequest asks for the phrases that the most documents hold, or with By for those that set each group apart.
//
// A phrase is some words in a row in one part, as the folding "words" has them, whatever the corpus's own folding.
type PhraseRequest struct {
	// Words has the fewest and the most words of a phrase (default 1 and 3, at most 100). A phrase is left out if one
	// that is a word longer, within those, contains it and has as many documents.
	Words [2]int `min:"1" max:"100"`
	// Limit, if above 0, is the most rows, or with By the most for each value.
	Limit int
	// MinDocuments must hold a phrase (default 2, or 1 for an expression), with By in its group. At most MaxDocuments
	// may, in the whole corpus, unless that is 0.
	MinDocuments int64 `min:"1"`
	MaxDocuments int64

	// At most one of these four is given. After and Before ask only for what directly follows or precedes some words.
	After, Before string
	// Regexp puts the different matches of an expression in the place of words, and Lines whole lines without the
	// white space at their ends. A line must have some between those. Both see the text as it was written.
	Regexp string
	Lines  bool `option:"lines"`

	Selection
	// Memory caps the run, by default at what is free. What does not fit goes to WorkDir.
	Memory  int64 `unit:"bytes" min:"64MiB"`
	WorkDir string
}

// A Phrase is a row of Phrases. With After or Before it has only the new words, and the counts of both together.
type Phrase struct {
	Text string
	docfreq.Count
	// With By, the Count is that among the Size documents with a Value. Others more hold it outside those. Score is the
	// log-likelihood ratio G² of that table.
	Value        string
	Size, Others int64
	Score        float64
}

// Phrases yields the rows by their documents or their score, highest first, and ties by their bytes. Values come in the
// order of their first documents. The rows are exact, and depend on neither the cores nor the memory.
func (c *Corpus) Phrases(ctx context.Context, r PhraseRequest) iter.Seq2[Phrase, error] {
	return rowsOf(ctx, c, func(j *job.Job, use func(Phrase) error) error {
		if err := r.settle(); err != nil {
			return err
		}
		s, err := c.open(j, r.Selection, source.Needs{Whole: true, Splits: source.SplitsAny, Judges: true})
		if err != nil {
			return err
		}
		rule, err := r.ruleFor(s)
		if err != nil {
			return err
		}
		rows := 0
		groups, err := census.Run(s, census.Options{
			Rule: rule, HasGroups: r.By != "", Limit: int64(r.Limit), MinDocuments: r.MinDocuments,
			MaxDocuments: r.MaxDocuments, Budget: source.Budget(r.Memory), WorkDir: r.WorkDir,
		}, func(row *phrases.Row, groups census.Groups) error {
			rows++
			p := Phrase{Text: string(row.Text)}
			p.Documents, p.Occurrences = row.Documents, row.Occurrences
			if r.By != "" {
				p.Value, p.Size = groups.Values[row.Group], groups.Sizes[row.Group]
				p.Others, p.Score = row.Others, row.Score
			}
			return use(p)
		})
		if err == nil && rows == 0 {
			r.explainZero(j, groups)
		}
		return err
	})
}

func (r *PhraseRequest) settle() error {
	if err := option.Settle(r); err != nil {
		return err
	}
	hasWords := r.Regexp == "" && !r.Lines
	switch {
	case work.Bit(r.After != "")+work.Bit(r.Before != "")+work.Bit(r.Regexp != "")+work.Bit(r.Lines) > 1:
		return option.Errorf("give only one of {after}, {before}, {regex} and {lines}")
	case !hasWords && r.Words != [2]int{}:
		return option.Errorf("{regex} and {lines} take the place of words, so leave out {words}")
	case hasWords:
		r.Words = cmp.Or(r.Words, [2]int{1, 3})
	}
	if r.Regexp != "" || r.MaxDocuments == 1 {
		r.MinDocuments = cmp.Or(r.MinDocuments, 1)
	}
	r.MinDocuments = cmp.Or(r.MinDocuments, 2)
	if 0 < r.MaxDocuments && r.MaxDocuments < r.MinDocuments {
		return option.Errorf("{max-documents} is below {min-documents}, so no phrase can fit")
	}
	return nil
}

func (r *PhraseRequest) ruleFor(s *source.Source) (phrases.Rule, error) {
	rule := phrases.Rule{Shortest: r.Words[0], Longest: r.Words[1], Regexp: r.Regexp, Lines: r.Lines}
	if rule.HasWords() && s.Settings()&fold.Sequences != 0 {
		s.Say(job.Warning, "a sequence has no words, so each is one phrase; mine finds the stretches that they share")
	}
	folder := fold.NewFolder(census.WordsOf(s))
	rule.After, rule.Before = folder.Append(nil, []byte(r.After)), folder.Append(nil, []byte(r.Before))
	if given := r.After + r.Before; given != "" && len(rule.Anchor()) == 0 {
		return rule, option.Errorf("%.60q has no letter or digit, and {after} and {before} take words; "+
			"use {regex} for symbols", given)
	}
	_, err := rule.NewCutter(s.Ctx)
	return rule, err
}

func (r *PhraseRequest) explainZero(j *job.Job, groups census.Groups) {
	documents := int64(0)
	for _, size := range groups.Sizes {
		documents += size
	}
	switch {
	case documents == 0: // The source has said why.
	case r.By != "" && len(groups.Values) == 1:
		j.Say(job.Zero, "all documents have the same value of %s, so nothing sets them apart", r.By)
	case documents < r.MinDocuments:
		j.Say(job.Zero, "the corpus has only %s; lower {min-documents}, or read records as documents with {format}",
			words.Plural(documents, "document"))
	case r.MinDocuments > 1:
		j.Say(job.Zero, "looked only for what at least %d documents hold; lower {min-documents} to see the rest",
			r.MinDocuments)
	}
}
