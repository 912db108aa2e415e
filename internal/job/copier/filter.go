package copier

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// A Filter writes the records of one file or pipe of JSON Lines as it reads them, so that it can stand in a pipe.
type Filter[F any] struct {
	NewJudge func() source.Judge[F]
	// CutsOf returns what to take out of a document with a finding, or nil to drop it.
	CutsOf func(*F) [][]format.Span
	// Use gets the verdicts with a finding, in order.
	Use func(*source.Verdict[F]) error
}

// A keptLine is what a filter writes for a record, by whether the selection has it judged.
type keptLine[F any] struct {
	whole, judged []byte // The second is nil if the record is dropped.
	verdict       source.Verdict[F]
	isDocument    bool // Otherwise it has no text at all.
}

// keptLines are those of some records in a row.
type keptLines[F any] struct {
	lines []keptLine[F]
	bytes int
}

// Bytes makes reading pause while the output is slow.
func (k *keptLines[F]) Bytes() int { return k.bytes }

// Run filters the files of a source.
func (f Filter[F]) Run(s *source.Source, to io.Writer) error {
	files := s.Files()
	if s.IsOnCluster() {
		return option.Errorf("a stream of records is written on this machine; leave out {slurm}, or name a folder")
	}
	if count := len(files.Listed()); count != 1 {
		return fmt.Errorf("a stream has the records of one file or pipe, and %s has %d; name a folder for the output",
			s.Corpus, count)
	}
	const mostWaiting = 32 << 20
	files.KeepsLines, files.MaxBacklog = true, mostWaiting
	out := bufio.NewWriterSize(to, 1<<16)
	err := source.ReadBatches(s, f.newWorker, func(batch *keptLines[F], _ int64) error {
		for i := range batch.lines {
			line, err := f.keep(s, &batch.lines[i])
			if err != nil {
				return err
			}
			if line != nil {
				_, _ = out.Write(line) // The writer keeps its first error.
				_ = out.WriteByte('\n')
			}
		}
		return out.Flush()
	})
	if err != nil {
		return err
	}
	return s.ReportSelection()
}

func (f Filter[F]) newWorker() func(*keptLines[F], input.Document) error {
	judge := f.NewJudge()
	return func(batch *keptLines[F], d input.Document) error {
		if d.Line.Text == nil {
			return fmt.Errorf("%s: a stream is of JSON Lines, and this is not; name a folder for the output", d.File)
		}
		finding, err := judge(&d)
		one := keptLine[F]{whole: slices.Clone(d.Line.Text), isDocument: !d.HasNoText}
		one.verdict.Name, one.verdict.Labels, one.verdict.Finding = d.Name, slices.Clone(d.Labels), finding
		if finding == nil {
			one.judged = one.whole
		} else if cuts := f.CutsOf(finding); cuts != nil {
			one.judged = d.LineWithout(cuts)
		}
		batch.lines, batch.bytes = append(batch.lines, one), batch.bytes+len(one.whole)
		return err
	}
}

// keep counts a record, and returns what to write for it.
func (f Filter[F]) keep(s *source.Source, one *keptLine[F]) ([]byte, error) {
	if !one.isDocument {
		return one.whole, nil
	}
	v := &one.verdict
	v.Number = s.Documents
	s.Documents++
	group, isJudged := s.Admit(v.Document, v.Labels)
	if !isJudged || v.Finding == nil {
		return one.whole, nil
	}
	v.Group = group
	return one.judged, f.Use(v)
}
