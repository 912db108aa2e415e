// Package fserr prepares errors of the file system for messages.
package fserr

import (
	"errors"
	"io/fs"
	"os"
)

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
