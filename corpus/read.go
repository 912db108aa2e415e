package corpus

import (
	"context"
	"fmt"
	"iter"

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
	return rowsOf(ctx, c, func(j *job, use func(Document) error) error {
		if j.index != nil {
			return fmt.Errorf("%s is an index; give the files", j.String())
		}
		f, err := j.listFiles(j.readingOptions())
		if err != nil {
			return err
		}
		if err := f.keepPart(); err != nil {
			return err
		}
		defer func() { j.sayNotes(f.Notes) }()
		return f.Read(func(d input.Document) error {
			parts := convertAll(d.Parts, func(part input.Part) docfreq.Part { return docfreq.Part(part) })
			return use(Document{d.Name, d.File, d.Labels, parts, d.Sequence})
		})
	})
}
