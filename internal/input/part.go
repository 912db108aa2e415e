package input

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"slices"
)

// Listed returns the number of files, or an error if they cannot be split among other processes.
func (r *Reader) Listed() (int, error) {
	if slices.ContainsFunc(r.files, func(f file) bool { return f.path == Stdin }) {
		return 0, errors.New("standard input cannot be split into parts; save it to files")
	}
	return len(r.files), nil
}

// Fingerprint returns a short text that changes with the files' names, sizes and times.
func (r *Reader) Fingerprint() (string, error) {
	sum := sha256.New()
	var all []file
	for _, f := range r.files {
		all = append(append(all, f), f.more...)
	}
	for _, f := range all {
		info, err := os.Stat(f.path)
		if err != nil {
			return "", f.failure(err)
		}
		if !info.Mode().IsRegular() {
			return "", fmt.Errorf("%s: a pipe or device cannot be split into parts; save it to a file", f.path)
		}
		// A hash takes everything.
		_, _ = fmt.Fprintf(sum, "%q %q %d %d\n", f.path, f.id, info.Size(), info.ModTime().UnixNano())
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:8]), nil
}

// KeepPart cuts the files into stretches of about equal size, and keeps one, counted from 1.
// So the parts in order have the documents in order.
func (r *Reader) KeepPart(part, parts int) error {
	if _, err := r.Listed(); err != nil {
		return err
	}
	// A file goes where its middle lies. Even an empty one weighs something.
	all := r.files
	total := float64(r.BytesListed) + float64(len(r.files))
	before := 0.0
	r.files, r.BytesListed = nil, 0
	for _, f := range all {
		weight := float64(f.weight() + 1)
		if min(parts-1, int((before+weight/2)/total*float64(parts))) == part-1 {
			r.files = append(r.files, f) // It keeps its number.
			r.BytesListed += f.weight()
		}
		before += weight
	}
	if part > 1 { // What the walk left out is the same for every part.
		r.Notes = nil
	}
	return nil
}

// IsRepeatable reports whether the files can be read more than once.
func (r *Reader) IsRepeatable() bool {
	return !slices.ContainsFunc(r.files, func(f file) bool { return f.pipe != nil })
}

// Again returns a Reader that starts from the first file, with nothing counted.
func (r *Reader) Again() *Reader {
	again := r.newWorker()
	again.BytesListed = r.BytesListed
	return again
}

// Paths returns every file that the reader opens.
func (r *Reader) Paths() []string {
	paths := []string{r.options.FileList}
	for _, f := range r.files {
		paths = append(paths, f.path)
		for _, other := range f.more {
			paths = append(paths, other.path)
		}
	}
	return paths
}
