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
	Report string

	place    place
	patterns patternFlags
	selected selectFlags
}

func (u *audit) addFlags(a *app, cmd *cobra.Command, j job) {
	flags := cmd.Flags()
	flags.IntVar(&u.Words, "words", 0, "make a window `N` consecutive words (default 13)")
	flags.IntVar(&u.Bytes, "bytes", 0, "make a window `N` bytes at every offset (default for sequences: 31)")
	flags.Int64Var(&u.MaxDocuments, "max-documents", 0, "ignore the windows that more than `N` documents hold")
	flags.Float64Var(&u.MinShare, "min-share", 0,
		"take only the items with a found window and at least this `SHARE`, from 0 to 1")
	flags.StringVar(&u.Report, "report", "", reportHelp)
	u.patterns.add(cmd, &u.Patterns)
	u.selected.add(cmd, &u.Selection)
	u.place.addFlags(cmd)
	u.place.addClusterFlags(cmd, "files", "the working folder")
	flags.Lookup("part").Hidden = true
	a.addJSONFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if flags.Changed("words") && u.Words < 1 || flags.Changed("bytes") && u.Bytes < 1 {
			return usageError(cmd, "a window needs at least one word or byte")
		}
		u.place.Paths = paths
		if err := cmp.Or(u.place.Cluster.check(cmd), u.selected.settle(),
			u.patterns.settle(cmd, paths, len(paths))); err != nil {
			return err
		}
		return a.runJob(cmd.Context(), &u.place, j)
	}
}

const reportHelp = "write a page with the findings to `FILE`"

func (u *audit) outputs() ([]string, error) {
	u.Passages = u.Report != ""
	return []string{u.Report}, safefile.CheckFolder(u.Report)
}

func (u *audit) writeReport(a *app, name string, found *corpus.Overlaps) error {
	if u.Report == "" {
		return nil
	}
	page := report.Page{
		Corpus: name, Documents: found.Documents, Rule: found.Window, MinShare: u.MinShare,
		MaxDocuments: u.MaxDocuments,
	}
	return a.writingTo(u.Report, func() error { return page.Write(a.stdout, found.Items) })
}

type overlapJob struct {
	audit
	OnlyPassing bool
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
	cmd.Flags().BoolVar(&j.Pairs, "pairs", false, "print instead: found windows, item and document")
	j.addFlags(a, cmd, j)
	cmd.PreRun = func(cmd *cobra.Command, _ []string) { j.OnlyPassing = cmd.Flags().Changed("min-share") }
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
		} else if j.Pairs || j.OnlyPassing {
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
