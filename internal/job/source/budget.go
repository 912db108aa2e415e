package source

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/platform/memory"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// A Budget is a cap on a job's memory, or 0 for what is free.
//
// The program itself takes ProgramBytes. One large document may have a fifth of the rest, and takes that a few times
// over. The workers that read share a quarter.
type Budget int64

// ProgramBytes is what a job takes before it has read anything.
const ProgramBytes = 32 << 20

// Total returns all that the job may take.
func (b Budget) Total() int64 { return cmp.Or(int64(b), int64(memory.Available())) }

// Spare returns what is left beside the program.
func (b Budget) Spare() int64 { return max(b.Total()-ProgramBytes, ProgramBytes) }

// SpoolBytes returns how much spools may keep in memory, beside the list of any files.
func (b Budget) SpoolBytes(s *Source) int64 {
	const bytesOfFile = 400
	listed := 0
	if s.files != nil {
		listed = len(s.files.Listed())
	}
	return max(0, b.Spare()-ProgramBytes-bytesOfFile*int64(listed)) / 4
}

// WorkerBytes is about what a worker needs beside its document, to read or to write one of the files.
func (f *Files) WorkerBytes() int64 {
	const forPlain, forPacked = 3 << 20, 16 << 20
	isPacked := func(f input.File) bool {
		return slices.Contains([]string{".zst", ".zstd", ".xz", ".lz4", ".bz2", ".parquet", ".arrow"},
			filepath.Ext(f.Path))
	}
	if slices.ContainsFunc(f.Listed(), isPacked) {
		return forPacked
	}
	return forPlain
}

// KeepTo keeps the reading to its share of a budget.
func (s *Source) KeepTo(b Budget) {
	spare, f := b.Spare(), s.files
	s.roundBytes = min(spare/16, usualRoundBytes)
	if f == nil {
		return
	}
	f.MaxBacklog = int(s.roundBytes)
	f.MaxWorkers = int(max(1, spare/4/f.WorkerBytes()))
	const copiesOfDocument = 8 // in a worker and on their way
	f.LargeBytes = int(max(2*format.BlockBytes, spare/4/copiesOfDocument/int64(f.Workers())))
	if largest := spare / 5; b > 0 && largest < int64(f.Limit) {
		f.Limit = int(largest)
		f.RaiseLimit = "raise {memory} to 32MiB and five times the document's size"
	}
}

// CheckWorkDir refuses a place for temporary files that is not there.
func CheckWorkDir(dir string) error {
	if info, err := os.Stat(cmp.Or(dir, ".")); err != nil || !info.IsDir() {
		return option.Errorf("%s is no folder; make it, or choose another {work-dir}", dir)
	}
	return nil
}
