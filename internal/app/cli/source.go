package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/decode"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// inputFlags say how files become documents.
type inputFlags struct {
	input.Options
	folds       []string
	bothStrands bool
	shards      partFlag // of an index, or of the files
	onSlurm     bool
}

// inputFlag is the annotation of those flags.
const inputFlag = "input"

func (f *inputFlags) add(cmd *cobra.Command) {
	flags := pflag.NewFlagSet(inputFlag, pflag.ContinueOnError)
	flags.StringVar(&f.Format, "format", "",
		"read the input as `NAME`: "+strings.Join(format.Names(), ", ")+
			" (default: files in a folder, else by name and content)")
	flags.StringVar(&f.Encoding, "encoding", "auto",
		"decode text from `NAME`, such as windows-1252; none takes the bytes as they are")
	flags.StringArrayVar(&f.Text, "text", nil, "take text from `FIELD`, dotted if nested; "+
		"repeat it for several (default: text, content, raw_content, body, or a chat)")
	flags.StringVar(&f.Name, "name", "", "take a record's name from `FIELD` (default: id, else FILE:NUMBER)")
	flags.StringArrayVar(&f.Labels, "label", nil, "store the value of `FIELD` with each document, for --by and --where")
	flags.BoolVar(&f.GitIgnore, "gitignore", false, "leave out what .gitignore files name")
	flags.StringArrayVar(&f.Include, "include", nil, "take only the files, or an index's documents, that match `GLOB`")
	flags.StringArrayVar(&f.Exclude, "exclude", nil, "leave out the files, or an index's documents, that match `GLOB`")
	flags.BoolVar(&f.VCS, "vcs", false, "read version-control folders such as .git too")
	flags.BoolVar(&f.Follow, "follow", false, "follow symbolic links in folders")
	flags.BoolVar(&f.NoUnpack, "no-unpack", false, "take compressed files and archives as they are")
	flags.BoolVar(&f.NoQuotes, "no-quotes", false, "in CSV and TSV, take double quotes as text")
	flags.BoolVar(&f.PerFile, "per-file", false, "make each file of sequences one document")
	flags.StringVar(&f.FileList, "file-list", "",
		"read the sequence files that the lines \"ID PATH\" of `FILE` name, each as one document")
	flags.BoolVar(&f.bothStrands, "both-strands", false, "let each document hold its reverse complement too")
	flags.StringSliceVar(&f.folds, "fold", nil,
		"ignore these `DIFFERENCES` in text and patterns: "+strings.Join(fold.Folds.Names(), ", "))
	flags.BoolVar(&f.SkipBad, "skip-bad", false, "go on past bad records and files, and count them")
	flags.Var((*byteSize)(&f.MaxDocument), "max-document",
		"refuse a document or record over this size (default 1GiB, at most 2GiB)")
	flags.VisitAll(func(flag *pflag.Flag) { flag.Annotations = map[string][]string{inputFlag: nil} })
	cmd.Flags().AddFlagSet(flags)
	completeFrom(cmd, "format", format.Names())
	completeFrom(cmd, "encoding", decode.Encodings)
	completeFrom(cmd, "fold", fold.Folds.Names())
}

// givenFlags returns some flags of this run, as a shell would take them.
func givenFlags(cmd *cobra.Command, wanted func(name string, isInput bool) bool) (given []string) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if _, isInput := flag.Annotations[inputFlag]; !wanted(flag.Name, isInput) {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			if flag.NoOptDefVal == "" {
				given = append(given, "--"+flag.Name+" "+output.ShellWord(value))
			} else if value == flag.NoOptDefVal {
				given = append(given, "--"+flag.Name)
			}
		}
	})
	return given
}

// inputs accepts one or more paths, or none beside a file list.
func (f *inputFlags) inputs(cmd *cobra.Command, args []string) error {
	if f.FileList != "" {
		return nil
	}
	return arguments(1, unlimited)(cmd, args)
}

// A source is the documents that the command line names.
type source struct {
	*input.Reader
	settings fold.Settings // but Sequences, which the first document tells
	labels   []string
}

func (a *app) openSource(ctx context.Context, paths []string, f inputFlags) (s source, err error) {
	if s.settings, err = fold.Parse(f.folds, fold.Folds); err != nil {
		return s, err
	}
	if s.settings&fold.Words != 0 {
		s.settings |= fold.NewWords
	}
	if f.bothStrands {
		s.settings |= fold.BothStrands | fold.Sequences
	}
	f.Stdin = &cancellable{ctx: ctx, from: a.stdin}
	s.labels = f.Labels
	f.IsIndex = store.IsIndexOrPartial
	for _, path := range append(slices.Clone(paths), f.FileList) {
		if f.Output != "" && path != "" && path != input.Stdin && safefile.Within(path, f.Output) != "" &&
			store.IsIndex(f.Output) {
			return s, fmt.Errorf("%s: the index %s would take the place of this input; choose another name for it",
				path, f.Output)
		}
	}
	if s.Reader, err = input.Open(ctx, paths, f.Options); err != nil || len(a.targets) == 0 {
		return s, err
	}
	return s, a.willRead(s.Paths()...)
}

func (s source) settingsFor(first input.Document) fold.Settings {
	if first.Sequence {
		return s.settings | fold.Sequences
	}
	return s.settings
}

func (s source) optionsFor(options docfreq.Options, sequences bool) docfreq.Options {
	settings := s.settingsFor(input.Document{Sequence: sequences})
	options.Labels = s.labels
	options.Fold = docfreq.Fold(settings & fold.Folds)
	options.Sequences = settings&fold.Sequences != 0
	options.BothStrands = settings&fold.BothStrands != 0
	return options
}

// A cancellable lets Ctrl-C end a read that waits on a pipe or a terminal.
type cancellable struct {
	ctx  context.Context
	from io.Reader
	pipe *io.PipeReader
}

func (c *cancellable) Read(p []byte) (int, error) {
	if c.pipe == nil {
		reader, writer := io.Pipe()
		c.pipe = reader
		context.AfterFunc(c.ctx, func() { writer.CloseWithError(c.ctx.Err()) })
		go func() {
			_, err := io.Copy(writer, c.from)
			writer.CloseWithError(err)
		}()
	}
	return c.pipe.Read(p)
}

func (a *app) sayNotes(notes []input.Note) {
	for _, note := range notes {
		a.say("%s", note)
	}
}

// corpusArguments returns the first argument, or none if a file list stands in its place.
func (f *inputFlags) corpusArguments(cmd *cobra.Command, args []string) ([]string, error) {
	exists := func(path string) bool {
		_, err := os.Stat(path)
		return !errors.Is(err, fs.ErrNotExist) || path == input.Stdin
	}
	if len(args) > 0 && exists(args[0]) {
		return args[:1], nil
	}
	if f.FileList != "" {
		return nil, nil
	}
	if i := slices.IndexFunc(args, exists); i > 0 {
		return nil, usageError(cmd, "%s: no such file or directory; "+
			"the index or the files come first, so put %s before the patterns", args[0], args[i])
	}
	return args[:1], nil
}
