// Package rewrite writes the files of an input again under another folder, without some documents or some of their
// text. It follows the reader, so only what has been read and understood reaches the copy.
package rewrite

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// An Edit says what becomes of a document. The zero value keeps it.
type Edit struct {
	Drop bool
	Cuts [][]format.Span // for each part, in order and apart
}

// An Editor is asked about each document of one file, in order.
type Editor func(*input.Document) (Edit, error)

// A Copy is the writing of an input under a folder. Plan makes one.
type Copy struct {
	from   *input.Reader
	dir    string
	cuts   bool
	stamps []stamp // of each file, before any was read

	mu sync.Mutex
	// Skipped has each bad record or file that the copy lacks, and Changes each codec or encoding that was replaced.
	Skipped []error
	Changes []string
	Losses  []Loss // of each file that was edited
}

// A Loss is what the copy of a file lacks.
type Loss struct {
	Below              string // the file's path in the copy
	Records, TextBytes int64
}

func (l *Loss) addText(d *input.Document, edit Edit) {
	for i := 0; edit.Drop && i < len(d.Parts); i++ {
		l.TextBytes += int64(len(d.Parts[i].Text))
	}
	for i := 0; !edit.Drop && i < len(edit.Cuts); i++ {
		for _, cut := range edit.Cuts[i] {
			l.TextBytes += int64(cut.End - cut.Start)
		}
	}
}

// A stamp changes when its file does.
type stamp struct {
	size int64
	time time.Time
}

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil {
		return stamp{}
	}
	return stamp{info.Size(), info.ModTime()}
}

// Target returns where a file is written.
func (c *Copy) Target(f *input.File) string { return filepath.Join(c.dir, f.Below) }

// Targets returns the files that Write will write or remove.
func (c *Copy) Targets() (targets []string) {
	for _, f := range c.from.Listed() {
		targets = append(targets, c.Target(&f))
	}
	return targets
}

// Write writes each file, whole or not at all, and calls done after it. Edits returns nil for a file that stays
// as it is.
func (c *Copy) Write(edits func(*input.File) Editor, done func(size int64)) error {
	files := c.from.Listed()
	readers := make([]*input.Reader, c.from.Workers())
	for i := range readers {
		readers[i] = c.from.Again()
		defer readers[i].Close()
	}
	return work.EachOn(len(readers), len(files), func(worker, i int) error {
		defer done(files[i].Size)
		return c.writeFile(readers[worker], i, edits(&files[i]))
	})
}

var errNothingLeft = errors.New("nothing of the file is left")

func (c *Copy) writeFile(r *input.Reader, i int, edit Editor) error {
	f := &r.Listed()[i]
	if edit == nil && r.SkipBad && !isSound(r, f) {
		edit = func(*input.Document) (Edit, error) { return Edit{}, nil }
	}
	if err := r.Ctx.Err(); err != nil {
		return err
	}
	target := c.Target(f)
	_ = os.MkdirAll(filepath.Dir(target), 0o777) // If this fails, so does the next call.
	err := safefile.Write(target, func(out io.Writer) (err error) {
		if edit == nil {
			err = r.CopyFile(out, f)
		} else {
			err = c.writeEdited(out, r, f, edit)
		}
		return cmp.Or(c.checkUnchanged(i), err)
	})
	if errors.Is(err, errNothingLeft) {
		return Remove(target)
	}
	return err
}

// Remove takes a file out of a copy, where an earlier run may have written it.
func Remove(target string) error {
	if err := os.Remove(target); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}

// isSound reports whether a file has no bad record.
func isSound(r *input.Reader, f *input.File) bool {
	r.SkipBad, r.Tracer, r.Use = false, nil, func(input.Document) error { return nil }
	err := r.Unpack(f, func(u input.Unpacked) error { return r.ReadDocuments(u.Source) })
	r.SkipBad = true
	return err == nil
}

func (c *Copy) writeEdited(out io.Writer, r *input.Reader, f *input.File, edit Editor) error {
	r.Failures, r.BadReads = nil, nil
	t := &tracer{parser: &r.Parser, edit: edit, cuts: c.cuts, say: c.sayChange, loss: Loss{Below: f.Below}}
	r.Tracer, r.Use = t, t.use
	fault := r.Unpack(f, func(u input.Unpacked) error {
		if err := t.begin(out, u); err != nil {
			return err
		}
		return r.ReadDocuments(u.Source)
	})
	err := r.Tolerate(fault, note.BadFile)
	c.mu.Lock()
	c.Skipped, c.Losses = append(c.Skipped, r.Failures...), append(c.Losses, t.loss)
	c.mu.Unlock()
	if err == nil {
		err = t.end(fault == nil)
	}
	return cmp.Or(err, t.close())
}

func (c *Copy) sayChange(change string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !slices.Contains(c.Changes, change) {
		c.Changes = append(c.Changes, change)
	}
}

// CheckUnchanged refuses files that have changed since the plan was made. Write sees to that itself.
func (c *Copy) CheckUnchanged() (err error) {
	for i := 0; err == nil && i < len(c.stamps); i++ {
		err = c.checkUnchanged(i)
	}
	return err
}

func (c *Copy) checkUnchanged(i int) error {
	if path := c.from.Listed()[i].Path; stampOf(path) != c.stamps[i] {
		return fmt.Errorf("%s changed while it was being read; run this again when nothing writes to it", path)
	}
	return nil
}
