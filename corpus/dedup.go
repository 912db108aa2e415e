package corpus

import (
	"context"
	"iter"

	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/copier"
	"github.com/docfreq/docfreq/internal/job/repeats"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"

	"github.com/dustin/go-humanize"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/query/dedup"
)

// A DedupRequest asks for the text that repeats across the documents of some files.
type DedupRequest struct {
	// A window is Bytes bytes of one part (default 200, at least 32).
	Bytes int `default:"200" min:"32" max:"1048576"`
	// It is repeated if MinDocuments hold it (default 2).
	MinDocuments int `default:"2" min:"2"`
	// KeepNone cuts a repeated window from the first document that holds it too.
	KeepNone bool `choices:"first,none"`
	// Output, if not empty, is a folder for the files without the cuts, as [Corpus.Clean] writes them.
	Output string
	// Memory caps the run, by default at what is free. What does not fit goes to WorkDir.
	Memory  int64 `unit:"bytes" min:"64MiB"`
	WorkDir string
	// Summary, if not nil, is filled before the first row.
	Summary *DedupSummary `json:"-"`
}

// A Cut is a stretch of a document that repeated windows cover.
type Cut struct {
	docfreq.Document
	docfreq.Span
}

// A DedupSummary says how much is cut.
type DedupSummary struct {
	Documents, Bytes               int64 // of the corpus
	Cuts, CutBytes                 int64
	CutDocuments, DroppedDocuments int64 // The second are cut down to white space.
	Commonest                      []Repeat
	// IsRough says that there were too many different cuts to count them all, so that Commonest may count too few.
	IsRough bool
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
		finder, out, err := c.beginDedup(j, r)
		if err != nil {
			return err
		}
		if err := finder.Find(); err != nil {
			return err
		}
		summary := summaryOf(finder.Summary)
		summary.say(j)
		if r.Summary != nil {
			*r.Summary = summary
		}
		if out != nil {
			if err := finder.Write(out); err != nil {
				return err
			}
		}
		return finder.EachCut(func(d docfreq.Document, span docfreq.Span) error { return use(Cut{d, span}) })
	})
}

// beginDedup returns a copy only if the request has an output.
func (c *Corpus) beginDedup(j *job.Job, r DedupRequest) (_ *repeats.Finder, out *copier.Copy, err error) {
	if err := option.Settle(&r); err != nil {
		return nil, nil, err
	}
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
	finder, err := repeats.New(s, repeats.Options{Rule: rule, Memory: r.Memory, WorkDir: r.WorkDir,
		Tallies: r.Summary != nil})
	if err == nil && r.Output != "" {
		out, err = copier.Plan(s, r.Output, true)
	}
	return finder, out, err
}

func summaryOf(s repeats.Summary) DedupSummary {
	return DedupSummary{
		Documents: s.Documents, Bytes: s.Bytes, Cuts: s.Cuts, CutBytes: s.CutBytes, CutDocuments: s.CutDocuments,
		DroppedDocuments: s.DroppedDocuments, IsRough: s.IsRough,
		Commonest: lists.Map(s.Commonest, func(r repeats.Repeat) Repeat { return Repeat(r) }),
	}
}

func (s *DedupSummary) say(j *job.Job) {
	j.Say(job.Summary, "%s of %s (%s) repeat, in %s of %s; %s hold nothing else", words.Bytes(s.CutBytes),
		words.Bytes(s.Bytes), words.Percent(float64(s.CutBytes)/float64(max(s.Bytes, 1))),
		humanize.Comma(s.CutDocuments), words.Plural(s.Documents, "document"), humanize.Comma(s.DroppedDocuments))
}
