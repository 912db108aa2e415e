package input

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/docfreq/docfreq/internal/store"
)

type file struct {
	path  string
	size  int64
	named bool // by the user, not found in a folder
}

// list adds what the user named, which may be a link or a pipe, unlike what a folder holds.
func (r *Reader) list(ctx context.Context, path string) error {
	if path == Stdin {
		r.add(file{path: path, named: true})
		return nil
	}
	info, err := os.Stat(path)
	if err != nil {
		return fmt.Errorf("%s: %w", path, store.Cause(err))
	}
	if !info.IsDir() {
		r.add(file{path, info.Size(), true})
		return nil
	}
	output, _ := os.Stat(r.options.Output) // nil if there is none yet
	return r.walk(ctx, filepath.Clean(path), info, output)
}

func (r *Reader) add(f file) {
	r.files = append(r.files, f)
	r.BytesListed += f.size
}

// walk lists a folder in the order of its names.
func (r *Reader) walk(ctx context.Context, dir string, info, output fs.FileInfo) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if store.IsPartial(info.Name()) || output != nil && os.SameFile(info, output) {
		r.note(ownOutput, dir)
		return nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return fmt.Errorf("%s: %w", dir, store.Cause(err))
	}
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		info, err := entry.Info()
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", path, store.Cause(err))
		case info.IsDir():
			if err := r.walk(ctx, path, info, output); err != nil {
				return err
			}
		case info.Mode().IsRegular():
			r.add(file{path, info.Size(), false})
		case info.Mode()&fs.ModeSymlink != 0:
			r.note(symbolicLink, path)
		default:
			r.note(specialFile, path)
		}
	}
	return nil
}
