package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/facts"
)

type markerFlags struct {
	docfreq.Marking
	place          place
	group, against string
}

func (a *app) markersCommand() *cobra.Command {
	var f markerFlags
	cmd := &cobra.Command{
		Use:   "markers INDEX --group FILE",
		Short: "Find the stretches that all of a group has, and no other document",
		Long: `Markers prints the contig, start, end and sequence of each stretch of the group's
first document in which every window is in all of the group and in no other
document. Start and end are as in BED.`,
		Example: "  docfreq markers genomes.idx --group outbreak.txt\n  docfreq markers genomes.idx --group " +
			"outbreak.txt --min-share 0.9 --max-against 1",
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case f.group == "":
				return usageError(cmd, "give the names of the group's documents with --group")
			case f.Length < 1 || !(f.MinShare > 0 && f.MinShare <= 1) || f.MaxAgainst < 0:
				return usageError(cmd, "--length must be above 0, --min-share above 0 and at most 1, and "+
					"--max-against not negative")
			}
			f.place.Paths = args
			return a.runJob(cmd.Context(), &f.place, indexJob{use: func(index *docfreq.Index) error {
				return a.markers(cmd.Context(), index, f)
			}})
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.group, "group", "", "mark the documents that `FILE` names, one a line")
	flags.StringVar(&f.against, "against", "", "take the other documents from `FILE` (default: all the rest)")
	flags.IntVar(&f.Length, "length", 31, "make a window `N` bytes")
	flags.Float64Var(&f.MinShare, "min-share", 1, "let a window be in only this `SHARE` of the group")
	flags.Int64Var(&f.MaxAgainst, "max-against", 0, "let a window be in up to `N` other documents")
	f.place.addFlags(cmd)
	a.addJSONFlag(cmd)
	return cmd
}

func (a *app) markers(ctx context.Context, index *docfreq.Index, f markerFlags) (err error) {
	if f.Group, f.Against, err = a.readGroups(ctx, index, f.group, f.against); err != nil {
		return err
	}
	first, err := index.Describe(f.Group[0])
	if err != nil {
		return err
	}
	info := index.Info()
	if !info.BothStrands && facts.HoldsNucleotides(index) {
		a.say("the index has one strand, so a marker may lie on another genome's other strand; " +
			"build it with --both-strands")
	}
	defer a.progress("", 0)
	f.Progress = func(p docfreq.Progress) { a.progress(p.Stage, p.Fraction) }
	r := a.newResults(output.Column{Name: "contig"}, output.Numbers("start", info.TextBytes),
		output.Numbers("end", info.TextBytes), output.Column{Name: "sequence"})
	for marker, err := range index.Markers(ctx, f.Marking) {
		if err == nil {
			r.Text([]byte(cmp.Or(marker.PartName, first.Name)))
			r.Int(marker.Start)
			r.Int(marker.End)
			r.Text(marker.Text)
			err = r.endRow()
		}
		if err != nil {
			return r.end(err)
		}
	}
	return r.end(nil)
}
