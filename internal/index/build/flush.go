package build

import (
	"context"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Parts of a shard's build keep only one or two cores busy. So where the memory holds several full shards, they
// wait for each other and are built side by side. Shards are never cut smaller for that, as each one more
// slows every query.

// A fullDraft is a shard that is cut, and not yet built.
type fullDraft struct {
	shard.Draft
	use    memoryUse
	origin origin
}

// LeastSideBySide is the symbols from which a shard waits. A smaller one is written at once. Tests lower it.
var LeastSideBySide = 1 << 22

func freeDrafts(drafts *[]fullDraft) {
	for i := range *drafts {
		(*drafts)[i].Free()
	}
	*drafts = nil
}

// cut ends the draft. It builds the waiting shards unless there is a core and memory for a further one.
func (b *Builder) cut(ctx context.Context) error {
	size := b.memoryUse.symbols
	b.setAside()
	all := memoryUse{}
	for _, waiting := range *b.waiting {
		all = all.plus(waiting.use)
	}
	b.budget.waiting = b.budget.bytesOf(all)
	next := memoryUse{symbols: b.budget.symbols + b.budget.symbols/4} // with a margin for its parts and names
	if size >= LeastSideBySide && len(*b.waiting) < runtime.GOMAXPROCS(0) && b.budget.memoryShare(next) <= 1 {
		return ctx.Err()
	}
	return b.flush(ctx)
}

func (b *Builder) setAside() {
	if len(b.draft.Ends) == 0 {
		return
	}
	if b.letters == nil {
		b.letters = new(fold.Letters)
		if b.settings.Fold&fold.Sequences != 0 {
			b.letters = lettersOf(b.draft.Text)
		}
	}
	if b.letters.AreNucleotides(b.settings.Fold) {
		b.draft.UnifySpelling()
	}
	full := fullDraft{Draft: *b.draft, use: b.memoryUse}
	if b.writer != nil {
		full.origin = b.resume.cut()
	}
	*b.waiting = append(*b.waiting, full)
	*b.draft, b.memoryUse = shard.Draft{}, memoryUse{}
}

// flush builds the waiting shards and the draft, and writes them in order.
func (b *Builder) flush(ctx context.Context) error {
	b.setAside()
	drafts := *b.waiting
	if len(drafts) == 0 {
		return ctx.Err()
	}
	defer freeDrafts(b.waiting)
	b.budget.waiting = 0
	spare := b.budget.room()
	for _, d := range drafts {
		spare -= b.budget.bytesOf(d.use)
	}
	if drafts[0].use.symbols > 1<<20 {
		debug.FreeOSMemory() // Reading, and the shard before, left garbage that the plan has no room for.
	}
	built, first := make([]section.Set, len(drafts)), b.newJob(ctx)
	err := work.Each(len(drafts), func(_, i int) (err error) {
		d, job := &drafts[i], first
		if i > 0 { // They take about as long, so the first one reports for all.
			job = work.New(ctx, nil)
		}
		defer d.Free()
		built[i], err = d.Build(job, b.settings.Options, b.layout(),
			b.budget.bytesOf(d.use)+spare/len(drafts)-d.use.extra)
		return err
	})
	for i, job := 0, first; err == nil && i < len(drafts); i, job = i+1, b.newJob(ctx) {
		err = b.write(job, built[i], drafts[i].origin)
	}
	return err
}

func (b *Builder) layout() shard.Layout {
	isOld := b.writer != nil && 0 < b.writer.Version && b.writer.Version < store.Version
	return shard.Layout{BothStrands: b.settings.Fold.Strands() == 2, IsOld: isOld}
}

func (b *Builder) write(job *work.Job, sections section.Set, from origin) error {
	job.Begin(work.Write, 1)
	b.settings.Unified = b.settings.Unified || shard.IsUnified(sections)
	if b.writer == nil {
		b.built = append(b.built, sections)
	} else {
		section.Put(sections, originSection, []origin{from})
		if err := b.writer.Add(sections); err != nil {
			return err
		}
	}
	b.shards++
	return job.Advance(1)
}

func (b *Builder) newJob(ctx context.Context) *work.Job {
	if b.progress == nil {
		return work.New(ctx, nil)
	}
	number := b.shards
	return work.New(ctx, func(stage string, fraction float64) { b.progress(number, stage, fraction) })
}

// lettersOf counts them on all cores.
func lettersOf(text []byte) *fold.Letters {
	pieces := slices.Collect(slices.Chunk(text, 1<<20))
	counts := make([]fold.Letters, work.Workers(len(pieces)))
	_ = work.Each(len(pieces), func(worker, i int) error {
		counts[worker].Add(pieces[i])
		return nil
	})
	for _, other := range counts[1:] {
		for letter, count := range other {
			counts[0][letter] += count
		}
	}
	return &counts[0]
}
