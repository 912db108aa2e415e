package safefile

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/docfreq/docfreq/internal/platform/fserr"
)

// PartialSuffix ends the name of a file or a folder of work in progress.
const PartialSuffix = ".docfreq-partial"

func pendingName(target string) string {
	dir, name := filepath.Split(target)
	return dir + "." + name + PartialSuffix
}

// CheckFolder tells, before any long work, whether the folder of a file is there.
func CheckFolder(target string) error {
	if _, err := os.Stat(filepath.Dir(target)); err != nil {
		return fmt.Errorf("%s: %w", filepath.Dir(target), fserr.Cause(err))
	}
	return nil
}

// Write fills a file under a hidden name, syncs it and renames it, so that it appears whole or not at all. It
// takes the place of a link, and never writes through one. An error of fill comes back as it is.
func Write(target string, fill func(io.Writer) error) error {
	pending := pendingName(target)
	_ = os.Remove(pending) // A killed run may have left it.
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

// WriteNamed is Write for a path that the user gave, which may also be a link, a device or a pipe.
func WriteNamed(target string, fill func(io.Writer) error) error {
	if info, err := os.Lstat(target); err != nil || info.Mode().IsRegular() {
		return Write(target, fill)
	}
	file, err := os.Create(target)
	if err != nil {
		return failure(target, err)
	}
	return cmp.Or(fillBuffered(target, file, fill), failure(target, file.Close()))
}

func fillBuffered(target string, file *os.File, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(file, 1<<18)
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
