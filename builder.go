package docfreq

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/docfreq/docfreq/internal/fold"
	"github.com/docfreq/docfreq/internal/shard"
	"github.com/docfreq/docfreq/internal/store"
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
	// Memory is the most bytes that building may take: shards are cut to stay under it, at
	// about a thirteenth. The default is what the system and its control groups have free.
	Memory int64
	// ShardBytes cuts shards sooner: it is the most text in one, unless a single document is
	// larger. No shard holds more than 2 GiB.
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

func newJob(ctx context.Context, shard int, progress func(Progress)) *work.Job {
	if progress == nil {
		return work.New(ctx, nil)
	}
	return work.New(ctx, func(stage string, fraction float64) { progress(Progress{shard, stage, fraction}) })
}

// A Builder makes an index. It is not safe for concurrent use.
type Builder struct {
	dir      string
	settings settings
	budget   budget
	progress func(Progress)

	writer *store.Writer // nil for an index in memory
	trail  *trail        // likewise
	parts  *fold.Parts
	names  []string // of those parts
	draft  *shard.Draft
	load   load             // of the draft
	built  []store.Sections // the shards of an index in memory
	shards int
	err    error // once set, the builder is over
}

// Create starts an index in the folder dir, or in memory if dir is "". The folder must be new
// or empty, or hold an index that options allow replacing. Nothing shows there until Commit.
// The caller must Close the builder.
func Create(dir string, options Options) (*Builder, error) {
	s, err := newSettings(options)
	if err != nil {
		return nil, err
	}
	b, err := newBuilder(dir, s, EditOptions{Memory: options.Memory, ShardBytes: options.ShardBytes, Progress: options.Progress})
	if err != nil || dir == "" {
		return b, err
	}
	writer, err := store.Create(dir, options.Replace)
	if err != nil {
		return nil, err
	}
	if err := b.begin(writer, options.Resume); err != nil {
		return nil, errors.Join(err, writer.Close())
	}
	return b, nil
}

func newBuilder(dir string, s settings, options EditOptions) (*Builder, error) {
	budget, err := newBudget(s, options)
	if err != nil {
		return nil, err
	}
	b := &Builder{dir: dir, settings: s, budget: budget, progress: options.Progress, parts: fold.NewParts(s.fold), draft: new(shard.Draft)}
	runtime.AddCleanup(b, (*shard.Draft).Free, b.draft)
	return b, nil
}

func (b *Builder) begin(writer *store.Writer, resume bool) error {
	b.writer, b.trail = writer, newTrail(b.settings)
	if resume {
		return writer.Begin(b.trail.salvage(writer)...)
	}
	return writer.Begin()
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
	b.names = b.names[:0]
	for _, part := range parts {
		b.names = append(b.names, part.Name)
	}
	if err := b.budget.admit(b.loadOf(name, b.names, b.parts.Texts)); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	switch b.err = ctx.Err(); {
	case b.err != nil:
	case b.trail != nil && len(b.trail.salvaged) > 0:
		b.err = b.skip(name, parts)
	default:
		if b.err = b.put(ctx, name, b.names, b.parts.Texts); b.err == nil && b.trail != nil {
			b.trail.add(name, parts)
		}
	}
	return b.err
}

func (b *Builder) loadOf(name string, partNames []string, texts [][]byte) load {
	l := load{symbols: len(texts), parts: len(texts)}
	for _, text := range texts {
		l.symbols += len(text)
		l.extra += periodicBytes(text)
	}
	if !b.settings.shard.CountOnly {
		l.names = len(name)
		for _, partName := range partNames {
			l.names += len(partName)
		}
	}
	return l
}

// put adds a document in the form in which it is indexed.
func (b *Builder) put(ctx context.Context, name string, partNames []string, texts [][]byte) error {
	defer runtime.KeepAlive(b)
	more := b.loadOf(name, partNames, texts)
	if b.budget.share(b.load.plus(more)) > 1 {
		if err := b.flush(ctx); err != nil {
			return err
		}
	}
	if b.load = b.load.plus(more); !b.settings.shard.CountOnly {
		b.draft.Names.Add(name)
		for _, partName := range partNames {
			b.draft.PartNames.Add(partName)
		}
	}
	return b.draft.Add(texts...)
}

func (b *Builder) flush(ctx context.Context) error {
	if len(b.draft.Ends) == 0 {
		return ctx.Err()
	}
	if b.load.symbols > 1<<20 {
		debug.FreeOSMemory() // Reading, and the shard before, left garbage that the plan has no room for.
	}
	job := newJob(ctx, b.shards, b.progress)
	sections, err := b.draft.Build(job, b.settings.shard, b.budget.room()-b.load.extra)
	b.draft.Free()
	if b.load = (load{}); err != nil {
		return err
	}
	job.Begin("write", 1, 1)
	if b.writer == nil {
		b.built = append(b.built, sections)
	} else {
		store.Put(sections, originSection, []origin{b.trail.cut()})
		if err := b.writer.Add(sections); err != nil {
			return err
		}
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
	if b.trail != nil && len(b.trail.salvaged) > 0 {
		return nil, b.changed("as there are fewer documents")
	}
	if err := b.flush(ctx); err != nil {
		return nil, err
	}
	if b.writer == nil {
		return inMemory(b.built, b.settings)
	}
	if err := b.writer.Commit(b.settings.words()...); err != nil {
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
	if writer := b.release(); writer != nil {
		return writer.Close()
	}
	return nil
}

func (b *Builder) release() *store.Writer {
	writer := b.writer
	b.draft.Free()
	b.err, b.writer, b.built, b.parts = ErrClosed, nil, nil, nil
	return writer
}
