package corpus

import (
	"context"
	"iter"

	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/lists"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input"
)

// A Document is one unit of counting, as files hold it. Its slices are valid until the next one.
type Document struct {
	Name, File string
	Labels     []string // a value for each of Input.Labels
	Parts      []docfreq.Part
	Sequence   bool // It comes from a format of sequences.
}

// Read yields the documents of files in order: unpacked and decoded, but not folded.
func (c *Corpus) Read(ctx context.Context) iter.Seq2[Document, error] {
	return rowsOf(ctx, c, func(j *job.Job, use func(Document) error) error {
		s, err := source.List(j, c.corpus, c.corpus.Labels, func(*input.Options) {})
		if err != nil {
			return err
		}
		defer func() { s.SayNotes(s.Files().Notes) }()
		return s.Read(func(d *input.Document) error {
			parts := lists.Map(d.Parts, func(part input.Part) docfreq.Part { return docfreq.Part(part) })
			return use(Document{d.Name, d.File, d.Labels, parts, d.Sequence})
		})
	})
}
