package store

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// A Disk is every call by which a writer changes files.
type Disk interface {
	Mkdir(path string) error
	Create(path string) (File, error)
	Link(from, to string) error
	Rename(from, to string) error
	Remove(path string) error
	// Sync makes a file's contents, or a folder's names, outlast a power cut.
	Sync(path string) error
}

// A File is being written.
type File interface {
	io.WriteCloser
	Sync() error
}

// System is the disk that writers use. Tests put one in its place that fails or loses data.
var System Disk = osDisk{}

type osDisk struct{}

func (osDisk) Mkdir(path string) error          { return os.Mkdir(path, 0o777) }
func (osDisk) Create(path string) (File, error) { return os.Create(path) }
func (osDisk) Link(from, to string) error       { return os.Link(from, to) }
func (osDisk) Rename(from, to string) error     { return os.Rename(from, to) }
func (osDisk) Remove(path string) error         { return os.Remove(path) }

func (osDisk) Sync(path string) error {
	if runtime.GOOS == "windows" { // It syncs neither a folder nor what is open only for reading.
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	err = file.Sync()
	// Some network file systems cannot sync a folder. Their servers have stored a name once its call returns.
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}

// makeFolders makes a folder and those above it, for good.
func makeFolders(dir string) error {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) || dir == filepath.Dir(dir) {
		return err
	}
	if err := makeFolders(filepath.Dir(dir)); err != nil {
		return err
	}
	if err := System.Mkdir(dir); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	return System.Sync(filepath.Dir(dir))
}
