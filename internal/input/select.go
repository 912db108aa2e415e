package input

import (
	"path/filepath"
	"slices"

	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// choosesFormats reports whether it is left to each file of a folder to say if it holds records.
func (r *Reader) choosesFormats() bool { return r.OwnFormats && r.Format == nil && !r.ReadsRecords() }

// selectDataFiles looks at a folder's files together. A data set's records lie among a README and the like.
func (r *Reader) selectDataFiles(dir string, files []walk.File) []walk.File {
	count := r.takeCensus(files)
	wantsRecords := r.ReadsRecords()
	if r.choosesFormats() {
		wantsRecords = count.isMostlyRecords() || r.options.ForSequences && count.sequences > 0
		files = r.markKinds(files, wantsRecords, count.sequences > count.total/2 || r.options.ForSequences)
	} else if r.Format == nil && !wantsRecords {
		count.report(r, dir)
	}
	if wantsRecords && len(r.options.Include) == 0 {
		files = r.leaveOutSideFiles(files)
	}
	if r.PerFile && len(r.options.Include) == 0 {
		markDerived(files)
	}
	if !r.options.Follow {
		files = r.dropSecondNames(files)
	}
	return files
}

// markKinds tells each file what lies around it. Among other text, only links to records are followed.
func (r *Reader) markKinds(files []walk.File, isOfRecords, isOfSequences bool) []walk.File {
	for i := range files {
		files[i].AmongRecords, files[i].InSequences = isOfRecords, isOfRecords && isOfSequences
	}
	return r.leaveOut(files, note.SymbolicLink, func(f walk.File) bool {
		return f.Target != "" && !r.options.Follow && !isOfRecords && format.ByEnding(f.Path) == nil
	})
}

// leaveOutSideFiles leaves out the files that hold none of the records, unless that would be all of them.
func (r *Reader) leaveOutSideFiles(files []walk.File) []walk.File {
	datasets := datasetFolders(files)
	isSide := func(f walk.File) bool {
		return isSideFile(f.Path) || filepath.Base(f.Path) == "state.json" && datasets[filepath.Dir(f.Path)]
	}
	isForeign := func(walk.File) bool { return false }
	switch {
	case r.Format != nil && len(r.Format.Endings) > 0:
		isForeign = func(f walk.File) bool { return !r.Format.Claims(f.Path) && !walk.IsArchiveName(f.Path) }
	case r.Format == nil && r.NamesFields():
		isForeign = func(f walk.File) bool { return hasNoFields(f.Path) }
	case !r.choosesFormats():
		return files
	}
	if !slices.ContainsFunc(files, func(f walk.File) bool { return !isSide(f) && !isForeign(f) }) {
		return files
	}
	if r.choosesFormats() {
		isForeign = func(f walk.File) bool { return f.InSequences && hasNoFields(f.Path) }
	}
	files = r.leaveOut(files, note.Cache, func(f walk.File) bool { return isCache(f.Path) })
	for _, f := range files {
		if isSide(f) || isForeign(f) && format.ByEnding(f.Path) == nil {
			r.sideFiles = append(r.sideFiles, f)
		}
	}
	return r.leaveOut(r.leaveOut(files, note.Companion, isSide), note.OtherEnding, isForeign)
}

func (r *Reader) leaveOut(files []walk.File, why note.Kind, picks func(walk.File) bool) []walk.File {
	return slices.DeleteFunc(files, func(f walk.File) bool {
		isPicked := picks(f)
		if isPicked {
			r.Note(why, f.Path)
		}
		return isPicked
	})
}

// dropSecondNames leaves out a link to a file that the walk reads under its own name too.
func (r *Reader) dropSecondNames(files []walk.File) []walk.File {
	if !slices.ContainsFunc(files, func(f walk.File) bool { return f.Target != "" }) {
		return files
	}
	direct := map[string]bool{}
	for _, f := range files {
		if f.Target == "" {
			direct[safefile.Resolve(r.base.Resolve(f.Path))] = true
		}
	}
	return r.leaveOut(files, note.SecondName, func(f walk.File) bool { return direct[f.Target] })
}

// A census tells whether files are mostly of records, by their bytes.
type census struct {
	bytes            map[*format.Format]int64
	sequences, total int64
}

func (c *census) isMostlyRecords() bool { return c.total-c.bytes[nil] > c.total/2 }

func (c *census) add(f walk.File) {
	if c.bytes == nil {
		c.bytes = map[*format.Format]int64{}
	}
	if f.Size == 0 || isSideFile(f.Path) { // A long card must not outweigh a few records.
		return
	}
	named := format.ByEnding(f.Path)
	c.bytes[named] += f.Size
	c.total += f.Size
	if named != nil && named.IsSequence {
		c.sequences += f.Size
	}
}

func (c *census) report(r *Reader, place string) {
	for f, size := range c.bytes {
		if f != nil && size > c.total/2 {
			r.Note(note.LooksLikeRecords(f.Name), place)
		}
	}
}
