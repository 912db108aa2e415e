package walk

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"github.com/docfreq/docfreq/internal/input/note"
)

// A listing is what the system tells of a folder. Other cores make listings ahead of the walk, which takes them in
// order.
type listing struct {
	info    fs.FileInfo
	entries []os.DirEntry
	// prefix and inner go before an entry's name, for its path and for that below the walk's root.
	prefix, inner string
	below         []func() *listing // for each entry; nil unless it is known to be a folder that is wanted
	err           error
}

// listLater returns a function that makes a folder's listing, unless another core has had the time for that.
func (w *Walker) listLater(dir, within string) func() *listing {
	list := sync.OnceValue(func() *listing { return w.list(dir, within) })
	select {
	case w.ahead <- list:
	default:
	}
	return list
}

func (w *Walker) list(dir, within string) *listing {
	// Joining cleans the path, so that is done once for the folder.
	l := &listing{
		prefix: strings.TrimSuffix(filepath.Join(dir, "x"), "x"),
		inner:  strings.TrimSuffix(path.Join(within, "x"), "x"),
	}
	if l.info, l.err = os.Stat(w.Resolve(dir)); l.err == nil {
		l.entries, l.err = os.ReadDir(w.Resolve(dir))
	}
	l.below = make([]func() *listing, len(l.entries))
	// What git ignores may be vast, and only the walk knows what that is.
	for i := 0; !w.GitIgnore && i < len(l.entries); i++ {
		name := l.entries[i].Name()
		if l.entries[i].IsDir() && w.Admits(l.prefix+name, l.inner+name, fs.ModeDir, new(note.Summary)) {
			l.below[i] = w.listLater(l.prefix+name, l.inner+name)
		}
	}
	return l
}

// listAhead starts some helpers, which go on until stop is called.
func (w *Walker) listAhead(helpers int) (stop func()) {
	const mostWaiting = 1 << 10
	w.ahead = make(chan func() *listing, mostWaiting*min(helpers, 1))
	var running sync.WaitGroup
	done := make(chan struct{})
	for range helpers {
		running.Go(func() {
			for {
				select {
				case list := <-w.ahead:
					list()
				case <-done:
					return
				}
			}
		})
	}
	return func() {
		close(done)
		running.Wait()
	}
}
