package corpus

import (
	"bufio"
	"errors"
	"fmt"
	"slices"

	"github.com/docfreq/docfreq/internal/input"
)

// A keptLine is what a filter writes for a record, by whether the selection has it judged.
type keptLine struct {
	whole, judged []byte // The second is nil if the record is dropped.
	verdict       verdict[leakFinding]
	isDocument    bool // Otherwise it has no text at all.
}

// keptLines are those of some records in a row.
type keptLines struct {
	lines []keptLine
	bytes int
}

// Bytes makes reading pause while the output is slow.
func (k *keptLines) Bytes() int { return k.bytes }

// filter writes the records without leaks as it reads them, so that it can stand in a pipe.
func (l *leaking) filter() error {
	if len(l.files.Listed()) != 1 {
		return fmt.Errorf("-o - writes the records of one file or pipe, and %s has %d; name a folder for the output",
			l.String(), len(l.files.Listed()))
	}
	const mostWaiting = 32 << 20
	l.files.KeepsLines, l.files.MaxBacklog = true, mostWaiting
	out := bufio.NewWriterSize(l.Kept, 1<<16)
	err := readFiles(l.files, l.newFilterWorker, func(batch *keptLines, _ int64) error {
		for i := range batch.lines {
			if line := l.keep(&batch.lines[i]); line != nil {
				_, _ = out.Write(line) // The writer keeps its first error.
				_ = out.WriteByte('\n')
			}
		}
		return out.Flush()
	})
	if err != nil {
		return err
	}
	l.sumUp()
	return l.selector.report()
}

var errNoLines = errors.New("-o - writes JSON Lines, and this is not; name a folder for the output")

func (l *leaking) newFilterWorker() func(*keptLines, input.Document) error {
	look := leakJudges(l.items, l.Passages)()
	return func(batch *keptLines, d input.Document) error {
		if d.Line.Text == nil {
			return fmt.Errorf("%s: %w", d.File, errNoLines)
		}
		finding, err := look(&d)
		one := keptLine{whole: slices.Clone(d.Line.Text), isDocument: !d.HasNoText}
		one.verdict.Name, one.verdict.Labels, one.verdict.Finding = d.Name, slices.Clone(d.Labels), finding
		if finding == nil {
			one.judged = one.whole
		} else if l.Cut && finding.Cuts != nil {
			one.judged = d.LineWithout(finding.Cuts)
		}
		batch.lines, batch.bytes = append(batch.lines, one), batch.bytes+len(one.whole)
		return err
	}
}

// keep counts a record, and returns what to write for it.
func (l *leaking) keep(one *keptLine) []byte {
	if !one.isDocument {
		return one.whole
	}
	one.verdict.Number = l.total
	l.total++
	isJudged, group := l.selector.decide(one.verdict.Name, one.verdict.Labels)
	if !isJudged {
		return one.whole
	}
	l.add(&one.verdict, group)
	return one.judged
}
