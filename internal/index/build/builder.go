// Package build writes and changes an index: it cuts documents into shards within a budget of
// memory, resumes an interrupted run, and commits.
package build

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Options limit and follow one run of a writer. The root package documents them.
type Options struct {
	Memory, ShardBytes int64
	Resume             bool
	Progress           func(shard int, stage string, fraction float64) // may be nil
}

// A Part is a piece of a document that no match runs out of.
type Part struct {
	Name string
	Text []byte
}

// A RefusedError is about one document. The builder can go on without it.
type RefusedError struct {
	Name string
	Err  error
}

func (e *RefusedError) Error() string { return e.Name + ": " + e.Err.Error() }
func (e *RefusedError) Unwrap() error { return e.Err }

// A Builder makes an index. It is not safe for concurrent use.
type Builder struct {
	Resumed int // the shards taken over from an interrupted run so far

	dir      string
	settings index.Settings
	budget   budget
	appetite appetite
	progress func(shard int, stage string, fraction float64)

	writer     *store.Writer // nil for an index in memory
	resume     *resumeState  // likewise
	revision   *revision     // nil unless it changes an index that is there
	update     *update       // nil unless documents replace those that are there
	preparer   Preparer
	draft      *shard.Draft
	memoryUse  memoryUse     // of the draft
	waiting    *[]fullDraft  // to be built side by side
	built      []section.Set // the shards of an index in memory
	shards     int
	attachment []byte        // nil for none
	letters    *fold.Letters // of the index's first shard, which tell whether it holds nucleotides
	err        error         // Once this is set, the builder is over.
}

// Create starts an index in the folder dir, or in memory if dir is "".
func Create(dir string, settings index.Settings, replace bool, options Options) (*Builder, error) {
	b, err := newBuilder(dir, settings, options)
	if err != nil || dir == "" {
		return b, err
	}
	writer, err := store.Create(dir, replace)
	if err != nil {
		return nil, err
	}
	if err := b.begin(writer, options.Resume); err != nil {
		return nil, errors.Join(err, writer.Close())
	}
	return b, nil
}

func newBuilder(dir string, s index.Settings, options Options) (*Builder, error) {
	budget, err := newBudget(s, options)
	if err != nil {
		return nil, err
	}
	b := &Builder{dir: dir, settings: s, budget: budget, progress: options.Progress}
	b.preparer = Preparer{s.Fold, s.CountOnly, fold.NewParts(s.Fold)}
	b.draft = new(shard.Draft)
	b.waiting = new([]fullDraft)
	runtime.AddCleanup(b, (*shard.Draft).Free, b.draft)
	runtime.AddCleanup(b, freeDrafts, b.waiting)
	return b, nil
}

func (b *Builder) begin(writer *store.Writer, resume bool) error {
	b.writer = writer
	b.resume = newResumeState(b.settings)
	if resume {
		return writer.Begin(b.resume.salvage(writer)...)
	}
	return writer.Begin()
}

// Add copies a document into the index. Any error but a RefusedError ends the builder.
func (b *Builder) Add(ctx context.Context, name string, labels []string, parts []Part) error {
	return b.AddPrepared(ctx, name, labels, parts, nil)
}

// AddPrepared is Add for a document that a Preparer has seen, or with nil for any.
func (b *Builder) AddPrepared(ctx context.Context, name string, labels []string, parts []Part, p *Prepared) error {
	if b.err != nil {
		return b.err
	}
	parts = atLeastOne(parts)
	if len(labels) != len(b.settings.Labels) {
		return &RefusedError{
			name, fmt.Errorf("it has %d labels, and the index has %d", len(labels), len(b.settings.Labels)),
		}
	}
	if p == nil {
		p = new(b.preparer.prepare(labels, parts))
	}
	if p.err != nil {
		return &RefusedError{strings.TrimSpace(name + " " + parts[p.failedPart].Name), p.err}
	}
	d := b.named(name, p.document)
	if err := b.budget.admit(d.use); err != nil {
		return &RefusedError{name, err}
	}
	b.err = ctx.Err()
	switch {
	case b.err != nil:
	case b.update != nil:
		b.err = b.update.add(ctx, d)
	case b.isResuming():
		b.err = b.skip(name, labels, parts)
	default:
		b.err = b.put(ctx, d)
		if b.err == nil && b.resume != nil {
			b.resume.add(name, labels, parts)
		}
	}
	return b.err
}

// put adds a document to the draft. If that is full, it builds it first.
func (b *Builder) put(ctx context.Context, d document) error {
	defer runtime.KeepAlive(b)
	if b.budget.share(b.memoryUse.plus(d.use)) > 1 {
		if err := b.cut(ctx); err != nil {
			return err
		}
	}
	b.memoryUse = b.memoryUse.plus(d.use)
	if !b.settings.CountOnly {
		b.draft.Names.Add(d.name)
		b.draft.AddLabels(d.labels)
		b.draft.AddOriginals(d.originals)
		b.draft.Digests = append(b.draft.Digests, d.digest)
		for _, partName := range d.partNames {
			b.draft.PartNames.Add(partName)
		}
	}
	return b.draft.Add(d.texts...)
}

// Commit builds the last shard, makes the index appear, and opens it. It ends the builder.
func (b *Builder) Commit(ctx context.Context) (*index.Index, error) {
	if b.err != nil {
		return nil, b.err
	}
	b.err, b.preparer.folded = index.ErrClosed, nil
	if b.isResuming() {
		return nil, b.changed("as there are fewer documents")
	}
	if err := b.flush(ctx); err != nil {
		return nil, err
	}
	if b.writer == nil {
		return index.InMemory(b.built, b.settings)
	}
	if err := b.publish(ctx); err != nil {
		return nil, err
	}
	if err := b.Close(); err != nil {
		return nil, err
	}
	return index.Open(b.dir)
}

func (b *Builder) publish(ctx context.Context) error {
	if b.revision == nil {
		return b.commitFiles()
	}
	if err := b.revision.openWritten(); err != nil {
		return err
	}
	if b.update != nil {
		b.update.plan()
	} else {
		b.revision.appendWritten()
	}
	return b.revision.commit(ctx)
}

// Close releases the builder. Unless Commit succeeded, it removes all that was written.
func (b *Builder) Close() error {
	if writer := b.release(); writer != nil {
		return writer.Close()
	}
	return nil
}

// Suspend is Close, but leaves the finished shards for a later run. It returns how many there are.
func (b *Builder) Suspend() (shards int, err error) {
	if writer := b.release(); writer != nil {
		return writer.Suspend()
	}
	return 0, nil
}

func (b *Builder) release() *store.Writer {
	writer := b.writer
	b.draft.Free()
	freeDrafts(b.waiting)
	if b.revision != nil {
		b.revision.close()
	}
	b.err = index.ErrClosed
	b.writer, b.built, b.preparer.folded = nil, nil, nil
	return writer
}

// SetSource replaces the note that the manifest will have.
func (b *Builder) SetSource(note string) { b.settings.Source = note }

// CheckLimits refuses options within which no index with some settings can be built.
func CheckLimits(s index.Settings, options Options) error {
	_, err := newBudget(s, options)
	return err
}

// Attach sets the bytes that the index will keep for its caller.
func (b *Builder) Attach(data []byte) { b.attachment = data }

// commitFiles lists the attachment after all other files, and makes them the index.
func (b *Builder) commitFiles() error {
	words := b.settings.Words()
	if b.attachment != nil {
		if err := b.writer.Add(index.AttachmentSections(b.attachment)); err != nil {
			return err
		}
		words = append(words, store.AttachedWord)
	}
	return b.writer.Commit(words...)
}
