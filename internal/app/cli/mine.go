package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/facts"
)

type mineFlags struct {
	docfreq.Mining
	place          place
	group, against string
	format, output string
}

func (a *app) mineCommand() *cobra.Command {
	var f mineFlags
	cmd := &cobra.Command{
		Use:   "mine INDEX",
		Short: "Find the repeated substrings, within bounds on length and support",
		Long: `Mine prints documents, occurrences and the substring, for each maximal repeat: a
substring that occurs at least twice and loses an occurrence if it grows on either
side. With --group, the counts and their bounds are about those documents, and a
fourth field has the documents of the other group.

The formats fsm-lite and rtab are for pyseer. They have fsm-lite's rows and its
defaults: lengths 9 to 100, at least 2 documents, and every substring of the
greatest length.`,
		Example: `  docfreq mine crawl.idx --min-length 200 --min-documents 100   # boilerplate
  docfreq mine genomes.idx --group resistant.txt --min-documents 8 --max-against 1
  docfreq mine genomes.idx --output-format fsm-lite -o kmers.txt.gz`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.settle(cmd, a.json); err != nil {
				return err
			}
			f.place.Paths = args
			mine := func(index *docfreq.Index) error {
				ctx, stop := interruptible(cmd.Context())
				defer stop()
				return a.writingTo(f.output, func() error { return a.mine(ctx, index, f) })
			}
			return a.runJob(cmd.Context(), &f.place, indexJob{mine, f.output, []string{f.group, f.against}})
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&f.MinLength, "min-length", 0, "keep substrings of at least `N` bytes")
	flags.IntVar(&f.MaxLength, "max-length", 0, "keep substrings of at most `N` bytes")
	flags.Int64Var(&f.MinDocuments, "min-documents", 0, "keep substrings of at least `N` documents")
	flags.Int64Var(&f.MaxDocuments, "max-documents", 0, "keep substrings of at most `N` documents")
	flags.StringVar(&f.group, "group", "", "count in the documents that `FILE` names, one a line")
	flags.StringVar(&f.against, "against", "", "take the other group from `FILE` (default: all other documents)")
	flags.Int64Var(&f.MaxAgainst, "max-against", 0,
		"keep substrings of at most `N` documents of the other group (default none of them)")
	flags.StringVar(&f.format, "output-format", "", "write `FORMAT`: fsm-lite or rtab")
	flags.StringVarP(&f.output, "output", "o", "", "write to `FILE`, gzipped if its name ends in .gz")
	completeFrom(cmd, "output-format", pyseerFormats)
	f.place.addFlags(cmd)
	a.addJSONFlag(cmd)
	return cmd
}

// settle checks the flags, and gives pyseer's formats their defaults.
func (f *mineFlags) settle(cmd *cobra.Command, json bool) error {
	f.format = strings.ToLower(f.format)
	switch {
	case f.group == "" && (f.against != "" || f.MaxAgainst != 0):
		return usageError(cmd, "--against and --max-against need a --group")
	case f.format == "":
		return nil
	case !slices.Contains(pyseerFormats, f.format):
		return usageError(cmd, "unknown output format %q; choose from %s", f.format, strings.Join(pyseerFormats, ", "))
	case json:
		return usageError(cmd, "choose --json or --output-format, not both")
	}
	f.MaxLength = cmp.Or(f.MaxLength, 100)
	f.MinDocuments = cmp.Or(f.MinDocuments, 2)
	f.MinLength = cmp.Or(f.MinLength, min(9, f.MaxLength))
	f.FSMLite = true
	f.Holders = true
	return nil
}

func (a *app) mine(ctx context.Context, index *docfreq.Index, f mineFlags) (err error) {
	if f.Group, f.Against, err = a.readGroups(ctx, index, f.group, f.against); err != nil {
		return err
	}
	info := index.Info()
	columns := []output.Column{
		output.Numbers("documents", info.Documents), output.Numbers("occurrences", info.TextBytes), {Name: "substring"},
	}
	if f.Group != nil {
		columns = append(columns, output.Numbers("against", info.Documents))
	}
	r := a.newResults(columns...)
	write := func(repeat docfreq.Repeat) {
		r.Int(repeat.Documents)
		r.Int(repeat.Occurrences)
		r.Text(repeat.Text)
		if f.Group != nil {
			r.Int(repeat.Against)
		}
	}
	if f.format != "" {
		if write, err = startPyseer(ctx, index, f, r); err != nil {
			return err
		}
	}
	bar := a.newMeter()
	defer bar.stop()
	f.Progress = func(p docfreq.Progress) { bar.show(p.Stage, p.Fraction) }
	for repeat, err := range index.Mine(ctx, f.Mining) {
		if a.stdoutTerm {
			bar.stop()
		}
		if err == nil {
			write(repeat)
			err = r.endRow()
		}
		if err != nil {
			return r.end(err)
		}
	}
	return r.end(nil)
}

func (a *app) readGroup(ctx context.Context, index *docfreq.Index, path string) ([]int64, error) {
	if path == "" {
		return nil, nil
	}
	names, err := a.readNames(path, false)
	if err != nil {
		return nil, err
	}
	numbers, err := facts.NumbersOf(ctx, index, names)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return numbers, nil
}

func (a *app) readGroups(ctx context.Context, index *docfreq.Index, group, against string) (in, out []int64,
	err error) {
	if in, err = a.readGroup(ctx, index, group); err == nil {
		out, err = a.readGroup(ctx, index, against)
	}
	return in, out, err
}
