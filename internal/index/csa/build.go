package csa

import (
	"cmp"
	"sync"

	"github.com/docfreq/docfreq/internal/index/blocks"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/bitvec"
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
	Sampling     Sampling
	// Storing is for StoreText.
	Storing blocks.Options
}

// A Sampling says which rows have their positions stored.
type Sampling int

// The samplings.
const (
	Smaller   Sampling = iota // of the other two, as far as the first rows tell
	Regular                   // as in formats 1 and 2
	AtBorders                 // of runs
)

// A Builder makes the index of a collection. It must Read one pass over the rows before it can Save. The caller must
// Free it.
type Builder struct {
	sorted  *suffix.Sorted
	options Options
	period  int
	anchors bitvec.Ints
	// With Locate, one of these is set once rows have come.
	sampler *sampler
	borders *borderSampler
	// These are the parts that end at the first rows, and those that start at FirstRows.
	lastParts, firstParts []int32

	looking    sync.Once
	runsPerRow float64
}

// NewBuilder returns a builder that has read no rows.
func NewBuilder(sorted *suffix.Sorted, options Options) *Builder {
	n := sorted.Len()
	b := &Builder{sorted: sorted, options: options, period: min(cmp.Or(options.SamplePeriod, samplePeriod), n)}
	if options.Locate {
		b.anchors = bitvec.NewInts((n-1)/anchorPeriod(b.period)+1, n-1)
	}
	return b
}

// Free releases what a builder holds that has not been saved.
func (b *Builder) Free() {
	if b.borders != nil {
		b.borders.free()
		b.borders = nil
	}
}

// Build makes a pass of its own, and stores the index.
func Build(job *work.Job, s section.Set, sorted *suffix.Sorted, options Options) error {
	b := NewBuilder(sorted, options)
	defer b.Free()
	if err := sorted.Pass(job, b.Read); err != nil {
		return err
	}
	return b.Save(job, s)
}

// ChoosesBorders reports where the samples will lie, and about how many of the rows start a run. Other readers may ask
// too, with the first window.
func (b *Builder) ChoosesBorders(first *suffix.Window) (_ bool, runsInRow float64) {
	if b.options.Sampling == Regular || b.options.Encoding == Quads {
		return false, 0
	}
	b.looking.Do(func() { b.runsPerRow = runsPerRow(b.sorted, first) })
	isSmaller := b.runsPerRow*rowsPerRun <= 1
	return isSmaller || b.options.Sampling == AtBorders, b.runsPerRow
}

func (b *Builder) startSampling(first *suffix.Window) (err error) {
	if atBorders, _ := b.ChoosesBorders(first); atBorders {
		b.borders, err = newBorderSampler(b.sorted, b.period)
	} else {
		b.sampler = newSampler(b.sorted.Len(), b.period)
	}
	return err
}

// Read is a suffix.Reader.
func (b *Builder) Read(w *suffix.Window) error {
	if !b.options.Locate && b.sorted.Owners == nil {
		return nil
	}
	partOf := func(row int) int32 { return int32(b.sorted.Part(int(w.Rows[row-w.First].Position()))) }
	for row := w.First; row < min(w.First+len(w.Rows), len(b.sorted.Ends)); row++ {
		b.lastParts = append(b.lastParts, partOf(row))
	}
	if !b.options.Locate || len(w.Rows) == 0 {
		return nil
	}
	if w.First == 0 {
		if err := b.startSampling(w); err != nil {
			return err
		}
	}
	for _, row := range w.FirstRows {
		b.firstParts = append(b.firstParts, partOf(int(row)))
	}
	if b.borders != nil {
		b.borders.dropShort()
	}
	const cachedRows = 1 << 15 // The second reader finds them in the cache.
	for piece := range w.Pieces(cachedRows) {
		b.readAnchors(piece)
		if b.borders != nil {
			b.borders.read(piece)
		} else {
			b.sampler.read(piece)
		}
	}
	return nil
}

// Save stores the index.
func (b *Builder) Save(job *work.Job, s section.Set) error {
	var encoding *Encoding
	text := section.NewSet()
	steps := []func() error{func() (err error) {
		encoding, err = b.saveForSearching(job, s)
		return err
	}}
	if b.options.Locate && b.options.StoreText {
		steps = append(steps, func() error { return blocks.Build(job, text, b.sorted.Text, b.options.Storing) })
	}
	// Each step leaves cores idle at times. Where the text repeats, its sort has freed the memory for both at once.
	together := 1 + work.Bit(b.borders != nil)
	if err := work.EachOn(together, len(steps), func(_, step int) error { return steps[step]() }); err != nil {
		return err
	}
	s.Sub("blocks").PutAll(text)
	if b.options.Locate {
		b.saveForLocating(s, encoding)
	}
	return s.Err()
}

// saveForSearching stores the BWT and its shortcuts, and any samples at borders.
func (b *Builder) saveForSearching(job *work.Job, s section.Set) (*Encoding, error) {
	if b.borders != nil {
		if err := b.borders.save(s.Sub("borders")); err != nil {
			return nil, err
		}
		b.Free()
		b.options.Encoding = Runs // Their walks go to the right.
	}
	sorted, options := b.sorted, b.options
	job.Begin(work.Encode, sorted.Len())
	among := Encodings
	if options.Encoding != nil {
		among = []*Encoding{options.Encoding}
	}
	encoding, planned, err := chooseEncoding(job, sorted, among)
	if err != nil {
		return nil, err
	}
	if err := planned.save(job, s.Sub(encoding.Name), options.Locate); err != nil {
		return nil, err
	}
	if sorted.SA == nil { // Nothing else reads the BWT then, and the peak of memory may be still to come.
		sorted.Free()
	}
	s.PutParams(sorted.Len(), len(sorted.Ends), sorted.Documents(), encoding.id)
	if !options.Locate && sorted.Owners != nil {
		saveOwners(s.Sub("owners"), len(sorted.Ends), func(row int) int { return int(sorted.Owners[b.lastParts[row]]) })
	}
	section.Put(s, "shortcuts", shortcuts(nil)) // Building the shortcuts searches the index without them.
	section.Put(s, "shortcuts", buildShortcuts(openBWT(s), sorted.Text,
		shortcutBuckets(sorted, s.Size()-s.Sub("borders").Size())))
	return encoding, nil
}

func (b *Builder) saveForLocating(s section.Set, encoding *Encoding) {
	if b.sampler != nil {
		b.saveSamples(s.Sub("sa"), encoding)
	}
	saveParts(s.Sub("sa"), b.sorted)
	if !blocks.NeedsNoUnpacking(s.Sub("blocks")) {
		b.saveAnchors(s.Sub("sa"), encoding)
	}
	b.anchors = bitvec.Ints{}
}
