package corpus

import (
	"cmp"
	"context"
	"iter"

	"github.com/dustin/go-humanize"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/copier"
	"github.com/docfreq/docfreq/internal/job/repeats"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/query/dedup"
)

// A DedupRequest asks for the text that repeats across the documents of some files.
type DedupRequest struct {
	// A window is Bytes bytes of one part (default 200, or 100 with Whole; at least 32).
	Bytes int `min:"32" max:"1048576"`
	// It is repeated if MinDocuments hold it (default 2).
	MinDocuments int `default:"2" min:"2"`
	// KeepNone cuts a repeated window from the first document that holds it too.
	KeepNone bool `choices:"first,none"`
	// With Whole, a document is dropped if those cuts would take MinShare of its bytes (default 0.8), or if it equals
	// an earlier one. It then has a cut for each part, from 0 to its length. Whole says what becomes of the others.
	Whole    Whole   `choices:",documents,lines"`
	MinShare float64 `above:"0" max:"1"`
	// Boilerplate, if not 0, needs WholeLines. It also cuts each line that so many documents have, from all of them.
	// White space at a line's ends does not count, and it must have some between them.
	Boilerplate int `min:"2"`
	// Output, if not empty, is a folder for the files without the cuts, as [Corpus.Clean] writes them.
	Output string
	// Memory caps the run, by default at what is free. What does not fit goes to WorkDir.
	Memory  int64 `unit:"bytes" min:"64MiB"`
	WorkDir string
	// Summary, if not nil, is filled before the first row.
	Summary *DedupSummary `json:"-"`
}

// A Whole says what is taken out only as a whole. Zero leaves the cuts as they are, to the byte.
type Whole int

const (
	// WholeDocuments only drops documents.
	WholeDocuments = Whole(repeats.Documents)
	// WholeLines also takes the whole lines of each cut out of the other documents, unless they have several parts.
	WholeLines = Whole(repeats.Lines)
)

// A Cut is a stretch of a document that repeated windows cover.
type Cut struct {
	docfreq.Document
	docfreq.Span
}

// A DedupSummary says how much is cut.
type DedupSummary struct {
	Documents, Bytes               int64 // of the corpus
	Cuts, CutBytes                 int64
	CutDocuments, DroppedDocuments int64 // The second lose all, or all but white space.
	// Commonest are the first of the Different texts that are cut, or with WholeLines of the lines.
	Commonest []Repeat
	Different int64
	// IsRough says that there were too many different cuts to count them all, so that those two may count too few.
	IsRough bool

	// WindowBytes and MinShare are the request's, or their defaults.
	WindowBytes int
	MinShare    float64
	// With Whole, Shares counts the documents by the tenths of their bytes that repeat, rounded down. Examples are some
	// of the first that are dropped, those with the lowest shares.
	Shares   [11]int64
	Examples []NearCopy
}

// A NearCopy is a dropped document beside the earlier one that holds most of its text, if any does. Long texts are cut
// short.
type NearCopy struct {
	Name, EarlierName string
	Text, EarlierText []byte
	Share             float64
}

// A Repeat is a text that is cut from several documents.
type Repeat struct {
	Text      []byte // its start
	Bytes     int
	Documents int64
	Names     []string // of the first of them
}

// Dedup yields the cuts in the order of the input, after it has written any output. It needs no index, and is exact.
// A document that the corpus's Where does not keep is not looked at, and is copied as it is.
func (c *Corpus) Dedup(ctx context.Context, r DedupRequest) iter.Seq2[Cut, error] {
	return rowsOf(ctx, c, func(j *job.Job, use func(Cut) error) error {
		if err := r.settle(); err != nil {
			return err
		}
		finder, out, err := c.beginDedup(j, r)
		if err != nil {
			return err
		}
		if err := finder.Find(); err != nil {
			return err
		}
		summary := summaryOf(finder.Summary, r)
		summary.say(j, r.Whole)
		if r.Summary != nil {
			*r.Summary = summary
		}
		if out != nil {
			if err := finder.Write(out); err != nil {
				return err
			}
			if r.Whole == 0 && finder.Settings()&fold.Sequences == 0 {
				j.Say(job.Summary, "these cuts may end inside a word; for text to train on, use {whole lines}")
			}
		}
		return finder.EachCut(func(d docfreq.Document, span docfreq.Span) error { return use(Cut{d, span}) })
	})
}

func (r *DedupRequest) settle() error {
	if err := option.Settle(r); err != nil {
		return err
	}
	switch {
	case r.Boilerplate != 0 && r.Whole != WholeLines:
		return option.Errorf("{boilerplate} needs {whole lines}")
	case r.MinShare != 0 && r.Whole == 0:
		return option.Errorf("{min-share} needs {whole}")
	case r.Whole != 0:
		r.Bytes, r.MinShare = cmp.Or(r.Bytes, 100), cmp.Or(r.MinShare, 0.8)
	}
	r.Bytes = cmp.Or(r.Bytes, 200)
	return nil
}

// beginDedup returns a copy only if the request has an output.
func (c *Corpus) beginDedup(j *job.Job, r DedupRequest) (_ *repeats.Finder, out *copier.Copy, err error) {
	if len(c.corpus.Fold) > 0 || c.corpus.BothStrands {
		return nil, nil, option.Errorf("dedup compares bytes as they are; leave out {fold} and {both-strands}")
	}
	s, err := c.open(j, Selection{}, source.Needs{
		Files: true, EveryFile: true, Whole: true, Judges: true, Splits: source.SplitsFiles, OwnFormats: true,
	})
	if err != nil {
		return nil, nil, err
	}
	if s.AreNucleotides() {
		s.Say(job.LeftOut, "looked at one strand only, so a repeat that is a reverse complement stays")
	}
	rule := dedup.Rule{Bytes: r.Bytes, MinDocuments: r.MinDocuments, KeepsFirst: !r.KeepNone}
	finder, err := repeats.New(s, repeats.Options{
		Rule: rule, Memory: r.Memory, WorkDir: r.WorkDir, Tallies: r.Summary != nil, Whole: repeats.Whole(r.Whole),
		MinShare: r.MinShare, Boilerplate: r.Boilerplate,
	})
	if err == nil && r.Output != "" {
		out, err = copier.Plan(s, r.Output, true)
	}
	return finder, out, err
}

func summaryOf(s repeats.Summary, r DedupRequest) DedupSummary {
	return DedupSummary{
		Documents: s.Documents, Bytes: s.Bytes, Cuts: s.Cuts, CutBytes: s.CutBytes, CutDocuments: s.CutDocuments,
		DroppedDocuments: s.DroppedDocuments, Different: s.Different, IsRough: s.IsRough,
		WindowBytes: r.Bytes, MinShare: r.MinShare, Shares: s.Shares,
		Examples:  lists.Map(s.Examples, func(e repeats.Example) NearCopy { return NearCopy(e) }),
		Commonest: lists.Map(s.Commonest, func(r repeats.Repeat) Repeat { return Repeat(r) }),
	}
}

func (s *DedupSummary) say(j *job.Job, whole Whole) {
	if whole != 0 {
		j.Say(job.Summary, "%s of %s are dropped, and %s lose some lines; that is %s of %s (%s)",
			humanize.Comma(s.DroppedDocuments), words.Plural(s.Documents, "document"),
			humanize.Comma(s.CutDocuments-s.DroppedDocuments), words.Bytes(s.CutBytes), words.Bytes(s.Bytes),
			words.Percent(float64(s.CutBytes)/float64(max(s.Bytes, 1))))
		return
	}
	j.Say(job.Summary, "%s of %s (%s) repeat, in %s of %s; %s hold nothing else", words.Bytes(s.CutBytes),
		words.Bytes(s.Bytes), words.Percent(float64(s.CutBytes)/float64(max(s.Bytes, 1))),
		humanize.Comma(s.CutDocuments), words.Plural(s.Documents, "document"), humanize.Comma(s.DroppedDocuments))
}
