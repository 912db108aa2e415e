package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

type cleanJob struct {
	audit
	output string
}

func (a *app) cleanCommand() *cobra.Command {
	j := new(cleanJob)
	cmd := &cobra.Command{
		Use:   "clean INPUT... -f ITEMS -o FOLDER",
		Short: "Write a corpus again, without the documents that overlap test items",
		Long: `Clean finds what overlap finds, and writes each input file again under FOLDER, in
its own format and compression, without the documents that hold a found window.
It prints each dropped document with its item. It never changes its input, and
each file appears whole, so it can be run again after a kill. To drop no innocent
document, use leaks -o instead.`,
		Example: "  docfreq clean train/ -f test.jsonl --pattern-text question -o clean/ > dropped.tsv",
	}
	cmd.Flags().StringVarP(&j.output, "output", "o", "", "write the files under `FOLDER`")
	j.addFlags(a, cmd, j)
	return cmd
}

func (j *cleanJob) outputs() ([]string, error) {
	j.Passages = j.report != ""
	return []string{j.report}, safefile.CheckFolder(j.report, j.output)
}

func (j *cleanJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	ctx, stop := interruptible(ctx)
	defer stop()
	drops, found, err := c.Clean(ctx, j.OverlapRequest, j.output)
	if err != nil {
		return err
	}
	r := a.newResults(output.Column{Name: "document"}, output.Column{Name: "item"})
	for _, d := range drops {
		r.Text([]byte(d.Name))
		r.Text([]byte(d.Item))
		if err := r.endRow(); err != nil {
			return err
		}
	}
	return cmp.Or(r.flush(), j.writeReport(a, c.String(), found))
}
