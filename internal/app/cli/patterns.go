package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// patternFlags gathers patterns from arguments, -e and -f, in the order of the command line.
type patternFlags struct {
	to      *corpus.Patterns
	flagged []flaggedPattern
}

type flaggedPattern struct {
	corpus.Pattern
	arguments int // how many stood before it
}

type patternValue struct {
	to     *patternFlags
	flags  *pflag.FlagSet
	isFile bool
}

func (v patternValue) Set(text string) error {
	pattern := corpus.Pattern{Text: []byte(text)}
	if v.isFile {
		pattern = corpus.Pattern{File: text}
	}
	v.to.flagged = append(v.to.flagged, flaggedPattern{pattern, v.flags.NArg()})
	return nil
}

func (patternValue) String() string { return "" }
func (patternValue) Type() string   { return "stringArray" }

const escapesHelp = `read \n, \r, \t, \\ and \xHH in patterns`

var patternFlagNames = []string{"pattern", "file", "escapes", "pattern-format", "pattern-text", "pattern-name"}

func (p *patternFlags) add(cmd *cobra.Command, to *corpus.Patterns) {
	p.to = to
	flags := cmd.Flags()
	flags.VarP(patternValue{p, flags, false}, "pattern", "e", "ask for `PATTERN`, which may start with a dash")
	flags.VarP(patternValue{p, flags, true}, "file", "f",
		"read patterns from `FILE`: lines, or any records that build reads (- is standard input)")
	flags.BoolVar(&to.Escapes, "escapes", false, escapesHelp)
	flags.StringVar(&to.PatternFormat, "pattern-format", "",
		"read pattern files as `NAME`; lines takes any file as lines (default: by name and content)")
	flags.StringArrayVar(&to.PatternText, "pattern-text", nil,
		"take patterns from `FIELD` (default: pattern, sequence, or as --text)")
	flags.StringVar(&to.PatternName, "pattern-name", "",
		"take a pattern's name from `FIELD` (default: id or name, else FILE:NUMBER)")
	completeFrom(cmd, "pattern-format", format.Names())
}

// settle merges the flags with the arguments after the first few, which name the corpus.
func (p *patternFlags) settle(cmd *cobra.Command, args []string, first int) error {
	next := first
	addArguments := func(end int) {
		for ; next < end; next++ {
			p.to.List = append(p.to.List, corpus.Pattern{Text: []byte(args[next])})
		}
	}
	for _, flagged := range p.flagged {
		addArguments(flagged.arguments)
		p.to.List = append(p.to.List, flagged.Pattern)
	}
	addArguments(len(args))
	if len(p.to.List) == 0 {
		return usageError(cmd, "give a pattern, or a file of them with -f")
	}
	return nil
}

// readPatterns returns all patterns of a file that the command itself reads.
func (a *app) readPatterns(path string, options input.Options, escapes bool) (patterns [][]byte, err error) {
	options.Stdin = a.stdin
	reader, err := input.OpenPatterns(context.Background(), path, options, escapes)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	err = reader.Each(chunkBytes, func(chunk input.Chunk) (err error) {
		patterns, _, err = chunk.Split(patterns, nil)
		return err
	})
	if err != nil {
		return nil, err
	}
	for _, note := range reader.Notes() {
		a.say("%s", note.Spelled(option.Command))
	}
	return patterns, nil
}

// readLines returns the lines of a file that are not empty.
func (a *app) readLines(path string, escapes bool) (lines []string, err error) {
	all, err := a.readPatterns(path, input.Options{Format: "lines"}, escapes)
	for _, line := range all {
		lines = append(lines, string(line))
	}
	return lines, err
}

// readNames reads a file that has a name on each line.
func (a *app) readNames(path string, escapes bool) (names []string, err error) {
	names, err = a.readLines(path, escapes)
	if err == nil && len(names) == 0 {
		err = fmt.Errorf("%s has no names; write one on each line", path)
	}
	return names, err
}
