package docfreq

import (
	"sync"

	"github.com/docfreq/docfreq/internal/fold"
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
)

// A patternFolder holds one batch of folded patterns.
type patternFolder struct {
	*fold.Folder
	buffer   []byte
	patterns [][]byte
}

func newFolderPool(settings fold.Settings) *sync.Pool {
	if settings == 0 {
		return nil
	}
	return &sync.Pool{New: func() any { return &patternFolder{Folder: fold.NewFolder(settings)} }}
}

func (f *patternFolder) fold(patterns [][]byte) [][]byte {
	f.buffer, f.patterns = f.buffer[:0], f.patterns[:0]
	for _, pattern := range patterns {
		start := len(f.buffer)
		f.buffer = f.Append(f.buffer, pattern) // If this moves, the earlier patterns keep the old array.
		f.patterns = append(f.patterns, f.buffer[start:])
	}
	return f.patterns
}
