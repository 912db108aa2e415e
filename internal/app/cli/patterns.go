package cli

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/fserr"
)

// patternFlags gathers patterns from arguments, -e and -f, in the order of the command line.
type patternFlags struct {
	flagged []patternSource
	escapes bool
}

// A patternSource is one pattern, or one file of them.
type patternSource struct {
	text      string
	isFile    bool
	arguments int // how many stood before it
}

type patternValue struct {
	to     *patternFlags
	flags  *pflag.FlagSet
	isFile bool
}

func (v patternValue) Set(text string) error {
	v.to.flagged = append(v.to.flagged, patternSource{text, v.isFile, v.flags.NArg()})
	return nil
}

func (patternValue) String() string { return "" }
func (patternValue) Type() string   { return "stringArray" }

const escapesHelp = `read \n, \r, \t, \\ and \xHH in patterns`

func (p *patternFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.VarP(patternValue{p, flags, false}, "pattern", "e", "ask for `PATTERN`, which may start with a dash")
	flags.VarP(patternValue{p, flags, true}, "file", "f", "read patterns from `FILE`, one a line (- is standard input)")
	flags.BoolVar(&p.escapes, "escapes", false, escapesHelp)
}

// sources merges the flags with the arguments after the first, which names the index. It
// checks what it can, so that a mistake shows before an index is built.
func (p *patternFlags) sources(cmd *cobra.Command, args []string) ([]patternSource, error) {
	var all []patternSource
	next := 1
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
		case args[0] == input.Stdin:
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

// readPatternFile calls use with a reader of the file. Use ends with io.EOF or another error.
func (a *app) readPatternFile(path, encoding string, escapes bool, use func(*input.PatternReader) error) error {
	name, from := "stdin", a.stdin
	if path != input.Stdin {
		file, err := os.Open(path)
		if err != nil {
			return fmt.Errorf("%s: %w", path, fserr.Cause(err))
		}
		defer file.Close()
		name, from = path, file
	}
	reader, err := input.NewPatternReader(name, from, encoding, escapes)
	if err != nil {
		return err
	}
	if err = use(reader); errors.Is(err, io.EOF) {
		a.sayNotes(reader.Notes())
		return nil
	}
	return err
}
