package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
)

type markersJob struct{ corpus.MarkerRequest }

func (a *app) markersCommand() *cobra.Command {
	j, at := new(markersJob), new(place)
	var selected selectFlags
	var group, against string
	cmd := &cobra.Command{
		Use:   "markers CORPUS --group FILE",
		Short: "Find the stretches that all of a group has, and no other document",
		Long: `Markers prints the contig, start, end and sequence of each stretch of the group's
first document in which every window is in all of the group and in no other
document. Start and end are as in BED.`,
		Example: `  docfreq markers genomes.idx --group outbreak.txt --min-share 0.9 --max-against 1
  docfreq markers genomes.idx --labels strains.csv --where species=coli --margin 2 --min-length 100`,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			switch {
			case (group == "") == (selected.where == nil):
				return usageError(cmd, "give the names of the group's documents with --group, or use --where")
			case j.Length < 1 || !(j.MinShare > 0 && j.MinShare <= 1) || j.MaxAgainst < 0:
				return usageError(cmd, "--length must be above 0, --min-share above 0 and at most 1, and "+
					"--max-against not negative")
			}
			if group != "" {
				j.Group, err = a.readNames(group, false)
			}
			if against != "" && err == nil {
				j.Against, err = a.readNames(against, false)
			}
			if err := cmp.Or(err, selected.settle()); err != nil {
				return err
			}
			at.Paths = args
			return a.runJob(cmd.Context(), at, j)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&group, "group", "", "mark the documents that `FILE` names, one a line")
	flags.StringVar(&against, "against", "", "take the other documents from `FILE` (default: all the rest)")
	flags.IntVar(&j.Length, "length", 31, "make a window `N` bytes")
	flags.Float64Var(&j.MinShare, "min-share", 1, "let a window be in only this `SHARE` of the group")
	flags.Int64Var(&j.MaxAgainst, "max-against", 0, "let a window be in up to `N` other documents")
	flags.IntVar(&j.Margin, "margin", 0, "keep each window over `N` mismatches away from the others, from 0 to 3")
	flags.IntVar(&j.MinLength, "min-length", 0, "drop the markers of under `N` bytes")
	selected.add(cmd, &j.Selection)
	at.addFlags(cmd)
	a.addJSONFlag(cmd)
	return cmd
}

func (j *markersJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	r := a.newResults()
	columns := func(corpus.Marker) []output.Column {
		most := c.Info().TextBytes
		return []output.Column{
			{Name: "contig"}, output.Numbers("start", most), output.Numbers("end", most), {Name: "sequence"},
		}
	}
	return printRows(r, c.Markers(ctx, j.MarkerRequest), columns, func(m corpus.Marker) {
		r.Text([]byte(m.Contig))
		r.Int(m.Start)
		r.Int(m.End)
		r.Text(m.Text)
	})
}
