package csa

import (
	"github.com/docfreq/docfreq/internal/index/blocks"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Options say how to build an index.
type Options struct {
	Encoding *Encoding // nil chooses from the text
	Locate   bool
	// StoreText, which needs Locate, keeps the text itself too, as that is far quicker to read than to walk through.
	StoreText bool
	// SamplePeriod is the distance between stored text positions. 0 is the default.
	SamplePeriod int
}

// A Builder makes the index of a collection. It must Read one pass over the rows before it can Save.
type Builder struct {
	sorted  *suffix.Sorted
	options Options
	sampler *sampler // nil without Locate
	// These are the parts that end at the first rows, and those that start at FirstRows.
	lastParts, firstParts []int32
}

// NewBuilder returns a builder that has read no rows.
func NewBuilder(sorted *suffix.Sorted, options Options) *Builder {
	b := &Builder{sorted: sorted, options: options}
	if options.Locate {
		b.sampler = newSampler(sorted, options.SamplePeriod)
	}
	return b
}

// Build makes a pass of its own, and stores the index.
func Build(job *work.Job, s section.Set, sorted *suffix.Sorted, options Options) error {
	b := NewBuilder(sorted, options)
	if err := sorted.Pass(job, b.Read); err != nil {
		return err
	}
	return b.Save(job, s)
}

// Read is a suffix.Reader.
func (b *Builder) Read(w *suffix.Window) error {
	if b.sampler == nil && b.sorted.Owners == nil {
		return nil
	}
	partOf := func(row int) int32 { return int32(b.sorted.Part(int(w.Rows[row-w.First].Position()))) }
	for row := w.First; row < min(w.First+len(w.Rows), len(b.sorted.Ends)); row++ {
		b.lastParts = append(b.lastParts, partOf(row))
	}
	if b.sampler != nil {
		for _, row := range w.FirstRows {
			b.firstParts = append(b.firstParts, partOf(int(row)))
		}
		b.sampler.read(w)
	}
	return nil
}

// Save stores the index.
func (b *Builder) Save(job *work.Job, s section.Set) error {
	sorted, options := b.sorted, b.options
	job.Begin(work.Encode, sorted.Len())
	among := Encodings
	if options.Encoding != nil {
		among = []*Encoding{options.Encoding}
	}
	encoding, planned, err := chooseEncoding(job, sorted, among)
	if err != nil {
		return err
	}
	if err := planned.save(job, s.Sub(encoding.Name), options.Locate); err != nil {
		return err
	}
	if sorted.SA == nil { // Nothing else reads the BWT then, and the peak of memory may be still to come.
		sorted.Free()
	}
	s.PutParams(sorted.Len(), len(sorted.Ends), sorted.Documents(), encoding.id)
	if !options.Locate && sorted.Owners != nil {
		saveOwners(s.Sub("owners"), len(sorted.Ends), func(row int) int { return int(sorted.Owners[b.lastParts[row]]) })
	}
	section.Put(s, "shortcuts", shortcuts(nil)) // Building the shortcuts searches the index without them.
	section.Put(s, "shortcuts", buildShortcuts(openBWT(s), sorted.Text, shortcutBuckets(sorted, s.Size())))
	if options.Locate {
		b.saveSamples(s.Sub("sa"), encoding)
	}
	if options.StoreText {
		return blocks.Build(job, s.Sub("blocks"), sorted.Text, blocks.Options{OnlyFrames: true})
	}
	return s.Err()
}
