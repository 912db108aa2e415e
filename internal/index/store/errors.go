// Package store keeps an index on disk: named sections in checksummed shard files, a manifest
// that lists them, and an atomic commit. docs/format.md specifies the bytes.
package store

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
)

// Version is the newest format that this code reads, and that of a new index.
const Version = 3

// shardVersion is the format that last changed how a shard's file is laid out.
const shardVersion = 1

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

// A CallerPanic carries a runtime error of the caller's own code, such as a function that shows
// progress, through Guard.
type CallerPanic struct{ Error runtime.Error }

// Guard runs code that reads a shard, which is nil for one in memory. Queries do not check sums, so a
// changed byte can send an index out of range, and a file cut short while mapped makes a read fault.
// After such a panic, the checksums tell whether the file or this program is to blame.
func (s *Shard) Guard(read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case CallerPanic:
			panic(fault.Error)
		case runtime.Error, Fault:
			err = s.blame(fault)
		default:
			panic(fault)
		}
	}()
	return read()
}

// Name returns the shard's path, for a message.
func (s *Shard) Name() string {
	if s == nil {
		return "memory"
	}
	return s.Path
}

func (s *Shard) blame(fault any) error {
	if s != nil && s.isDamaged() {
		return Damaged(s.Path, fault)
	}
	return fmt.Errorf("%s: docfreq failed (%v), though the index passes its checksums; please report this bug",
		s.Name(), fault)
}

func (s *Shard) isDamaged() bool {
	if !s.damaged.Load() {
		s.damaged.Store(guardMapping(s.Path, func() error {
			return s.Verify(context.Background(), func(float64) {})
		}) != nil)
	}
	return s.damaged.Load()
}

// guardMapping turns a fault in a mapped file into an error.
func guardMapping(path string, read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if fault := recover(); fault != nil {
			err = Damaged(path, fault)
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
