// Package facts tells the front ends the limits and the names of the layers that they do not import.
package facts

import (
	"fmt"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/query/leak"
	"github.com/docfreq/docfreq/internal/query/match"
	"github.com/docfreq/docfreq/internal/query/overlap"
)

// The limits of a request, and the version of the index that this release writes.
const (
	MaxMismatches  = match.MaxMismatches
	MaxWindowWords = overlap.MaxWords
	MaxWindowBytes = overlap.MaxBytes
	FormatVersion  = store.Version
	// CountBatch is how many patterns a search takes together.
	CountBatch = shard.Batch
)

// AllFolds returns the names of the foldings.
func AllFolds() []string { return fold.Folds.Names() }

// FoldNames returns the names of some of the root package's foldings.
func FoldNames(folds docfreq.Fold) []string { return fold.Settings(folds).Names() }

// Counters returns the names of the counting methods.
func Counters() []string { return append(counter.Names(), counter.Auto) }

// SearchPath names the instructions that this processor searches with.
func SearchPath() string { return kernel.Path() }

// IsIndex reports whether a folder holds an index, sound or not.
func IsIndex(dir string) bool { return store.IsIndex(dir) }

// CheckTarget reports what keeps a new index from taking a path that exists.
func CheckTarget(dir string, replace bool) error { return store.CheckTarget(dir, replace) }

// A Stamp changes with each commit to an index.
type Stamp = store.Stamp

// StampOf looks at the index in a folder.
func StampOf(dir string) Stamp { return store.StampOf(dir) }

// State says what the index in a folder holds.
func State(dir string, info docfreq.Info) string {
	return fmt.Sprintf("%s holds %s (%s) in %s (%s)", dir, words.Plural(info.Documents, "document"),
		words.Bytes(info.TextBytes), words.Plural(len(info.Shards), "shard"), words.Bytes(info.IndexBytes))
}

// Letters counts those of an index of sequences. It serves hints, so what fails counts nothing.
func Letters(index *docfreq.Index) *fold.Letters {
	letters := new(fold.Letters)
	if index.Info().Sequences {
		for _, letter := range []byte("ABCDEFGHIJKLMNOPQRSTUVWXYZ-.") {
			count, _ := index.Count([]byte{letter})
			letters[letter] = int(count.Occurrences)
		}
	}
	return letters
}

// HoldsNucleotides reports whether an index is of DNA or RNA.
func HoldsNucleotides(index *docfreq.Index) bool {
	return Letters(index).AreNucleotides(fold.Sequences)
}

// SharedWords returns the stretches of a text that another has too, to show a test item beside its copy.
func SharedWords(text, other []byte) (spans []docfreq.Span) {
	for _, span := range leak.Shared(text, other) {
		spans = append(spans, docfreq.Span(span))
	}
	return spans
}
