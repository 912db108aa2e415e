package index

import "errors"

// The failures that callers tell apart. The root package documents them.
var (
	ErrEmptyPattern = errors.New("the pattern is empty")
	ErrCountOnly    = errors.New("the index is count-only, so it has no names or positions")
	ErrNoDocument   = errors.New("no such document")
	ErrClosed       = errors.New("the index is closed")
)
