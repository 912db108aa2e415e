package input

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/docfreq/docfreq/internal/input/walk"
)

// CheckSplit refuses files that cannot be split among other processes.
func (r *Reader) CheckSplit() error {
	if slices.ContainsFunc(r.files, func(f File) bool { return f.isStdin }) {
		return errors.New("standard input cannot be split into parts; save it to files")
	}
	return nil
}

// Fingerprint returns a short text that changes with the files' names, sizes and times.
func (r *Reader) Fingerprint() (string, error) {
	sum := sha256.New()
	var all []walk.File
	for _, f := range r.files {
		all = append(append(all, f.File), f.More...)
	}
	for _, f := range all {
		info, err := os.Stat(r.base.Resolve(f.Path))
		if err != nil {
			return "", f.Failure(err)
		}
		if !info.Mode().IsRegular() {
			return "", fmt.Errorf("%s: a pipe or device cannot be split into parts; save it to a file", f.Path)
		}
		// A hash takes everything.
		_, _ = fmt.Fprintf(sum, "%q %q %d %d\n", f.Path, f.Sample, info.Size(), info.ModTime().UnixNano())
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:8]), nil
}

// KeepPart cuts the files into stretches of about equal size, and keeps one, counted from 1.
// So the parts in order have the documents in order.
func (r *Reader) KeepPart(part, parts int) error {
	if err := r.CheckSplit(); err != nil {
		return err
	}
	// A file goes where its middle lies. Even an empty one weighs something.
	all := r.files
	total := float64(r.BytesListed) + float64(len(r.files))
	before := 0.0
	r.files, r.BytesListed = nil, 0
	for _, f := range all {
		weight := float64(f.Weight() + 1)
		if min(parts-1, int((before+weight/2)/total*float64(parts))) == part-1 {
			r.files = append(r.files, f) // It keeps its number.
			r.BytesListed += f.Weight()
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
	return !slices.ContainsFunc(r.files, func(f File) bool { return f.pipe != nil })
}
