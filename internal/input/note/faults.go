package note

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// BadInput is a fault of a file, which --skip-bad passes over, unlike one of the disk or the index.
type BadInput struct{ error }

func (b BadInput) Unwrap() error { return b.error }

// Bad returns a fault of the file with a path.
func Bad(path string, err error) error { return BadInput{fmt.Errorf("%s: %w", path, fserr.Cause(err))} }

// IsBad reports whether an error is a fault of a file.
func IsBad(err error) bool {
	_, isBad := errors.AsType[BadInput](err)
	return isBad
}

// ErrStream is the advice for data that is cut off or damaged.
var ErrStream = errors.New("download or copy it again")

type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

// Refuse marks an error about sound data that cannot be read, so that it is not reported as damage.
func Refuse(format option.Text, args ...any) error { return refusal{option.Errorf(format, args...)} }

// Damaged says what the user can do about an error from a decompressor or a binary format.
func Damaged(kind string, err error) error {
	isWorded := errors.Is(err, ErrStream) || errors.As(err, new(refusal))
	if isWorded || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("the %s data is cut off or damaged (%s); %w", kind, err.Error(), ErrStream)
}
