package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/report"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// An audit is what overlap and clean share.
type audit struct {
	corpus.OverlapRequest
	report string

	place    place
	patterns patternFlags
}

func (u *audit) addFlags(a *app, cmd *cobra.Command, j job) {
	flags, o := cmd.Flags(), optionsOf(cmd, &u.OverlapRequest)
	o.add("words", "make a window `N` consecutive words (default 13)")
	o.add("bytes", "make a window `N` bytes at every offset (default for sequences: 31)")
	o.add("max-documents", "ignore the windows that more than `N` documents hold")
	o.add("min-share",
		"take only the items with a found window and at least this `SHARE`, from 0 to 1")
	flags.StringVar(&u.report, "report", "", reportHelp)
	u.patterns.add(cmd, &u.Patterns)
	u.place.addInFlag(cmd)
	u.place.addFlags(cmd, &u.Selection)
	u.place.addClusterFlags(cmd, "", "the working folder")
	a.addJSONFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		taken := 0
		if u.place.Paths == nil {
			u.place.Paths, taken = args, len(args)
		}
		if err := u.place.checkCluster(cmd); err != nil {
			return err
		}
		if err := u.patterns.settle(cmd, args, taken); err != nil {
			return err
		}
		return a.runJob(cmd.Context(), &u.place, j)
	}
}

const reportHelp = "write a page with the findings to `FILE`"

func (u *audit) outputs() ([]string, error) {
	u.Passages = u.report != ""
	return []string{u.report}, safefile.CheckFolder(u.report)
}

func (u *audit) writeReport(a *app, name string, found *corpus.Overlaps) error {
	if u.report == "" {
		return nil
	}
	return a.writingTo(u.report, func() error { return report.WriteOverlaps(a.stdout, name, u.OverlapRequest, found) })
}

type overlapJob struct {
	audit
	onlyPassing bool
}

func (a *app) overlapCommand() *cobra.Command {
	j := new(overlapJob)
	cmd := &cobra.Command{
		Use:   "overlap CORPUS -f ITEMS",
		Short: "Find which test items a corpus holds, whole or in part",
		Long: `Overlap cuts each item into windows of 13 words, and prints for each: the documents
that hold any, the windows found, all windows, the share of its words that they
cover, and its name. In files, case, spacing and punctuation do not matter.`,
		Example: `  docfreq overlap train/ -f test.jsonl --pattern-text question --report leaks.html
  docfreq overlap train.idx -f test.txt --max-documents 10 --min-share 0.5
  docfreq overlap train.idx -f test.txt --pairs`,
	}
	optionsOf(cmd, &j.OverlapRequest).add("pairs", "print instead: found windows, item and document")
	j.addFlags(a, cmd, j)
	cmd.PreRun = func(cmd *cobra.Command, _ []string) { j.onlyPassing = cmd.Flags().Changed("min-share") }
	return cmd
}

func (j *overlapJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	found, unread := c.Overlap(ctx, j.OverlapRequest)
	if found == nil {
		return unread
	}
	if err := j.writeReport(a, c.String(), found); err != nil {
		return err
	}
	r := a.newResults(output.Numbers("documents", 0), output.Numbers("found", 0), output.Numbers("windows", 0),
		output.Column{Name: "share", Width: 5}, output.Column{Name: "name"})
	if j.Pairs {
		r = a.newResults(output.Numbers("found", 0), output.Column{Name: "item"}, output.Column{Name: "document"})
	}
	outcome := errNoMatch
	for _, item := range found.Items {
		if item.Passes {
			outcome = nil
		} else if j.Pairs || j.onlyPassing {
			continue
		}
		if err := j.writeItem(r, &item); err != nil {
			return err
		}
	}
	return cmp.Or(r.flush(), unread, outcome)
}

func (j *overlapJob) writeItem(r *results, item *corpus.Overlap) (err error) {
	if !j.Pairs {
		writeOverlap(r, item)
		return r.endRow()
	}
	for i := 0; err == nil && i < len(item.Holders); i++ {
		r.Int(int64(item.Holders[i].Windows))
		r.Text([]byte(item.Name))
		r.Text([]byte(item.Holders[i].Name))
		err = r.endRow()
	}
	return err
}

func writeOverlap(r *results, item *corpus.Overlap) {
	if item.Documents < 0 {
		r.Missing()
	} else {
		r.Int(item.Documents)
	}
	r.Int(int64(item.Found))
	r.Int(int64(item.Windows))
	r.Share(item.Share)
	if r.Style == output.JSON {
		r.Buffer = append(r.Buffer, `"spans":[`...)
		for i, span := range item.Spans {
			r.Buffer = fmt.Appendf(r.Buffer, `%s{"part":%d,"start":%d,"end":%d}`, ","[:min(i, 1)], span.Part,
				span.Start, span.End)
		}
		r.Buffer = append(r.Buffer, "],"...)
		if item.Best.Windows > 0 {
			r.Buffer = append(output.AppendJSON(r.Buffer, "document", []byte(item.Best.Name)), ',')
		} else {
			r.Buffer = append(r.Buffer, `"document":null,`...)
		}
	}
	r.Text([]byte(item.Name))
}
