package corpus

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
	"github.com/docfreq/docfreq/internal/input"
)

// A Pattern is a text to look for, or a file of them.
type Pattern struct {
	Text []byte
	File string // "-" is Options.Stdin.
}

// Patterns say what a job looks for. A file holds lines, or any records that a corpus may have.
type Patterns struct {
	List []Pattern
	// Escapes reads \n, \r, \t, \\ and \xHH, in texts and in files.
	Escapes bool
	// These are as Format, Text and Name in [Input], for the files.
	PatternFormat string
	PatternText   []string
	PatternName   string
}

// Texts returns some patterns.
func Texts(texts ...string) (p Patterns) {
	for _, text := range texts {
		p.List = append(p.List, Pattern{Text: []byte(text)})
	}
	return p
}

// Files returns the patterns in some files.
func Files(paths ...string) (p Patterns) {
	for _, path := range paths {
		p.List = append(p.List, Pattern{File: path})
	}
	return p
}

// A patternSource is a pattern without its escapes, or an open file.
type patternSource struct {
	text   []byte
	reader *input.PatternReader
}

type patternSources []patternSource

// openPatterns checks what it can, so that a mistake shows before any long work. The caller must close them.
func (j *job) openPatterns(p Patterns) (sources patternSources, err error) {
	options := input.Options{
		Format: p.PatternFormat, Text: p.PatternText, Name: p.PatternName, Encoding: j.in.Encoding,
		NoQuotes: j.in.NoQuotes, Stdin: cmp.Or[io.Reader](j.options.Stdin, strings.NewReader("")),
	}
	for _, pattern := range p.List {
		var source patternSource
		switch {
		case pattern.File == "":
			source.text, err = p.literal(pattern.Text)
		case pattern.File == input.Stdin && slices.Contains(j.in.Paths, input.Stdin):
			err = errors.New("standard input cannot hold both the documents and the patterns")
		default:
			if source.reader, err = input.OpenPatterns(j.ctx, pattern.File, options, p.Escapes); err == nil {
				err = j.willRead(source.reader.Paths()...)
			}
		}
		sources = append(sources, source)
		if err != nil {
			sources.close()
			return nil, err
		}
	}
	return sources, nil
}

func (p *Patterns) literal(text []byte) ([]byte, error) {
	switch {
	case len(text) == 0:
		return nil, fmt.Errorf("%w; give at least one byte", docfreq.ErrEmptyPattern)
	case p.Escapes:
		return input.Unescape(bytes.Clone(text))
	}
	return text, nil
}

func (sources patternSources) close() {
	for _, source := range sources {
		if source.reader != nil {
			source.reader.Close()
		}
	}
}

func (sources patternSources) areNamed() bool {
	return slices.ContainsFunc(sources, func(s patternSource) bool { return s.reader != nil && s.reader.Named })
}

const chunkBytes = 64 << 10

// eachChunk passes a pattern file's chunks to use, and then reports what the reader noted.
func (j *job) eachChunk(reader *input.PatternReader, use func(input.Chunk) error) error {
	if err := reader.Each(chunkBytes, use); err != nil {
		return err
	}
	j.sayNotes(reader.Notes())
	return nil
}

// readItems returns each record or line as an item. One that was given as a text is named by its number.
func (j *job) readItems(p Patterns) (items []docfreq.Item, err error) {
	sources, err := j.openPatterns(p)
	defer sources.close()
	for i := 0; err == nil && i < len(sources); i++ {
		if sources[i].reader == nil {
			items = append(items, docfreq.Item{Name: strconv.Itoa(len(items) + 1), Parts: [][]byte{sources[i].text}})
			continue
		}
		err = j.eachChunk(sources[i].reader, func(chunk input.Chunk) error {
			read, err := chunk.Items()
			for _, item := range read {
				items = append(items, docfreq.Item(item))
			}
			return err
		})
	}
	return items, err
}
