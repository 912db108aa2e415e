package input

import (
	"os"
	"slices"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/walk"
)

// Where each file of a folder is one document, nothing about it depends on the files around it. So it can be read
// while the walk goes on. The walk then has a goroutine of its own, and hands over its files in a chain of batches.
// Any number of readers can follow that chain, and none holds up the walk.

// A batch is some files that the walk has found. Its fields may be read once isReady is closed.
type batch struct {
	isReady chan struct{}
	files   []File
	next    *batch // nil after the last
}

func newBatch() *batch { return &batch{isReady: make(chan struct{})} }

// A walkAhead is a walk that may still be under way.
type walkAhead struct {
	first    *batch
	hasEnded chan struct{}

	// These belong to the walk until it has ended.
	lister *Reader // It counts what is listed, and notes what is left out.
	last   *batch  // the next to be filled
	count  int
	err    error
}

// mayWalkAhead reports whether the files under some paths can be read before all are known. An input that cannot be
// listed is refused at once, as it would be without that.
func (r *Reader) mayWalkAhead(paths []string) bool {
	isNoFolder := func(path string) bool {
		if info, err := os.Stat(r.base.Resolve(path)); path == Stdin || err != nil || !info.IsDir() {
			return true
		}
		folder, err := os.Open(r.base.Resolve(path))
		return err != nil || folder.Close() != nil
	}
	filesAreDocuments := !r.ReadsRecords() && !r.choosesFormats() && !r.PerFile && r.options.FileList == ""
	return r.options.MayEstimate && filesAreDocuments && !slices.ContainsFunc(paths, isNoFolder)
}

// startWalk lists some folders on another goroutine, until they or the reader's context end.
func (r *Reader) startWalk(folders []string) {
	first := newBatch()
	a := &walkAhead{first: first, last: first, hasEnded: make(chan struct{}), lister: r.Again()}
	r.ahead = a
	go func() {
		for i := 0; i < len(folders) && a.err == nil; i++ {
			a.err = a.lister.Tolerate(a.listFolder(folders[i]), note.BadFile)
		}
		close(a.last.isReady)
		close(a.hasEnded)
	}()
}

func (a *walkAhead) listFolder(name string) error {
	var (
		found     []walk.File
		handedOut [][]File
		measured  census
	)
	handOut := func() {
		a.lister.weigh(found)
		for _, f := range found {
			measured.add(f)
		}
		handedOut, found = append(handedOut, a.publish(found)), found[:0]
	}
	err := a.lister.walk(name, func(f walk.File) {
		found = append(found, f)
		if len(found) == manyFiles {
			handOut()
		}
	})
	if err != nil {
		return err
	}
	handOut()
	if measured.isMostlyRecords() { // Only then may there be something to say. It takes copies, as others are reading.
		for _, f := range slices.Concat(handedOut...) {
			found = append(found, f.File)
		}
		a.lister.selectDataFiles(name, found)
	}
	return nil
}

// publish adds a batch to the chain, and returns its files.
func (a *walkAhead) publish(found []walk.File) []File {
	filled := a.last
	filled.files, filled.next = make([]File, len(found)), newBatch()
	for i, f := range found {
		filled.files[i] = File{File: f, Number: a.count + i}
		a.lister.BytesListed += f.Weight()
	}
	a.last, a.count = filled.next, a.count+len(found)
	close(filled.isReady)
	return filled.files
}

// nextFiles returns a function that gives the reader's files some at a time, and then none. It may wait for the walk.
func (r *Reader) nextFiles() func() []File {
	at := &batch{files: r.files, isReady: make(chan struct{})}
	close(at.isReady)
	if r.ahead != nil {
		at = r.ahead.first
	}
	return func() (files []File) {
		for len(files) == 0 && at != nil {
			<-at.isReady
			files, at = at.files, at.next
		}
		return files
	}
}

// EndWalk waits until all files are listed, and puts what the walk has noted before the reader's own notes. Reading
// that comes to its end does that itself.
func (r *Reader) EndWalk() error {
	a := r.ahead
	if a == nil || r.hasWalkNotes {
		return nil
	}
	<-a.hasEnded
	all := note.Summary{BytesListed: a.lister.BytesListed}
	all.Absorb(&a.lister.Summary)
	all.Absorb(&r.Summary)
	r.Summary, r.folders, r.hasWalkNotes = all, a.lister.folders, true
	return a.err
}

// Weigher returns a function that waits until all files are listed, and gives their bytes. Any goroutine may call it.
func (r *Reader) Weigher() func() int64 {
	if r.ahead == nil {
		listed := r.BytesListed
		return func() int64 { return listed }
	}
	hasEnded, lister := r.ahead.hasEnded, r.ahead.lister // These do not keep the files in memory.
	return func() int64 {
		<-hasEnded
		return lister.BytesListed
	}
}

// ShareRead returns how much of the input has been read, from 0 to 1. It is 0 until the walk has ended.
func (r *Reader) ShareRead() float64 {
	listed := r.BytesListed
	if r.ahead != nil {
		select {
		case <-r.ahead.hasEnded:
			listed = r.ahead.lister.BytesListed
		default:
			return 0
		}
	}
	return float64(r.BytesRead) / float64(max(listed, r.BytesRead, 1))
}
