package docfreq

import (
	"runtime"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/build"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/query/match"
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
	ErrChanged = build.ErrChanged
	// ErrEmptyPattern means that a pattern has no bytes.
	ErrEmptyPattern = index.ErrEmptyPattern
	// ErrCountOnly means that a query needs the names or positions that the index was built without.
	ErrCountOnly = index.ErrCountOnly
	// ErrTooBroad means that a pattern stands for too many strings that occur: its search opened
	// over 2,000,000 branches in one shard.
	ErrTooBroad = match.ErrTooBroad
	// ErrNoDocument means that no document has a name or number.
	ErrNoDocument = index.ErrNoDocument
	// ErrClosed means that an index or a builder was used after its end.
	ErrClosed = index.ErrClosed
)

// callBack calls a caller's function. A panic in it stays the caller's, and is not taken for damage.
func callBack[T any](function func(T), argument T) {
	defer func() {
		if fault := recover(); fault != nil {
			if own, ok := fault.(runtime.Error); ok {
				panic(store.CallerPanic{Error: own})
			}
			panic(fault)
		}
	}()
	function(argument)
}
