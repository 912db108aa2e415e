package walk

import (
	"path/filepath"
	"slices"
	"strings"
)

var packedEndings = []string{".gz", ".bgz", ".zst", ".zstd", ".xz", ".bz2", ".lzma", ".lz4"}

// UnpackedName returns a name without the endings of compression.
func UnpackedName(name string) string {
	for slices.Contains(packedEndings, strings.ToLower(filepath.Ext(name))) {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return name
}

// Ending returns the ending of a name, in lower case, before any of compression.
func Ending(name string) string { return strings.ToLower(filepath.Ext(UnpackedName(name))) }

// Stem returns a file's name without its folder and its endings.
func Stem(name string) string {
	name = filepath.Base(UnpackedName(name))
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// IsArchiveName reports whether a file is named like tar or zip.
func IsArchiveName(name string) bool {
	return slices.Contains([]string{".tar", ".tgz", ".txz", ".tbz2", ".tzst", ".zip"}, Ending(name))
}
