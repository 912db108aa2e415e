package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/study/chart"
)

type historyJob struct {
	query
	Plot string

	plotted [][]corpus.Change // for each question
}

func (a *app) historyCommand() *cobra.Command {
	j := new(historyJob)
	cmd := &cobra.Command{
		Use:   "history INDEX PATTERN...",
		Short: "Print the commits in which a pattern came and went",
		Long: `History prints commit, date, path, before and after for each change to a file's
number of occurrences, oldest first. These are the commits and files of
git log --no-renames -S. The index must be built with --git-history.`,
		Example: `  docfreq build -o repo.idx --git-history .
  docfreq history repo.idx ioutil.ReadAll --plot readall.svg
  docfreq history repo.idx -f revoked-keys.txt`,
	}
	cmd.Flags().StringVar(&j.Plot, "plot", "", "draw the occurrences over time to `FILE` (.svg or .png)")
	cmd.Flags().IntVar(&j.Limit, "limit", 0, "stop after `N` changes for each query, and say so")
	j.addFlags(a, cmd, j)
	return cmd
}

func (f *place) addHistoryFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.GitHistory, "git-history", false, "read every version of every file of a Git repository")
	cmd.Flags().BoolVar(&f.AllRefs, "all-refs", false, "with --git-history, read every ref, as git log --all does")
}

func (j *historyJob) outputs() ([]string, error) {
	if j.Plot == "" {
		return nil, nil
	}
	return []string{j.Plot}, chart.CheckPath(j.Plot)
}

func (j *historyJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	r := a.newResults()
	columns := func(first corpus.Change) []output.Column {
		own := []output.Column{
			{Name: "commit"}, {Name: "date"}, {Name: "path"}, output.Numbers("before", 0), output.Numbers("after", 0),
		}
		return append(own, j.questionColumns(first.Question)...)
	}
	var date []byte
	err := printRows(r, c.History(ctx, j.request(r)), columns, func(change corpus.Change) {
		date = change.Date.AppendFormat(date[:0], words.CommitDate)
		r.Text([]byte(change.Commit))
		r.Text(date)
		r.Text([]byte(change.Path))
		r.Int(change.Before)
		r.Int(change.After)
		j.writeQuestion(r, change.Question)
		if j.Plot != "" {
			j.keep(change)
		}
	})
	if j.Plot != "" && (err == nil || errors.Is(err, errNoMatch)) {
		return cmp.Or(j.plot(a), err)
	}
	return err
}

func (j *historyJob) keep(change corpus.Change) {
	last := len(j.plotted) - 1
	if last < 0 || string(j.plotted[last][0].Pattern) != string(change.Pattern) {
		change.Pattern = slices.Clone(change.Pattern)
		j.plotted = append(j.plotted, []corpus.Change{change})
		return
	}
	j.plotted[last] = append(j.plotted[last], change)
}

// plot sums the changes over all files, by date.
func (j *historyJob) plot(a *app) error {
	const mostLines = 5
	if len(j.plotted) > mostLines {
		a.say("%s shows the first %d of %d patterns", j.Plot, mostLines, len(j.plotted))
	}
	figure := chart.Steps{Title: "Occurrences over time", Y: "occurrences in all files"}
	for _, changes := range j.plotted[:min(len(j.plotted), mostLines)] {
		series := chart.Series{Label: fmt.Sprintf("%.18q", cmp.Or(changes[0].PatternName, string(changes[0].Pattern)))}
		slices.SortStableFunc(changes, func(a, b corpus.Change) int { return a.Date.Compare(b.Date) })
		var total int64
		for i, change := range changes {
			total += change.After - change.Before
			if i+1 == len(changes) || !changes[i+1].Date.Equal(change.Date) {
				series.Steps = append(series.Steps, chart.Step{At: change.Date, Count: total})
			}
		}
		figure.Series = append(figure.Series, series)
	}
	return figure.Save(j.Plot)
}
