// Package request reads what a job looks for: patterns, items, test sets and primers.
package request

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job"
)

// A Pattern is a text, or a file of them.
type Pattern struct {
	Text []byte
	File string
}

// Patterns are those of package corpus.
type Patterns struct {
	List    []Pattern
	Escapes bool
	Format  string
	Text    []string
	Name    string
}

// An Opened pattern is a text without its escapes, or a file.
type Opened struct {
	Text   []byte
	Reader *input.PatternReader
}

// Open checks what it can, so that a mistake shows before any long work. The job's end closes the files, unless
// their Reader has been set to nil.
func (p *Patterns) Open(j *job.Job) ([]Opened, error) {
	all := make([]Opened, len(p.List))
	j.AtEnd(func() {
		for _, one := range all {
			if one.Reader != nil {
				one.Reader.Close()
			}
		}
	})
	for i, pattern := range p.List {
		var err error
		if pattern.File == "" {
			all[i].Text, err = p.Literal(pattern.Text)
		} else {
			err = p.openFile(j, pattern.File, &all[i])
		}
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (p *Patterns) openFile(j *job.Job, path string, to *Opened) (err error) {
	if path == input.Stdin && j.StdinIsTaken {
		return errors.New("standard input cannot hold both the documents and the patterns")
	}
	options := j.ReadingOptions()
	options.Format, options.Text, options.Name = p.Format, p.Text, p.Name
	options.Stdin = cmp.Or[io.Reader](j.Stdin, strings.NewReader("")) // The reader must see what has arrived.
	if to.Reader, err = input.OpenPatterns(j.Ctx, path, options, p.Escapes); err != nil {
		return err
	}
	return j.WillRead(to.Reader.Paths()...)
}

// Literal returns what a text that was given stands for.
func (p *Patterns) Literal(text []byte) ([]byte, error) {
	switch {
	case len(text) == 0:
		return nil, fmt.Errorf("%w; give at least one byte", docfreq.ErrEmptyPattern)
	case p.Escapes:
		return input.Unescape(bytes.Clone(text))
	}
	return text, nil
}

// ChunkBytes is how much of a file is split at a time.
const ChunkBytes = 64 << 10

// EachChunk passes a file's chunks to use, and then reports what the reader noted.
func (o Opened) EachChunk(j *job.Job, use func(input.Chunk) error) error {
	if err := o.Reader.Each(ChunkBytes, use); err != nil {
		return err
	}
	j.SayNotes(o.Reader.Notes())
	return nil
}

// Items returns each record or line as an item. One that was given as a text is named by its number.
func (p *Patterns) Items(j *job.Job) (items []docfreq.Item, err error) {
	all, err := p.Open(j)
	for i := 0; err == nil && i < len(all); i++ {
		if all[i].Reader == nil {
			items = append(items, docfreq.Item{Name: strconv.Itoa(len(items) + 1), Parts: [][]byte{all[i].Text}})
			continue
		}
		err = all[i].EachChunk(j, func(chunk input.Chunk) error {
			read, err := chunk.Items()
			for _, item := range read {
				items = append(items, docfreq.Item(item))
			}
			return err
		})
	}
	return items, err
}

// AreSequences reports whether some items are all DNA or RNA, and so want a corpus of sequences.
func AreSequences(items []docfreq.Item) bool {
	isOther := func(part []byte) bool { return !fold.HasOnly(part, fold.Bases+"N") }
	return len(items) > 0 && !slices.ContainsFunc(items, func(item docfreq.Item) bool {
		return slices.ContainsFunc(item.Parts, isOther)
	})
}
