package input

import (
	"os"

	"github.com/docfreq/docfreq/internal/input/walk"
)

func openListed(path string, _ *walk.File) (openFile, error) { return os.Open(path) }

// sizeOf returns that of an open file, or 0 if it is unknown.
func sizeOf(file openFile) int64 {
	if info, err := file.(*os.File).Stat(); err == nil {
		return info.Size()
	}
	return 0
}
