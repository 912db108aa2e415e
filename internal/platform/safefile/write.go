package safefile

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/docfreq/docfreq/internal/platform/fserr"
)

// CheckFolder tells, before any long work, whether the folder of a file is there, or is one that the job will make.
func CheckFolder(target string, willBeMade ...string) error {
	folder := filepath.Dir(target)
	isMade := func(made string) bool { return made != "" && Resolve(made) == Resolve(folder) }
	if _, err := os.Stat(folder); err != nil && !slices.ContainsFunc(willBeMade, isMade) {
		return fmt.Errorf("%s: %w", folder, fserr.Cause(err))
	}
	return nil
}

// Write fills a file under a hidden name of its own, syncs it and renames it, so that it appears whole or not at all.
// It takes the place of a link, and never writes through one. An error of fill comes back as it is.
func Write(target string, fill func(io.Writer) error) error {
	pending := newPendingName(target)
	file, err := os.OpenFile(pending, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return failure(target, err)
	}
	defer os.Remove(pending)
	defer file.Close()
	if err := fillBuffered(target, file, fill); err != nil {
		return err
	}
	if err := cmp.Or(file.Sync(), file.Close()); err != nil {
		return failure(target, err)
	}
	return failure(target, os.Rename(pending, target))
}

// WriteNamed is Write for a path that the user gave, which may also be a link, a device or a pipe. It refuses a
// file that another run is writing.
func WriteNamed(target string, fill func(io.Writer) error) error {
	if info, err := os.Lstat(target); err != nil || info.Mode().IsRegular() {
		return writeAlone(target, fill)
	}
	file, err := os.Create(target)
	if err != nil {
		return failure(target, err)
	}
	return cmp.Or(fillBuffered(target, file, fill), failure(target, file.Close()))
}

func writeAlone(target string, fill func(io.Writer) error) error {
	release, err := hold(target, hiddenStem(target)+"lock"+PartialSuffix)
	if err != nil {
		return err
	}
	defer release()
	sweep(target)
	return Write(target, fill)
}

// buffers spare a copy of many small files the collection of one for each.
var buffers = sync.Pool{New: func() any { return bufio.NewWriterSize(nil, 1<<18) }}

func fillBuffered(target string, file *os.File, fill func(io.Writer) error) error {
	buffer := buffers.Get().(*bufio.Writer)
	defer buffers.Put(buffer)
	buffer.Reset(file)
	err := fill(buffer)
	// The buffer keeps its first error, and that is the cause of whatever fill made of it.
	return cmp.Or(failure(target, buffer.Flush()), err)
}

func failure(target string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: cannot write it: %w; free some space, or choose another place", target, fserr.Cause(err))
}
