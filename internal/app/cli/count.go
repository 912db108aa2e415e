package cli

import (
	"context"
	"sync"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
)

type countJob struct{ query }

func (a *app) countCommand() *cobra.Command {
	j := new(countJob)
	cmd := &cobra.Command{
		Use:   "count CORPUS PATTERN...",
		Short: "Count the documents and the occurrences of patterns",
		Long: `Count prints documents, occurrences and the pattern, for each pattern in the order
asked. CORPUS is an index, or a file or folder, which is then scanned.`,
		Example: `  docfreq count src.idx TODO FIXME
  docfreq count TODO --in src --in test
  docfreq count src/ -e --force -f patterns.txt
  docfreq count genomes.idx -f probes.fa --mismatches 1 --labels strains.csv --by species
  docfreq count src.idx --escapes '{\n\treturn'
  docfreq count src.idx -i --any todo fixme --not 'DO NOT EDIT'
  docfreq count --format lines access.log ' 404 '`,
	}
	optionsOf(cmd, &j.Request).add("by", "count each group of documents that share a value of `LABEL`")
	j.place.addClusterFlags(cmd, "shards or files", "the working folder")
	j.addFlags(a, cmd, j)
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if j.place.cluster.Slurm && j.By != "" {
			return usageError(cmd, "--by does not go with --slurm; ask for each group with --where")
		}
		return nil
	}
	return cmd
}

func (j *countJob) columns(c *corpus.Corpus, named bool) []output.Column {
	info := c.Info()
	columns := []output.Column{
		output.Numbers("documents", info.Documents), output.Numbers("occurrences", info.TextBytes),
	}
	if j.By != "" {
		columns = append(columns, output.Numbers("size", info.Documents), output.Column{Name: "value"})
	}
	columns = append(columns, output.Column{Name: "pattern"})
	if named {
		columns = append(columns, output.Column{Name: "name"})
	}
	return columns
}

func (j *countJob) run(ctx context.Context, a *app, c *corpus.Corpus) (err error) {
	var matched bool
	if j.By == "" && a.style() != output.Terminal {
		matched, err = j.printBatches(ctx, a, c)
	} else {
		matched, err = j.printTable(ctx, a, c)
	}
	if err == nil && !matched {
		return errNoMatch
	}
	return err
}

func (j *countJob) printTable(ctx context.Context, a *app, c *corpus.Corpus) (matched bool, err error) {
	r, rows := a.newResults(), c.Count
	if j.By != "" {
		rows = c.Groups
	}
	columns := func(first corpus.Count) []output.Column { return j.columns(c, first.Named) }
	err = printRows(r, rows(ctx, j.request(r)), columns, func(row corpus.Count) {
		matched = matched || row.Documents > 0
		r.Int(row.Documents)
		r.Int(row.Occurrences)
		if j.By != "" {
			r.Int(row.Size)
			r.Text([]byte(row.Value))
		}
		r.Text(row.Pattern)
		if row.Named {
			r.Text([]byte(row.PatternName))
		}
	})
	return matched, err
}

// printBatches formats on all cores, as counts come by the million.
func (j *countJob) printBatches(ctx context.Context, a *app, c *corpus.Corpus) (matched bool, err error) {
	tables := sync.Pool{New: func() any { return &output.Table{Style: a.style()} }}
	err = c.CountBatches(ctx, j.request(a.newResults()), func(batch corpus.Counts) func() error {
		table, most := tables.Get().(*output.Table), int64(0)
		if table.Columns == nil && len(batch.Counts) > 0 {
			table.Columns = j.columns(c, batch.Names != nil)
		}
		for i, count := range batch.Counts {
			most = max(most, count.Documents)
			if batch.Names == nil {
				table.IntsAndText(count.Documents, count.Occurrences, batch.Patterns[i])
				continue
			}
			table.Int(count.Documents)
			table.Int(count.Occurrences)
			table.Text(batch.Patterns[i])
			table.Text([]byte(batch.Names[i]))
		}
		return func() error {
			defer tables.Put(table)
			matched = matched || most > 0
			return a.write(table.Take())
		}
	})
	return matched, err
}
