package cli

import (
	"context"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/corpus"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
)

type mineJob struct {
	corpus.MineRequest
	files          groupFiles
	format, output string
}

func (a *app) mineCommand() *cobra.Command {
	j, at := new(mineJob), new(place)
	cmd := &cobra.Command{
		Use:   "mine CORPUS",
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
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			j.format = strings.ToLower(j.format)
			if j.format != "" && !slices.Contains(pyseerFormats, j.format) {
				return usageError(cmd, "unknown output format %q; choose from %s", j.format,
					strings.Join(pyseerFormats, ", "))
			} else if j.format != "" && a.json {
				return usageError(cmd, "choose --json or --output-format, not both")
			}
			if j.Group, j.Against, err = j.files.read(a); err != nil {
				return err
			}
			at.Paths = args
			return j.files.blame(a.runJob(cmd.Context(), at, j))
		},
	}
	flags, o := cmd.Flags(), optionsOf(cmd, &j.MineRequest)
	o.add("min-length", "keep substrings of at least `N` bytes")
	o.add("max-length", "keep substrings of at most `N` bytes")
	o.add("min-documents", "keep substrings of at least `N` documents")
	o.add("max-documents", "keep substrings of at most `N` documents")
	o.add("limit", "stop after `N` substrings, and say so")
	flags.StringVar(&j.files.group, "group", "", "count in the documents that `FILE` names, one a line")
	flags.StringVar(&j.files.against, "against", "", "take the other group from `FILE` (default: all other documents)")
	o.add("max-against", "keep substrings of at most `N` documents of the other group (default none of them)")
	flags.StringVar(&j.format, "output-format", "", "write `FORMAT`: fsm-lite or rtab")
	flags.StringVarP(&j.output, "output", "o", "", "write to `FILE`, gzipped if its name ends in .gz")
	completeFrom(cmd, "output-format", pyseerFormats)
	at.addFlags(cmd)
	a.addJSONFlag(cmd)
	return cmd
}

func (j *mineJob) outputs() ([]string, error) {
	return []string{j.output}, checkApart(j.output, j.files.group, j.files.against)
}

func (j *mineJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	ctx, stop := interruptible(ctx)
	defer stop()
	return a.writingTo(j.output, func() error {
		if j.format != "" {
			return printPyseer(ctx, a.newResults(), c, j.MineRequest, j.format)
		}
		return j.printTable(ctx, a.newResults(), c)
	})
}

func (j *mineJob) printTable(ctx context.Context, r *results, c *corpus.Corpus) error {
	return printRows(r, c.Mine(ctx, j.MineRequest), func(docfreq.Repeat) []output.Column {
		info := c.Info()
		columns := []output.Column{
			output.Numbers("documents", info.Documents), output.Numbers("occurrences", info.TextBytes),
			{Name: "substring"},
		}
		if j.Group != nil {
			columns = append(columns, output.Numbers("against", info.Documents))
		}
		return columns
	}, func(repeat docfreq.Repeat) {
		r.Int(repeat.Documents)
		r.Int(repeat.Occurrences)
		r.Text(repeat.Text)
		if j.Group != nil {
			r.Int(repeat.Against)
		}
	})
}
