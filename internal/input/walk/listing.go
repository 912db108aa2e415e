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
	info    fs.FileInfo // nil where there is no other folder to tell it from
	entries []os.DirEntry
	// prefix and inner go before an entry's name, for its path and for that below the walk's root.
	prefix, inner string
	below         []func() *listing // for each entry; nil unless it is known to be a folder that is wanted
	err           error
}

// file returns an entry with its paths, which mostly share their bytes.
func (l *listing) file(name string) File {
	whole := l.prefix + name
	if strings.HasSuffix(l.prefix, l.inner) {
		return File{Path: whole, Below: whole[len(l.prefix)-len(l.inner):]}
	}
	return File{Path: whole, Below: l.inner + name}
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
	if w.Follow || w.Output != nil {
		l.info, l.err = os.Stat(w.Resolve(dir))
	}
	if l.err == nil {
		l.entries, l.err = os.ReadDir(w.Resolve(dir))
	}
	l.below = make([]func() *listing, len(l.entries))
	// What git ignores may be vast, and only the walk knows what that is.
	for i := 0; !w.GitIgnore && i < len(l.entries); i++ {
		if !l.entries[i].IsDir() {
			continue
		}
		if f := l.file(l.entries[i].Name()); w.Admits(f.Path, f.Below, fs.ModeDir, new(note.Summary)) {
			l.below[i] = w.listLater(f.Path, f.Below)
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
