package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/study"
	"github.com/docfreq/docfreq/internal/study/chart"
)

// shortestLog is log2 of the shortest document, and of the fewest documents.
const shortestLog = 7

func (a *app) runsCommand() *cobra.Command {
	var plot string
	var sizeLog int
	var mutations []float64
	cmd := &cobra.Command{
		Use:   "runs",
		Short: "Count the runs in Sadakane's bitvector on synthetic DNA",
		Long: `Runs repeats Figure 1 of the paper. It copies a random DNA sequence of length m
until there are 2^24 symbols, mutates each with probability p, and counts the runs
of ones in H'. It prints m, the documents, p, the runs, and the paper's bound for
p = 1. The default takes a few minutes.`,
		Example: "  docfreq runs --plot figure1.svg\n  docfreq runs --log-size 18 --mutations 0.01,1",
		Args:    arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			switch {
			case sizeLog < 2*shortestLog || sizeLog > 30:
				return usageError(cmd, "--log-size must be from %d to 30", 2*shortestLog)
			case len(mutations) == 0 || !(slices.Min(mutations) >= 0 && slices.Max(mutations) <= 1):
				return usageError(cmd, "--mutations must be probabilities, from 0 to 1")
			case plot != "":
				if err := chart.CheckPath(plot); err != nil {
					return err
				}
			}
			points, err := a.countRuns(cmd.Context(), sizeLog, mutations)
			if err != nil || plot == "" {
				return err
			}
			return study.DrawRuns(plot, points)
		},
	}
	cmd.Flags().StringVar(&plot, "plot", "", "draw the figure to `FILE` (.svg or .png)")
	cmd.Flags().IntVar(&sizeLog, "log-size", 24, "make collections of 2^`N` symbols")
	cmd.Flags().Float64SliceVar(&mutations, "mutations", []float64{0.001, 0.01, 0.1, 1},
		"the `PROBABILITIES` of a mutation")
	a.addJSONFlag(cmd)
	return cmd
}

func (a *app) countRuns(ctx context.Context, sizeLog int, mutations []float64) (points []study.RunCount, err error) {
	const columns = "%9v %10v %9v %10v %10v\n"
	var out []byte
	if a.style() == output.Terminal {
		out = fmt.Appendf(out, columns, "length", "documents", "mutation", "runs", "bound")
	}
	for _, mutation := range mutations {
		for lengthLog := shortestLog; lengthLog <= sizeLog-shortestLog; lengthLog++ {
			p, err := study.CountRuns(ctx, 1<<sizeLog, 1<<lengthLog, mutation)
			if err != nil {
				return nil, err
			}
			if out, err = a.appendRow(out, p, columns, p.Length, p.Documents, p.Mutation, p.Runs, p.Bound); err != nil {
				return nil, err
			}
			if err := a.write(out); err != nil {
				return nil, err
			}
			out, points = nil, append(points, p)
		}
	}
	return points, nil
}
