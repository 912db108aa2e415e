package repeats

import (
	"cmp"
	"fmt"
	"os"
	"sync"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job/copier"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/spool"
	"github.com/docfreq/docfreq/internal/query/dedup"
)

// A settings is what all passes know.
type settings struct {
	Rule        dedup.Rule
	FindsCopies bool
	Budget      source.Budget
	Dir         string // on a cluster, for the spools
}

// A pass goes over the corpus, or a part of it.
type pass[Result any] func(*source.Source, *spool.Space) (*Result, error)

// runInSpace runs a pass as a task of a cluster, with spools that stay.
func runInSpace[Result any](s *source.Source, t settings, pass pass[Result], send func(any) error) error {
	if err := os.MkdirAll(t.Dir, 0o777); err != nil {
		return option.Errorf("%s: %w; choose another place with {work-dir}", t.Dir, fserr.Cause(err))
	}
	space := &spool.Space{Dir: t.Dir, Prefix: fmt.Sprintf("%d-of-%d-", s.Corpus.Part, s.Corpus.Parts)}
	defer space.Close()
	result, err := pass(s, space)
	if err != nil {
		return err
	}
	return send(result)
}

// writers returns how many files can be written at once, given the largest document.
func (t settings) writers(f *source.Files, largest int64) int {
	const copiesOfDocument = 6
	return int(max(1, t.Budget.Spare()/2/(f.WorkerBytes()+copiesOfDocument*largest)))
}

// A collectTask is the first pass.
type collectTask struct{ Common settings }

// collected is its result.
type collected struct {
	Share     *dedup.Share
	Documents *spool.Spool // an entry for each
	BadReads  []input.Document
}

func (t collectTask) Run(s *source.Source, send func(result any) error) error {
	return runInSpace(s, t.Common, t.collect, send)
}

type anchoredBatch struct {
	*dedup.Batch
	entries []byte
}

// Bytes makes the reading pause while too many batches wait.
func (b *anchoredBatch) Bytes() int {
	if b.Batch == nil {
		return 0
	}
	return b.Size()
}

func (t collectTask) collect(s *source.Source, space *spool.Space) (*collected, error) {
	s.KeepTo(t.Common.Budget)
	c := &collected{Share: dedup.NewShare(space, t.Common.Budget.Total()), Documents: space.New("documents")}
	batches := sync.Pool{New: func() any { return new(dedup.Batch) }}
	err := source.Gather(s, func() source.Gatherer[anchoredBatch] {
		anchorer := t.Common.Rule.NewAnchorer()
		var e copier.Entry
		return func(batch *anchoredBatch, d *input.Document, group int) error {
			if group < 0 { // It neither loses text, nor is the first to hold any.
				d.Parts = nil
			}
			if batch.Batch == nil {
				batch.Batch = batches.Get().(*dedup.Batch)
			}
			count, part := source.PartsOf(d)
			anchorer.Add(batch.Batch, count, part)
			e.Name, e.Record, e.Sizes = d.Name, d.Record, e.Sizes[:0]
			for _, part := range d.Parts {
				e.Sizes = append(e.Sizes, len(part.Text))
			}
			e.Digest = t.Common.digestOf(d)
			batch.entries = e.Append(batch.entries)
			return nil
		}
	}, func(batch *anchoredBatch) error {
		if batch.Batch == nil {
			return nil
		}
		_, err := c.Documents.Write(batch.entries)
		err = cmp.Or(err, c.Share.Add(batch.Batch))
		if batch.Size() < 4<<20 { // A larger one would keep its memory for every later batch.
			batch.Reset()
			batches.Put(batch.Batch)
		}
		return err
	})
	c.BadReads = s.Files().BadReads
	return c, cmp.Or(err, c.Share.Flush(), c.Documents.Flush())
}

// A judgeTask is the second pass.
type judgeTask struct {
	Common settings
	Shares []*dedup.Share
}

func (t judgeTask) Run(s *source.Source, send func(result any) error) error {
	return runInSpace(s, t.Common, t.judge, send)
}

func (t judgeTask) judge(s *source.Source, space *spool.Space) (*dedup.Runs, error) {
	text, err := dedup.NewText(space, t.Common.Rule, t.Shares)
	if err != nil {
		return nil, err
	}
	defer s.EndStage()
	report := func(fraction float64) { s.Advance("compare", fraction) }
	part, parts := max(0, s.Corpus.Part-1), max(1, s.Corpus.Parts)
	return text.Judge(s.Ctx, space.New("runs"), t.Common.Budget.Total(), part, parts, report)
}
