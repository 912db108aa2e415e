package job

import (
	"context"
	"errors"
	"io"
)

// A Cluster runs the parts of a job on other machines. Package corpus describes it, and its work.
type Cluster func(ctx context.Context, work Work) error

// Work is a job that a cluster can split.
type Work struct {
	Name, Key string
	Plan      []byte
	Extent    Extent
	Use       func(output io.Reader) error
}

// An Extent says how much of a corpus there is to split.
type Extent struct {
	Pieces int
	Bytes  int64
	State  string
}

// ErrCutOff means that the output of a task is not whole.
var ErrCutOff = errors.New("a task's results are cut off or damaged")
