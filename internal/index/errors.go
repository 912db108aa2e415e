package index

import "errors"

// The failures that callers tell apart. The root package documents them.
var (
	ErrEmptyPattern = errors.New("the pattern is empty")
	ErrCountOnly    = errors.New("the index is count-only, so it has no names or positions")
	ErrNoDocument   = errors.New("no such document")
	ErrClosed       = errors.New("the index is closed")
)

// ErrBothSpellings means that a count needs more than a shard's counter, since a pattern has several
// spellings there.
var ErrBothSpellings = errors.New("the index has both T and U, which the release that built it kept apart; " +
	"rebuild it with docfreq compact")

// ErrNoOriginal is for a document whose text is not known as it was written.
var ErrNoOriginal = errors.New("an older release indexed this document, and kept only its folded text; build the " +
	"index again")
