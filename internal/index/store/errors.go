// Package store keeps an index on disk: named sections in checksummed shard files, a manifest
// that lists them, and an atomic commit. docs/format.md specifies the bytes.
package store

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
)

// Version is the newest format that this code reads, and the one that it writes.
const Version = 1

// The failures that callers tell apart.
var (
	ErrNotIndex = errors.New("not a docfreq index")
	ErrDamaged  = errors.New("the index is damaged")
	ErrTooNew   = errors.New("the index needs a newer docfreq")
	ErrLocked   = errors.New("another process is writing this index")
	ErrExists   = errors.New("an index is already there")
)

// A Fault is the value of a panic by which a query gives up on what no sound index holds.
type Fault string

// Guard runs code that reads a shard. Queries do not check sums, so a changed byte can send
// an index out of range, and a file cut short while mapped makes a read fault.
func Guard(path string, read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case runtime.Error, Fault:
			err = Damaged(path, fault)
		default:
			panic(fault)
		}
	}()
	return read()
}

// Damaged returns an ErrDamaged that names the file, the fault and the mend.
func Damaged(path string, fault any) error {
	return fmt.Errorf("%s: %w (%v); restore it from a copy or build it again", path, ErrDamaged, fault)
}

func tooNew(path string, version uint64) error {
	return fmt.Errorf("%s: %w (its format is %d, this one reads up to %d); upgrade docfreq",
		path, ErrTooNew, version, Version)
}
