package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/report"
	"github.com/docfreq/docfreq/internal/platform/memory"
	"github.com/docfreq/docfreq/internal/platform/words"
)

type phraseJob struct {
	corpus.PhraseRequest
	plot string
}

func (a *app) phrasesCommand() *cobra.Command {
	j, at := new(phraseJob), new(place)
	j.Limit = report.UsualPhrases
	cmd := &cobra.Command{
		Use:   "phrases CORPUS...",
		Short: "List the phrases that the most documents hold, or that set a group apart",
		Long: `Phrases prints documents, occurrences and the phrase, for the commonest runs of
words. Case and punctuation are ignored, as under --fold words. It is exact.

With --by it prints score, documents, size, others, phrase and value: of the size
documents with that value, so many hold the phrase, and so do others outside. The
score is the log-likelihood ratio of that table.`,
		Example: `  docfreq phrases crawl/ --words 8                   # boilerplate
  docfreq phrases reviews.jsonl --by stars --plot stars.svg
  docfreq phrases chats.idx --after 'as an AI'
  docfreq phrases repo.idx --regex 'AKIA[0-9A-Z]{16}'`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			at.Paths, j.WorkDir = paths, at.cluster.WorkDir
			if err := at.checkCluster(cmd, "work-dir"); err != nil {
				return err
			}
			return a.runJob(cmd.Context(), at, j)
		},
	}
	o := optionsOf(cmd, &j.PhraseRequest)
	o.add("words", "take phrases of `N` words, or of A-B, up to 100 (default 1-3)")
	o.add("limit", "print `N` rows, with --by for each value; 0 is all")
	o.add("by", "list what sets the documents with each value of `LABEL` apart")
	o.add("after", "take only what directly follows the words of `TEXT`")
	o.add("before", "take only what directly precedes the words of `TEXT`")
	o.add("regex", "in place of words, take the different matches of `EXPRESSION`, as they are written")
	o.add("lines", "in place of words, take whole lines that have a space in them")
	o.add("min-documents", "keep phrases of at least `N` documents (default 2, or 1 with --regex)")
	o.add("max-documents", "keep phrases of at most `N` documents")
	cmd.Flags().StringVar(&j.plot, "plot", "", "draw the first rows as bars to `FILE` (.svg or .png)")
	o.add("memory", "use at most this much memory, such as 2GiB (default: what is free)")
	at.addFlags(cmd, &j.Selection)
	at.addSpillingClusterFlags(cmd)
	a.addJSONFlag(cmd)
	return cmd
}

func (j *phraseJob) outputs() ([]string, error) { return plotOutputs(j.plot) }

func (j *phraseJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	memory.CollectOften()
	defer memory.HoldTo(j.Memory)()
	ctx, stop := interruptible(ctx)
	defer stop()
	r, bars := a.newResults(), report.NewBars(j.PhraseRequest)
	write := j.writeRow
	if j.By != "" {
		write = j.groupedWriter(r.Style)
	}
	err := printRows(r, c.Phrases(ctx, j.PhraseRequest), func(first corpus.Phrase) []output.Column {
		return j.columns(r, first)
	}, func(p corpus.Phrase) {
		write(r, p)
		bars.Add(p)
	})
	return a.savePlot(j.plot, bars, err)
}

func (j *phraseJob) columns(r *results, first corpus.Phrase) []output.Column {
	const wide = 9_999_999
	if j.By == "" {
		return []output.Column{
			output.Numbers("documents", first.Documents), output.Numbers("occurrences", 0), {Name: "phrase"},
		}
	}
	score, others := output.Numbers("score", wide), output.Numbers("others", wide)
	if r.Style == output.Terminal { // The value and the size stand once, above their rows.
		j.writeHeading(r, first)
		return []output.Column{score, output.Numbers("documents", 0), others, {Name: "phrase"}}
	}
	return []output.Column{score, {Name: "documents"}, {Name: "size"}, others, {Name: "phrase"}, {Name: "value"}}
}

func (j *phraseJob) writeRow(r *results, p corpus.Phrase) {
	r.IntsAndText(p.Documents, p.Occurrences, []byte(p.Text))
}

func (j *phraseJob) writeHeading(r *results, p corpus.Phrase) {
	heading := fmt.Sprintf("%s = %s (%s)", j.By, cmp.Or(p.Value, "(none)"), words.Plural(p.Size, "document"))
	r.Buffer = append(output.AppendVisible(r.Buffer, []byte(heading)), '\n')
}

func (j *phraseJob) groupedWriter(style output.Style) func(*results, corpus.Phrase) {
	var value string
	return func(r *results, p corpus.Phrase) {
		isForPeople := style == output.Terminal
		if isForPeople && r.rows > 0 && p.Value != value {
			r.Buffer = append(r.Buffer, '\n')
			j.writeHeading(r, p)
			r.Header()
		}
		value = p.Value
		r.Hundredths(p.Score)
		r.Int(p.Documents)
		if !isForPeople {
			r.Int(p.Size)
		}
		r.Int(p.Others)
		r.Text([]byte(p.Text))
		if !isForPeople {
			r.Text([]byte(p.Value))
		}
	}
}
