// Package safefile keeps a job from writing over what it reads, and makes each file that it writes appear whole.
package safefile

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Inputs are the files that a job reads.
type Inputs struct {
	Paths []string
	Stdin *os.File // may be nil
}

// Add notes some paths. An empty one stands for a flag that was not given.
func (in *Inputs) Add(paths ...string) {
	for _, path := range paths {
		if path != "" {
			in.Paths = append(in.Paths, path)
		}
	}
}

// AddFolder notes the files that lie directly in a folder, such as those of an index.
func (in *Inputs) AddFolder(dir string) {
	entries, _ := os.ReadDir(dir) // What cannot be listed cannot be opened either, which will show.
	for _, entry := range entries {
		in.Add(filepath.Join(dir, entry.Name()))
	}
}

// A target is a file that is there already, and that the job would replace.
type target struct {
	path string
	info fs.FileInfo
}

// Check refuses targets of which one is an input, or of which two are the same place. It compares files and
// not their names, so it sees through symbolic links, hard links and letter case.
func (in *Inputs) Check(targets ...string) error {
	targets = slices.DeleteFunc(slices.Clone(targets), func(path string) bool { return path == "" })
	places := map[string]string{}
	for _, path := range targets {
		place := Resolve(path)
		if other, taken := places[place]; taken {
			return fmt.Errorf("%s and %s are one file, which would be written twice; choose another place for one",
				other, path)
		}
		places[place] = path
	}
	bySize := map[int64][]target{} // One file has one size, which spares most comparisons.
	for _, replaced := range slices.Concat(targets, pendingFiles(targets)) {
		info, err := os.Stat(replaced)
		switch {
		case err != nil:
		case info.IsDir():
			return fmt.Errorf("%s: a folder is in the way of this file; choose another place", replaced)
		case info.Mode().IsRegular():
			bySize[info.Size()] = append(bySize[info.Size()], target{replaced, info})
		}
	}
	if len(bySize) == 0 {
		return nil
	}
	return in.checkAgainst(bySize)
}

func (in *Inputs) checkAgainst(bySize map[int64][]target) error {
	check := func(name string, info fs.FileInfo) error {
		for _, t := range bySize[info.Size()] {
			if os.SameFile(info, t.info) {
				return fmt.Errorf("%s: the output would take the place of the input %s; choose another place for it",
					t.path, name)
			}
		}
		return nil
	}
	for _, path := range in.Paths {
		if info, err := os.Stat(path); err == nil {
			if err := check(path, info); err != nil {
				return err
			}
		}
	}
	if info, err := in.Stdin.Stat(); err == nil {
		return check("on standard input", info)
	}
	return nil
}

// Resolve returns a path from the root and without links, as far as it exists.
func Resolve(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil && filepath.IsAbs(resolved) {
		return resolved
	}
	if !filepath.IsAbs(path) {
		// Joining would clean the path, and so take link/.. for the folder that the link lies in.
		working, err := os.Getwd()
		if err != nil {
			return path
		}
		return Resolve(working + string(filepath.Separator) + path)
	}
	above, name := filepath.Split(path)
	if len(above) <= len(filepath.VolumeName(path))+1 {
		return filepath.Clean(path)
	}
	return filepath.Join(Resolve(above[:len(above)-1]), name)
}

// Within returns the first of some paths that a place is, or lies in, or "".
func Within(place string, paths ...string) string {
	for above := Resolve(place); ; above = filepath.Dir(above) {
		outer, _ := os.Stat(above) // It is nil, and the same as no file, where the folder is yet to be made.
		for i := 0; outer != nil && i < len(paths); i++ {
			if info, err := os.Stat(paths[i]); err == nil && os.SameFile(info, outer) {
				return paths[i]
			}
		}
		if above == filepath.Dir(above) {
			return ""
		}
	}
}
