package cli

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/slurm"
	"github.com/docfreq/docfreq/internal/index/fold"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/decode"
	"github.com/docfreq/docfreq/internal/input/format"
)

// A place says where a job's corpus is, and where the job runs.
type place struct {
	corpus.Input
	cluster slurm.Settings
}

// addFlags adds those that choose documents, which go to a request that has them, and those that read files.
func (at *place) addFlags(cmd *cobra.Command, requests ...any) {
	at.addUnfoldedFlags(cmd, requests...)
	under(cmd, readingGroup, func() {
		o := optionsOf(cmd, &at.Input)
		o.add("fold", "ignore these `DIFFERENCES` in text and patterns: "+strings.Join(fold.Folds.Names(), ", "))
		o.add("both-strands", "let each document hold its reverse complement too")
	})
	completeFrom(cmd, "fold", fold.Folds.Names())
}

// addIndexFlags is addFlags for a command that reads only an index.
func (at *place) addIndexFlags(cmd *cobra.Command, requests ...any) {
	o := optionsOf(cmd, append(requests, &at.Input)...)
	o.addChoosing()
	under(cmd, patternFilesGroup, o.addDecoding)
}

func (o options) addDecoding() {
	o.add("encoding", "decode text from `NAME`, such as windows-1252; none takes the bytes as they are")
	o.add("no-quotes", "in CSV and TSV, take double quotes as text")
	completeFrom(o.cmd, "encoding", decode.Encodings)
}

// addUnfoldedFlags is addFlags for a command that takes text as it is.
func (at *place) addUnfoldedFlags(cmd *cobra.Command, requests ...any) {
	optionsOf(cmd, append(requests, &at.Input)...).addChoosing()
	o := optionsOf(cmd, &at.Input)
	under(cmd, readingGroup, func() {
		o.add("format", "read the input as `NAME`: "+strings.Join(format.Names(), ", ")+
			" (default: files in a folder, else by name and content)")
		o.add("text", "take text from `FIELD`, dotted if nested; "+
			"repeat it for several (default: text, content, raw_content, body, or a chat)")
		o.add("name", "take a record's name from `FIELD` (default: id, else FILE:NUMBER)")
		o.add("label", "store the value of `FIELD` with each document, for --by and --where")
		o.add("per-file", "make each file of sequences one document")
		o.add("file-list", "read the sequence files that the lines \"ID PATH\" of `FILE` name, each as one document")
		o.addDecoding()
		o.add("no-binary", "leave out files with a NUL byte")
		o.add("skip-bad", "go on past bad records and files, and count them")
		o.add("max-document", "refuse a document or record over this size (default 1GiB, at most 2GiB)")
	})
	under(cmd, walkingGroup, func() {
		o.add("gitignore", "leave out what .gitignore files name")
		o.add("follow", "follow symbolic links in folders")
		o.add("vcs", "read version-control folders such as .git too")
		o.add("no-unpack", "take compressed files and archives as they are")
	})
	completeFrom(cmd, "format", format.Names())
	if cmd.Args == nil {
		cmd.Args = func(cmd *cobra.Command, args []string) error {
			if at.FileList != "" || len(at.Paths) > 0 {
				return nil
			}
			return arguments(1, unlimited)(cmd, args)
		}
	}
}

// addInFlag is for a command whose arguments may be patterns.
func (at *place) addInFlag(cmd *cobra.Command) {
	under(cmd, patternsGroup, func() {
		cmd.Flags().StringArrayVar(&at.Paths, "in", nil,
			"search the file or folder `PATH`; repeat it for several. Each argument is then a pattern")
	})
}

// takeCorpus takes the first argument for the corpus, unless a flag has named that. It returns how many it has taken.
func (at *place) takeCorpus(cmd *cobra.Command, args []string) (taken int, err error) {
	if len(at.Paths) > 0 {
		return 0, nil
	}
	at.Paths, err = at.corpusArguments(cmd, args)
	return len(at.Paths), err
}

// corpusArguments returns the first argument, or none if a file list stands in its place.
func (at *place) corpusArguments(cmd *cobra.Command, args []string) ([]string, error) {
	exists := func(path string) bool {
		_, err := os.Stat(path)
		return !errors.Is(err, fs.ErrNotExist) || path == input.Stdin
	}
	if len(args) > 0 && exists(args[0]) {
		return args[:1], nil
	}
	if at.FileList != "" {
		return nil, nil
	}
	if i := slices.IndexFunc(args, exists); i > 0 {
		return nil, usageError(cmd, "%s: no such file or directory; "+
			"the index or the files come first, so put %s before the patterns", args[0], args[i])
	}
	return args[:1], nil
}
