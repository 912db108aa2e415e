package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/platform/fserr"
)

// patternFlags gathers patterns from arguments, -e and -f, in the order of the command line.
type patternFlags struct {
	flagged []patternSource
	escapes bool
	files   input.Options // how to read pattern files
}

// A patternSource is one pattern, or one file of them.
type patternSource struct {
	text      string
	isFile    bool
	arguments int                  // how many stood before it
	reader    *input.PatternReader // of a file, once it is open
}

type patternValue struct {
	to     *patternFlags
	flags  *pflag.FlagSet
	isFile bool
}

func (v patternValue) Set(text string) error {
	v.to.flagged = append(v.to.flagged, patternSource{text: text, isFile: v.isFile, arguments: v.flags.NArg()})
	return nil
}

func (patternValue) String() string { return "" }
func (patternValue) Type() string   { return "stringArray" }

const escapesHelp = `read \n, \r, \t, \\ and \xHH in patterns`

var patternFlagNames = []string{"pattern", "file", "escapes", "pattern-format", "pattern-text", "pattern-name"}

func (p *patternFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.VarP(patternValue{p, flags, false}, "pattern", "e", "ask for `PATTERN`, which may start with a dash")
	flags.VarP(patternValue{p, flags, true}, "file", "f",
		"read patterns from `FILE`: lines, or any records that build reads (- is standard input)")
	flags.BoolVar(&p.escapes, "escapes", false, escapesHelp)
	flags.StringVar(&p.files.Format, "pattern-format", "",
		"read pattern files as `NAME`; lines takes any file as lines (default: by name and content)")
	flags.StringArrayVar(&p.files.Text, "pattern-text", nil,
		"take patterns from `FIELD` (default: pattern, sequence, or as --text)")
	flags.StringVar(&p.files.Name, "pattern-name", "",
		"take a pattern's name from `FIELD` (default: id or name, else FILE:NUMBER)")
	completeFrom(cmd, "pattern-format", format.Names())
}

// sources merges the flags with the arguments after the first few, which name the corpus. It
// checks what it can, so that a mistake shows before any long work.
func (p *patternFlags) sources(cmd *cobra.Command, args []string, first int) ([]patternSource, error) {
	var all []patternSource
	next := first
	for _, source := range append(p.flagged, patternSource{arguments: len(args)}) {
		for ; next < source.arguments; next++ {
			all = append(all, patternSource{text: args[next]})
		}
		all = append(all, source)
	}
	all = all[:len(all)-1]
	if len(all) == 0 {
		return nil, usageError(cmd, "give a pattern, or a file of them with -f")
	}
	for i := range all {
		var err error
		switch source := &all[i]; {
		case !source.isFile:
			source.text, err = p.literal(source.text)
		case source.text != input.Stdin:
			if _, err = os.Stat(source.text); err != nil {
				err = fmt.Errorf("%s: %w", source.text, fserr.Cause(err))
			}
		case slices.Contains(args[:first], input.Stdin):
			err = errors.New("standard input cannot hold both the documents and the patterns")
		}
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// literal reads one pattern of the command line.
func (p *patternFlags) literal(text string) (string, error) {
	if text == "" {
		return "", errors.New("a pattern is empty; give at least one byte")
	}
	if !p.escapes {
		return text, nil
	}
	pattern, err := input.Unescape([]byte(text))
	return string(pattern), err
}

// openSources opens each pattern file, and reports whether any has names. The readers end with the process.
func (a *app) openSources(ctx context.Context, sources []patternSource, p *patternFlags,
	reading input.Options) (named bool, err error) {
	options := p.files
	options.Encoding, options.NoQuotes, options.Stdin = reading.Encoding, reading.NoQuotes, a.stdin
	for i := range sources {
		if source := &sources[i]; source.isFile {
			if source.reader, err = input.OpenPatterns(ctx, source.text, options, p.escapes); err != nil {
				return false, err
			}
			if err := a.willRead(source.reader.Paths()...); err != nil {
				return false, err
			}
			named = named || source.reader.Named
		}
	}
	return named, nil
}

// eachChunk passes a pattern file's chunks to use, and then reports what the reader noted.
func (a *app) eachChunk(reader *input.PatternReader, use func(input.Chunk) error) error {
	defer reader.Close()
	for {
		chunk, err := reader.Next(make([]byte, chunkBytes))
		if errors.Is(err, io.EOF) {
			a.sayNotes(reader.Notes())
			return nil
		} else if err != nil {
			return err
		}
		if err := use(chunk); err != nil {
			return err
		}
	}
}

// readPatterns returns all patterns of a file.
func (a *app) readPatterns(path string, options input.Options, escapes bool) (patterns [][]byte, err error) {
	options.Stdin = a.stdin
	reader, err := input.OpenPatterns(context.Background(), path, options, escapes)
	if err != nil {
		return nil, err
	}
	if err := a.willRead(reader.Paths()...); err != nil {
		return nil, err
	}
	err = a.eachChunk(reader, func(chunk input.Chunk) (err error) {
		patterns, _, err = chunk.Split(patterns, nil)
		return err
	})
	return patterns, err
}

// readLines returns the lines of a file that are not empty.
func (a *app) readLines(path string, escapes bool) (lines []string, err error) {
	all, err := a.readPatterns(path, input.Options{Format: "lines"}, escapes)
	for _, line := range all {
		lines = append(lines, string(line))
	}
	return lines, err
}
