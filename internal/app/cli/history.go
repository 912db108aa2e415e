package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/report"
	"github.com/docfreq/docfreq/internal/platform/words"
)

type historyJob struct {
	query
	plot            string
	long, eachMatch bool
}

func (a *app) historyCommand() *cobra.Command {
	j := new(historyJob)
	cmd := &cobra.Command{
		Use:   "history INDEX PATTERN...",
		Short: "Print the commits in which a pattern came and went",
		Long: `History prints commit, date, path, before and after for each change to a file's
number of occurrences, oldest first. These are the commits and files of
git log --no-renames -S. The index must be built with --git-history. Stderr ends
with whether the pattern is still there at HEAD. Commit messages are not searched.`,
		Example: `  docfreq build -o repo.idx --git-history .
  docfreq history repo.idx ioutil.ReadAll --plot readall.svg
  docfreq history repo.idx -f revoked-keys.txt --long
  docfreq history repo.idx --regex 'AKIA[0-9A-Z]{16}' --each-match`,
	}
	cmd.Flags().BoolVar(&j.long, "long", false, "end each row with the commit's author and subject")
	cmd.Flags().BoolVar(&j.eachMatch, "each-match", false, "make each different match a pattern of its own")
	cmd.Flags().StringVar(&j.plot, "plot", "", "draw the occurrences over time to `FILE` (.svg or .png)")
	optionsOf(cmd, &j.Request).add("limit", "stop after `N` changes for each query, and say so")
	j.addQueryFlags(a, cmd, j)
	j.place.addIndexFlags(cmd, &j.Selection)
	cmd.Args = arguments(1, unlimited)
	cmd.Flag("in").Hidden = true // One index is all that it reads.
	return cmd
}

func (at *place) addHistoryFlags(cmd *cobra.Command) {
	o := optionsOf(cmd, &at.Input)
	o.add("git-history", "read every version of every file of a Git repository")
	o.add("all-refs", "with --git-history, read every ref, as git log --all does")
}

func (j *historyJob) outputs() ([]string, error) { return plotOutputs(j.plot) }

func (j *historyJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	r := a.newResults()
	request := corpus.HistoryRequest{Request: j.request(r), EachMatch: j.eachMatch, Long: j.long}
	var timeline report.Timeline
	if j.plot != "" {
		request.Watch = timeline.Add
	}
	isLong, addsPattern := j.long, j.eachMatch && !j.isSeveral()
	columns := func(first corpus.Change) []output.Column {
		own := []output.Column{
			{Name: "commit"}, {Name: "date"}, {Name: "path"}, output.Numbers("before", 0), output.Numbers("after", 0),
		}
		if addsPattern {
			own = append(own, output.Column{Name: "pattern"})
		}
		own = append(own, j.questionColumns(first.Question)...)
		isLong = isLong || a.json && first.Author+first.Subject != "" // An old index knows neither.
		if isLong {
			own = append(own, output.Column{Name: "author"}, output.Column{Name: "subject"})
		}
		return own
	}
	var date []byte
	err := printRows(r, c.Changes(ctx, request), columns, func(change corpus.Change) {
		date = change.Date.AppendFormat(date[:0], words.CommitDate)
		r.Text([]byte(change.Commit))
		r.Text(date)
		r.Text([]byte(change.Path))
		r.Int(change.Before)
		r.Int(change.After)
		if addsPattern {
			r.Text(change.Pattern)
		}
		j.writeQuestion(r, change.Question)
		if isLong {
			r.Text([]byte(change.Author))
			r.Text([]byte(change.Subject))
		}
	})
	return a.savePlot(j.plot, &timeline, err)
}
