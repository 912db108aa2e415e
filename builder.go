package docfreq

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/docfreq/docfreq/internal/counter"
	"github.com/docfreq/docfreq/internal/fold"
	"github.com/docfreq/docfreq/internal/memory"
	"github.com/docfreq/docfreq/internal/shard"
	"github.com/docfreq/docfreq/internal/store"
	"github.com/docfreq/docfreq/internal/suffix"
	"github.com/docfreq/docfreq/internal/work"
)

// Options say how to build an index. The zero value suits most collections.
type Options struct {
	// CountOnly leaves out the documents' names and the samples that locate matches.
	CountOnly bool
	// Counter names the counting method. The default, "auto", picks the smallest for each
	// shard. The others are listed in docs/methods.md.
	Counter string
	// SamplePeriod is the distance between stored text positions: shorter is larger, and
	// locates faster. The default is 32, or 128 for repetitive text.
	SamplePeriod int
	// ShardBytes is the most text in one shard, unless a single document is larger. The
	// default follows the memory that is available. The limit is just under 2 GiB.
	ShardBytes int64
	// Fold names the differences that the index ignores.
	Fold Fold
	// Sequences upper-cases the ASCII letters of text and patterns, so that soft-masking hides nothing.
	Sequences bool
	// BothStrands adds each part's reverse complement to its document, and implies Sequences.
	// Occurrences are then those on either strand. Only IUPAC nucleotide codes are accepted.
	BothStrands bool
	// Replace lets the new index take the place of an old one, at Commit.
	Replace bool
	// Progress is called, one call at a time, while a shard is built.
	Progress func(Progress)
}

// Progress tells how far long work has come.
type Progress struct {
	Shard    int     // the one being worked on, from 0
	Stage    string  // for display; the names may change
	Fraction float64 // of the work on that shard, from 0 to 1
}

func newJob(ctx context.Context, shard int, progress func(Progress)) *work.Job {
	if progress == nil {
		return work.New(ctx, nil)
	}
	return work.New(ctx, func(stage string, fraction float64) { progress(Progress{shard, stage, fraction}) })
}

// buildBytes is the memory to plan for each byte of a shard's text, without the counter's own.
const buildBytes = 7

// A Builder makes an index. It is not safe for concurrent use.
type Builder struct {
	dir        string
	options    shard.Options
	settings   fold.Settings
	parts      *fold.Parts
	shardBytes int
	progress   func(Progress)

	writer *store.Writer // nil for an index in memory
	draft  *shard.Draft
	built  []store.Sections // the shards of an index in memory
	shards int
	err    error // once set, the builder is over
}

// Create starts an index in the folder dir, or in memory if dir is "". The folder must be new
// or empty, or hold an index that options allow replacing. Nothing shows there until Commit.
// The caller must Close the builder.
func Create(dir string, options Options) (*Builder, error) {
	b := &Builder{dir: dir, progress: options.Progress, draft: new(shard.Draft)}
	if err := b.configure(options); err != nil {
		return nil, err
	}
	if dir != "" {
		var err error
		if b.writer, err = store.Create(dir, options.Replace); err != nil {
			return nil, err
		}
	}
	runtime.AddCleanup(b, (*shard.Draft).Free, b.draft)
	return b, nil
}

func (b *Builder) configure(options Options) (err error) {
	if options.SamplePeriod < 0 || options.ShardBytes < 0 {
		return errors.New("the sample period and the shard size cannot be negative")
	}
	if b.settings = fold.Settings(options.Fold); b.settings&^fold.Folds != 0 {
		return fmt.Errorf("unknown folding %#x", options.Fold)
	}
	if options.Sequences {
		b.settings |= fold.Sequences
	}
	if options.BothStrands {
		if b.settings |= fold.Sequences | fold.BothStrands; b.settings&fold.IL != 0 {
			return errors.New("isoleucine and leucine are folded for proteins, and both strands are for DNA; choose one")
		}
	}
	b.parts = fold.NewParts(b.settings)
	b.options = shard.Options{CountOnly: options.CountOnly, SamplePeriod: options.SamplePeriod}
	if b.options.Method, err = counter.ForName(options.Counter); err != nil {
		return err
	}
	b.shardBytes = int(options.ShardBytes)
	if b.shardBytes == 0 {
		b.shardBytes = max(1<<20, memory.Available()/(buildBytes+counter.MemoryOf(b.options.Method)))
	}
	b.shardBytes = min(b.shardBytes, suffix.MaxSymbols)
	return nil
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
	if b.err != nil {
		return b.err
	}
	if len(parts) == 0 {
		parts = []Part{{}}
	}
	if failed, err := b.parts.Set(len(parts), func(i int) []byte { return parts[i].Text }); err != nil {
		return fmt.Errorf("%s: %w", strings.TrimSpace(name+" "+parts[failed].Name), err)
	}
	if b.parts.Bytes > suffix.MaxSymbols {
		return fmt.Errorf("%s: the document takes %d bytes and the limit is %d; split it", name, b.parts.Bytes, suffix.MaxSymbols)
	}
	if b.err = ctx.Err(); b.err == nil && len(b.draft.Text)+b.parts.Bytes > b.shardBytes {
		b.err = b.flush(ctx)
	}
	if b.err == nil {
		b.err = b.draft.Add(b.parts.Texts...)
	}
	if b.err == nil && !b.options.CountOnly {
		b.draft.Names.Add(name)
		for _, part := range parts {
			b.draft.PartNames.Add(part.Name)
		}
	}
	runtime.KeepAlive(b)
	return b.err
}

func (b *Builder) flush(ctx context.Context) error {
	if len(b.draft.Ends) == 0 {
		return nil
	}
	job := newJob(ctx, b.shards, b.progress)
	sections, err := b.draft.Build(job, b.options)
	b.draft.Free()
	if err != nil {
		return err
	}
	job.Begin("write", 1, 1)
	if b.writer == nil {
		b.built = append(b.built, sections)
	} else if err := b.writer.Add(sections); err != nil {
		return err
	}
	err = job.Advance(1)
	b.shards++
	return err
}

// Commit builds the last shard and makes the index appear, whole and synced to disk. It ends
// the builder. The caller must Close the index that it returns.
func (b *Builder) Commit(ctx context.Context) (index *Index, err error) {
	if b.err != nil {
		return nil, b.err
	}
	b.err, b.parts = ErrClosed, nil
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := b.flush(ctx); err != nil {
		return nil, err
	}
	if b.writer == nil {
		return inMemory(b.built, b.settings)
	}
	if err := b.writer.Commit(b.settings.Names()...); err != nil {
		return nil, err
	}
	if err := b.Close(); err != nil {
		return nil, err
	}
	return Open(b.dir)
}

// Close releases the builder. Unless Commit succeeded, it removes all that was written and
// leaves an old index as it was. It may be called more than once.
func (b *Builder) Close() error {
	writer := b.writer
	b.draft.Free()
	b.err, b.writer, b.built, b.parts = ErrClosed, nil, nil, nil
	if writer == nil {
		return nil
	}
	return writer.Close()
}
