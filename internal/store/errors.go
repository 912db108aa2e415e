// Package store keeps an index on disk: named sections in checksummed shard files, a manifest
// that lists them, and an atomic commit. docs/format.md specifies the bytes.
package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// Version is the newest format that this code reads, and the one that it writes.
const Version = 1

// The failures that callers tell apart.
var (
	ErrNotIndex = errors.New("not a docfreq index")
	ErrDamaged  = errors.New("the index is damaged")
	ErrTooNew   = errors.New("the index needs a newer docfreq")
	ErrExists   = errors.New("an index is already there")
)

// A Fault is the value of a panic by which a query gives up on what no sound index holds.
type Fault string

// Damaged returns an ErrDamaged that names the file, the fault and the mend.
func Damaged(path string, fault any) error {
	return fmt.Errorf("%s: %w (%v); restore it from a copy or build it again", path, ErrDamaged, fault)
}

func tooNew(path string, version uint64) error {
	return fmt.Errorf("%s: %w (its format is %d, this one reads up to %d); upgrade docfreq", path, ErrTooNew, version, Version)
}

// Cause strips the operation and the path from a file error, for a message that names its own.
func Cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		return linkError.Err
	}
	return err
}
