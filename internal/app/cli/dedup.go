package cli

import (
	"cmp"
	"context"
	"errors"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/report"
	"github.com/docfreq/docfreq/internal/platform/memory"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

type dedupJob struct {
	corpus.DedupRequest
	report string
}

func (a *app) dedupCommand() *cobra.Command {
	j, at := new(dedupJob), new(place)
	cmd := &cobra.Command{
		Use:   "dedup INPUT...",
		Short: "Cut the text that repeats across documents",
		Long: `Dedup prints document, part, start and end for each stretch that other documents
hold too. It is exact, needs no index, and never cuts a character in half. With
-o it writes the files again without those stretches, and drops the documents of
which only white space is left.

Such cuts may end inside a word. For text to train on, use --whole: a document that
mostly repeats is then dropped, and the others lose nothing, or only whole lines.`,
		Example: `  docfreq dedup train/ --whole lines --boilerplate 100 -o deduped/ --report r.html
  docfreq dedup train/ --whole documents -o deduped/ > dropped.tsv
  docfreq dedup crawl/ --min-documents 100 --keep none -o bare/   # boilerplate`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			at.Paths, j.WorkDir = paths, at.cluster.WorkDir
			if err := at.checkCluster(cmd, "work-dir"); err != nil {
				return err
			}
			return a.runJob(cmd.Context(), at, j)
		},
	}
	flags, o := cmd.Flags(), optionsOf(cmd, &j.DedupRequest)
	o.add("whole", "take out only whole `documents`, or those and whole lines")
	o.add("min-share", "with --whole, drop a document if this `SHARE` of it repeats (default 0.8)")
	o.add("boilerplate", "with --whole lines, also cut each line with a space in it that `K` documents have")
	o.add("bytes", "make a window `N` bytes, at least 32 (default 200, or 100 with --whole)")
	o.add("min-documents", "take a window for repeated if `K` documents hold it")
	o.add("keep",
		"leave a repeated window in the `first` document that holds it, or in none")
	o.add("output,o", "write the files under `FOLDER`")
	flags.StringVar(&j.report, "report", "", "write a page with the commonest repeats to `FILE`")
	o.add("memory", "use at most this much memory, such as 2GiB (default: what is free)")
	at.addUnfoldedFlags(cmd)
	at.addSpillingClusterFlags(cmd)
	a.addJSONFlag(cmd)
	return cmd
}

func (j *dedupJob) outputs() ([]string, error) {
	return []string{j.report}, safefile.CheckFolder(j.report, j.Output)
}

func (j *dedupJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	if j.report != "" {
		j.Summary = new(corpus.DedupSummary)
	}
	defer memory.HoldTo(j.Memory)()
	ctx, stop := interruptible(ctx)
	defer stop()
	r := a.newResults()
	columns := fixed[corpus.Cut](output.Column{Name: "document"}, output.Numbers("part", 0),
		output.Numbers("start", 9999999),
		output.Numbers("end", 9999999))
	err := printRows(r, c.Dedup(ctx, j.DedupRequest), columns, func(cut corpus.Cut) {
		r.Text([]byte(cut.Name))
		r.Int(int64(cut.Part))
		r.Int(int64(cut.Start))
		r.Int(int64(cut.End))
	})
	isDone := err == nil || errors.Is(err, errNoMatch) || errors.Is(err, syscall.EPIPE)
	if isDone && j.report != "" {
		write := func() error { return report.WriteRepeats(a.stdout, c.String(), j.DedupRequest) }
		err = cmp.Or(a.writingTo(j.report, write), err)
	}
	if errors.Is(err, errNoMatch) && j.Output != "" { // As for clean, a copy that lacks nothing is a job done.
		return nil
	}
	return err
}
