package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/report"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

type dedupJob struct {
	corpus.DedupRequest
	Keep, Report string
}

func (a *app) dedupCommand() *cobra.Command {
	j, at := new(dedupJob), new(place)
	cmd := &cobra.Command{
		Use:   "dedup INPUT...",
		Short: "Cut the text that repeats across documents",
		Long: `Dedup prints document, part, start and end for each stretch that other documents
hold too. It is exact, needs no index, and never cuts a character in half. With
-o it writes the files again without those stretches, and drops the documents of
which only white space is left.`,
		Example: `  docfreq dedup train/ -o deduped/ --report repeats.html > cuts.tsv
  docfreq dedup crawl/ --min-documents 100 --keep none -o bare/   # boilerplate`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if j.Bytes == 0 || j.MinDocuments == 0 {
				return usageError(cmd, "--bytes must be at least 32, and --min-documents at least 2")
			}
			at.Paths, j.WorkDir = paths, at.Cluster.WorkDir
			if err := at.Cluster.check(cmd, "work-dir"); err != nil {
				return err
			}
			return a.runJob(cmd.Context(), at, j)
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&j.Bytes, "bytes", 200, "make a window `N` bytes, at least 32")
	flags.IntVar(&j.MinDocuments, "min-documents", 2, "take a window for repeated if `K` documents hold it")
	flags.StringVar(&j.Keep, "keep", "first",
		"leave a repeated window in the `first` document that holds it, or in none")
	flags.StringVarP(&j.Output, "output", "o", "", "write the files under `FOLDER`")
	flags.StringVar(&j.Report, "report", "", "write a page with the commonest repeats to `FILE`")
	flags.Var((*byteSize)(&j.Memory), "memory", "use at most this much memory, such as 2GiB (default: what is free)")
	at.addFlags(cmd)
	at.addClusterFlags(cmd, "files", "")
	flags.Lookup("part").Hidden = true
	flags.Lookup("work-dir").
		Usage = "keep what does not fit in memory under `FOLDER` (default: TMPDIR, or with --slurm here)"
	a.addJSONFlag(cmd)
	completeFrom(cmd, "keep", []string{"first", "none"})
	return cmd
}

func (j *dedupJob) outputs() ([]string, error) {
	return []string{j.Report}, safefile.CheckFolder(j.Report, j.Output)
}

func (j *dedupJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	if j.Keep != "first" && j.Keep != "none" {
		return fmt.Errorf("--keep takes first or none, not %q", j.Keep)
	}
	j.KeepNone = j.Keep == "none"
	if j.Report != "" {
		j.Summary = new(corpus.DedupSummary)
	}
	if j.Memory > 0 { // The program's own code takes the rest.
		defer debug.SetMemoryLimit(debug.SetMemoryLimit(j.Memory*7/8 - 18<<20))
	}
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
	if isDone && j.Report != "" {
		write := func() error { return report.WriteRepeats(a.stdout, c.String(), j.DedupRequest) }
		err = cmp.Or(a.writingTo(j.Report, write), err)
	}
	if errors.Is(err, errNoMatch) && j.Output != "" { // As for clean, a copy that lacks nothing is a job done.
		return nil
	}
	return err
}
