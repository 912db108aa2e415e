// Package columnar reads the tables of Parquet and Arrow as text, and writes them again without some rows.
package columnar

import (
	"fmt"
	"io"

	"github.com/docfreq/docfreq/internal/input/note"
)

// A Table is read in groups of rows: Parquet's row groups, or Arrow's batches.
type Table interface {
	// Columns returns the leaves of the schema, depth first.
	Columns() []Column
	// Next returns a group that is valid until the next call, or io.EOF.
	Next() (Group, error)
	// NewWriter starts a copy. The table must stay open until the writer is closed.
	NewWriter(out io.Writer, plan Plan) (Writer, error)
}

// A Plan says what a copy may change.
type Plan struct {
	Texts []int // the columns of the documents' text
	Cuts  bool  // whether those may get new values
	// Say is told of each codec or encoding that is replaced.
	Say func(change string)
}

// A Column has its path as a user would write it.
type Column struct {
	Name         string
	Type         string // if that is not text
	IsList       bool
	IsUnreadable bool
}

// A Group is some rows of a table.
type Group interface {
	Rows() int64
	Open(column int) Cursor
}

// A Cursor gives one row's values after another, as text. A null gives none, and a list one for each item.
type Cursor interface {
	// Next passes on the values of the next row. Each is valid during its call.
	Next(use func(value []byte)) (isNull bool, err error)
}

// A Writer takes the groups of its table, in order.
type Writer interface {
	Write(group Group, edits Edits) error
	Close() error
}

// Edits change a group. Rows count from the group's first.
type Edits struct {
	Dropped map[int64]bool
	Texts   map[Cell][]byte
}

// A Cell is the value that a cursor gives as number Item of a row, from 0.
type Cell struct {
	Row          int64
	Column, Item int
}

// guarded runs code that reads a binary format, where damage may send an index out of range.
func guarded(kind string, call func() error) (err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case error:
			err = fault
		default:
			err = fmt.Errorf("%v", fault)
		}
		if err != nil {
			err = note.Damaged(kind, err)
		}
	}()
	return call()
}
