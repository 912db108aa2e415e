package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
)

type markersJob struct{ corpus.MarkerRequest }

func (a *app) markersCommand() *cobra.Command {
	j, at := new(markersJob), new(place)
	var files groupFiles
	cmd := &cobra.Command{
		Use:   "markers CORPUS --group FILE",
		Short: "Find the stretches that all of a group has, and no other document",
		Long: `Markers prints the contig, start, end and sequence of each stretch of the group's
first document in which every window is in all of the group and in no other
document. Start and end are as in BED.`,
		Example: `  docfreq markers genomes.idx --group outbreak.txt --min-share 0.9 --max-against 1
  docfreq markers genomes.idx --labels strains.csv --where species=coli --margin 2 --min-length 100`,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if j.Group, j.Against, err = files.read(a); err != nil {
				return err
			}
			at.Paths = args
			return files.blame(a.runJob(cmd.Context(), at, j))
		},
	}
	flags, o := cmd.Flags(), optionsOf(cmd, &j.MarkerRequest)
	flags.StringVar(&files.group, "group", "", "mark the documents that `FILE` names, one a line")
	flags.StringVar(&files.against, "against", "", "take the other documents from `FILE` (default: all the rest)")
	o.add("length", "make a window `N` bytes")
	o.add("min-share", "let a window be in only this `SHARE` of the group")
	o.add("max-against", "let a window be in up to `N` other documents")
	o.add("margin", "keep each window over `N` mismatches away from the others, from 0 to 3")
	o.add("min-length", "drop the markers of under `N` bytes")
	at.addFlags(cmd, &j.Selection)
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
