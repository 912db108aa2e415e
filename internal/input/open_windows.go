package input

import (
	"os"

	"github.com/docfreq/docfreq/internal/input/walk"
)

// openListed opens a file, and sets its size if that was only estimated.
func openListed(path string, f *walk.File) (openFile, error) {
	opened, err := os.Open(path)
	if err != nil || f.Estimate == 0 {
		return opened, err
	}
	if info, err := opened.Stat(); err == nil {
		f.Size, f.Estimate = info.Size(), 0
	}
	return opened, nil
}
