package docfreq

import (
	"errors"

	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/store"
)

// Errors to test for with [errors.Is].
var (
	// ErrNotIndex means that a path exists but holds no index.
	ErrNotIndex = store.ErrNotIndex
	// ErrDamaged means that a file of the index is missing, cut off or changed.
	ErrDamaged = store.ErrDamaged
	// ErrTooNew means that a later version of this package wrote the index.
	ErrTooNew = store.ErrTooNew
	// ErrExists means that [Create] found an index and was not told to replace it.
	ErrExists = store.ErrExists
	// ErrLocked means that another writer has the index. Its lock ends with its process.
	ErrLocked = store.ErrLocked
	// ErrChanged means that a build cannot resume, as it is not given what it was given before.
	ErrChanged = errors.New("the documents or options differ from those of the interrupted build")
	// ErrEmptyPattern means that a pattern has no bytes.
	ErrEmptyPattern = errors.New("the pattern is empty")
	// ErrCountOnly means that a query needs the names or positions that the index was built without.
	ErrCountOnly = errors.New("the index is count-only, so it has no names or positions")
	// ErrTooBroad means that a pattern stands for too many strings that occur: its search opened
	// over 2,000,000 branches in one shard.
	ErrTooBroad = query.ErrTooBroad
	// ErrNoDocument means that no document has a name or number.
	ErrNoDocument = errors.New("no such document")
	// ErrClosed means that an index or a builder was used after its end.
	ErrClosed = errors.New("the index is closed")
)
