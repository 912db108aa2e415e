package cli

import (
	"context"
	"errors"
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

func (p *patternFlags) add(cmd *cobra.Command, to *corpus.Patterns) {
	p.to = to
	flags, o := cmd.Flags(), optionsOf(cmd, to)
	under(cmd, patternsGroup, func() {
		flags.VarP(patternValue{p, flags, true}, "file", "f",
			"read patterns from `FILE`: lines, or any records that build reads (- is standard input)")
		flags.VarP(patternValue{p, flags, false}, "pattern", "e", "ask for `PATTERN`, which may start with a dash")
		o.add("escapes", escapesHelp)
	})
	under(cmd, patternFilesGroup, func() {
		o.add("pattern-format",
			"read pattern files as `NAME`; lines takes any file as lines (default: by name and content)")
		o.add("pattern-text", "take patterns from `FIELD` (default: pattern, sequence, or as --text)")
		o.add("pattern-name", "take a pattern's name from `FIELD` (default: id or name, else FILE:NUMBER)")
	})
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

// groupFiles name the documents of two groups.
type groupFiles struct{ group, against string }

func (g groupFiles) read(a *app) (group, against []string, err error) {
	if g.group != "" {
		group, err = a.readNames(g.group, false)
	}
	if g.against != "" && err == nil {
		against, err = a.readNames(g.against, false)
	}
	return group, against, err
}

// blame puts the file in place of the option, in an error about a name that it holds.
func (g groupFiles) blame(err error) error {
	for name, path := range map[string]string{"group": g.group, "against": g.against} {
		if refusal, isOurs := errors.AsType[*option.Error](err); isOurs && refusal.IsAbout(name) {
			return fmt.Errorf("%s: %w", path, errors.Join(refusal.Unwrap()...))
		}
	}
	return err
}
