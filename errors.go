package docfreq

import (
	"errors"
	"runtime"
	"runtime/debug"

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

// guard runs code that reads a shard. Queries do not check sums, so a changed byte can send
// an index out of range, and a file cut short while mapped makes a read fault.
func guard(path string, read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case runtime.Error, store.Fault:
			err = store.Damaged(path, fault)
		default:
			panic(fault)
		}
	}()
	return read()
}
