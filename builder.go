package docfreq

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/build"
	"github.com/docfreq/docfreq/internal/index/counter"

	"github.com/docfreq/docfreq/internal/index/fold"
)

// Fold is a set of differences that an index ignores, in its text and in every pattern.
type Fold uint

// The foldings, to be joined with |.
const (
	// FoldCase applies Unicode's full case folding, so "STRASSE" matches "Straße".
	FoldCase = Fold(fold.Case)
	// FoldUnicode makes composed and decomposed letters match, by normal form C.
	FoldUnicode = Fold(fold.Unicode)
	// FoldSpace makes any run of white space, line ends too, one space.
	FoldSpace = Fold(fold.Space)
	// FoldIL makes isoleucine (I) match leucine (L), which a mass spectrometer cannot tell apart.
	FoldIL = Fold(fold.IL)
	// FoldWords keeps only words: runs of letters, marks and digits, case-folded, in normal form KC,
	// and without invisible characters. In scripts without spaces, such as Han, Thai and Khmer, each character is
	// a word. Patterns then match whole words. An index keeps the rules that it was built with.
	FoldWords = Fold(fold.Words)
	// FoldGaps drops the gaps of an alignment, - and the full stop.
	FoldGaps = Fold(fold.Gaps)
)

// Options say how to build an index. The zero value suits most collections.
type Options struct {
	// CountOnly leaves out the documents' names and the samples that locate matches.
	CountOnly bool
	// Counter names the counting method. The default, "auto", picks the smallest for each
	// shard. The others are listed in docs/methods.md.
	Counter string
	// SamplePeriod is the distance between stored text positions: shorter is larger, and
	// locates faster. The default is 32.
	SamplePeriod int
	// Memory is the most bytes that building may take: shards are cut to stay under it, at
	// about an eighth. The default is what the system and its control groups have free.
	Memory int64 `unit:"bytes"`
	// ShardBytes cuts shards sooner: it is the most text in one, unless a single document is
	// larger. No shard holds more than 2 GiB.
	ShardBytes int64 `unit:"bytes"`
	// Fold names the differences that the index ignores.
	Fold Fold
	// Sequences upper-cases the ASCII letters of text and patterns, so that soft-masking hides nothing.
	Sequences bool
	// BothStrands adds each part's reverse complement to its document, and implies Sequences.
	// Occurrences are then those on either strand. Only IUPAC nucleotide codes are accepted.
	BothStrands bool
	// Labels names the values that each document is added with, by [Builder.AddLabeled].
	Labels []string
	// Source is a note on where the documents came from, which the index keeps for [Info].
	Source string
	// Replace lets the new index take the place of an old one, at Commit.
	Replace bool
	// Resume keeps the shards that a killed or suspended builder finished. Add the same
	// documents again, from the first: they are checked, not built. Others give [ErrChanged].
	Resume bool
	// Progress is called, one call at a time, while a shard is built.
	Progress func(Progress)
}

// Progress tells how far long work has come.
type Progress struct {
	Shard    int     // the one being worked on, from 0
	Stage    string  // for display; the names may change
	Fraction float64 // of the work on that shard, from 0 to 1
}

// reportTo adapts a caller's function, which may be nil, for the internal packages.
func reportTo(progress func(Progress)) func(shard int, stage string, fraction float64) {
	if progress == nil {
		return nil
	}
	return func(shard int, stage string, fraction float64) { callBack(progress, Progress{shard, stage, fraction}) }
}

func (o Options) settings() (s index.Settings, err error) {
	if o.SamplePeriod < 0 {
		return s, errors.New("the sample period cannot be negative")
	}
	s.Fold = fold.Settings(o.Fold)
	if s.Fold&^fold.Folds != 0 {
		return s, fmt.Errorf("unknown folding %#x", o.Fold)
	}
	if o.Fold&FoldWords != 0 {
		s.Fold |= fold.NewWords
	}
	if o.Sequences {
		s.Fold |= fold.Sequences
	}
	if o.BothStrands {
		s.Fold |= fold.Sequences | fold.BothStrands
	}
	if o.BothStrands && o.Fold&FoldIL != 0 {
		return s, errors.New("isoleucine and leucine are folded for proteins, and both strands are for DNA; choose one")
	}
	s.CountOnly, s.SamplePeriod = o.CountOnly, o.SamplePeriod
	if o.CountOnly && len(o.Labels) > 0 {
		return s, errors.New("a count-only index cannot list documents, so it has no use for labels")
	}
	s.Labels, s.Source = slices.Clone(o.Labels), o.Source
	s.Method, err = counter.ForName(o.Counter)
	return s, err
}

// Validate returns the error that [Create] would have for these options, whatever the folder.
func (o Options) Validate() error {
	settings, err := o.settings()
	if err != nil {
		return err
	}
	return build.CheckLimits(settings, build.Options{Memory: o.Memory, ShardBytes: o.ShardBytes})
}

// A Builder makes an index. It is not safe for concurrent use.
type Builder struct {
	inner *build.Builder
	parts []build.Part
}

// Create starts an index in the folder dir, or in memory if dir is "". The folder must be new
// or empty, or hold an index that options allow replacing. Nothing shows there until Commit.
// The caller must Close the builder.
func Create(dir string, options Options) (*Builder, error) {
	settings, err := options.settings()
	if err != nil {
		return nil, err
	}
	limits := EditOptions{options.Memory, options.ShardBytes, options.Resume, options.Progress}
	return newBuilder(build.Create(dir, settings, options.Replace, limits.internal()))
}

func newBuilder(inner *build.Builder, err error) (*Builder, error) {
	if err != nil {
		return nil, err
	}
	return &Builder{inner: inner}, nil
}

// A Part is a piece of a document that no match runs out of, such as a contig of a genome.
type Part struct {
	Name string
	Text []byte
}

// Add copies a document into the index. Names need not be unique. When a shard is full, Add
// builds it, which takes long. A document that is too large, or that BothStrands does not
// accept, is refused; any other error ends the builder.
func (b *Builder) Add(ctx context.Context, name string, text []byte) error {
	return b.AddParts(ctx, name, Part{Text: text})
}

// AddParts is [Builder.Add] for a document of several parts.
func (b *Builder) AddParts(ctx context.Context, name string, parts ...Part) error {
	return b.AddLabeled(ctx, name, nil, parts...)
}

// AddLabeled is [Builder.AddParts] with a value for each of the index's labels.
func (b *Builder) AddLabeled(ctx context.Context, name string, labels []string, parts ...Part) error {
	b.parts = b.parts[:0]
	for _, part := range parts {
		b.parts = append(b.parts, build.Part(part))
	}
	defer clear(b.parts)
	return b.inner.Add(ctx, name, labels, b.parts)
}

// SetSource replaces the index's note on where its documents came from, at Commit.
func (b *Builder) SetSource(note string) { b.inner.SetSource(note) }

// Attach sets bytes that the index will keep for [Index.Attachment]. They may refer to documents by number, so
// [Append] and [Compact] keep them, and the changes that renumber documents drop them.
func (b *Builder) Attach(data []byte) { b.inner.Attach(data) }

// Resumed returns how many shards of an interrupted build have been checked and kept so far.
func (b *Builder) Resumed() int { return b.inner.Resumed }

// Commit builds the last shard and makes the index appear, whole and synced to disk. It ends
// the builder. The caller must Close the index that it returns.
func (b *Builder) Commit(ctx context.Context) (index *Index, err error) {
	return newIndex(b.inner.Commit(ctx))
}

// Close releases the builder. Unless Commit succeeded, it removes all that was written and
// leaves an old index as it was. It may be called more than once.
func (b *Builder) Close() error { return b.inner.Close() }

// Suspend is Close, but leaves the finished shards on disk, out of sight of readers, for a
// builder with Resume. It returns how many there are.
func (b *Builder) Suspend() (shards int, err error) { return b.inner.Suspend() }
