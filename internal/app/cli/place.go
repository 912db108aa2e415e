package cli

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/docfreq/docfreq/internal/facts"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/decode"
	"github.com/docfreq/docfreq/internal/input/format"
)

// inputFlag is the annotation of the flags that say how files become documents.
const inputFlag = "input"

func (f *place) addFlags(cmd *cobra.Command) {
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
	flags.BoolVar(&f.NoBinary, "no-binary", false, "leave out files with a NUL byte")
	flags.BoolVar(&f.NoQuotes, "no-quotes", false, "in CSV and TSV, take double quotes as text")
	flags.BoolVar(&f.PerFile, "per-file", false, "make each file of sequences one document")
	flags.StringVar(&f.FileList, "file-list", "",
		"read the sequence files that the lines \"ID PATH\" of `FILE` name, each as one document")
	flags.BoolVar(&f.BothStrands, "both-strands", false, "let each document hold its reverse complement too")
	flags.StringSliceVar(&f.Fold, "fold", nil,
		"ignore these `DIFFERENCES` in text and patterns: "+strings.Join(facts.AllFolds(), ", "))
	flags.BoolVar(&f.SkipBad, "skip-bad", false, "go on past bad records and files, and count them")
	flags.Var((*byteSize)(&f.MaxDocument), "max-document",
		"refuse a document or record over this size (default 1GiB, at most 2GiB)")
	flags.VisitAll(func(flag *pflag.Flag) { flag.Annotations = map[string][]string{inputFlag: nil} })
	cmd.Flags().AddFlagSet(flags)
	if cmd.Args == nil {
		cmd.Args = func(cmd *cobra.Command, args []string) error {
			if f.FileList != "" {
				return nil
			}
			return arguments(1, unlimited)(cmd, args)
		}
	}
	completeFrom(cmd, "format", format.Names())
	completeFrom(cmd, "encoding", decode.Encodings)
	completeFrom(cmd, "fold", facts.AllFolds())
}

// corpusArguments returns the first argument, or none if a file list stands in its place.
func (f *place) corpusArguments(cmd *cobra.Command, args []string) ([]string, error) {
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
