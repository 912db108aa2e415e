package cli

import (
	"cmp"
	"context"
	"errors"

	"github.com/docfreq/docfreq/internal/app/report"
	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/job/indexer"
	"github.com/docfreq/docfreq/internal/platform/memory"
	"github.com/docfreq/docfreq/internal/platform/option"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
)

const (
	samplePeriodHelp = "store every `N`th text position (default 32)"
	outputHelp       = "write the index to the folder `INDEX`"
	forceHelp        = "replace an index that is already there"
	resumeHelp       = "keep the shards that an interrupted run finished, after checking that their input is unchanged"
)

type buildJob struct {
	docfreq.Options
	output, expectInput string
	timings             bool
}

func (a *app) buildCommand() *cobra.Command {
	j, at := new(buildJob), new(place)
	cmd := &cobra.Command{
		Use:   "build -o INDEX INPUT...",
		Short: "Index files, folders or standard input",
		Long: `Build writes an index of files, folders or standard input (-) to the folder INDEX.
It reads text, JSON Lines, JSON, CSV, TSV, Parquet, Arrow, WARC, FASTA, FASTQ and
GenBank, also compressed or in an archive. The index appears whole or not at all.`,
		Example: `  docfreq build -o src.idx src/                        # each file is a document
  docfreq build -o log.idx --format lines access.log   # each line is one
  docfreq build -o c4.idx --format jsonl c4/en/        # each record of each file is one
  docfreq build -o repo.idx --git-history .            # each version of each file is one
  docfreq build -o genomes.idx --per-file --both-strands *.fna.gz
  docfreq build -o src.idx --force --count-only src/   # replace it by a smaller one
  docfreq build -o pile.idx --format jsonl pile/ --slurm --sbatch=--mem=32G`,
	}
	j.addFlags(cmd, at)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if err := at.checkCluster(cmd); err != nil {
			return err
		}
		at.Paths = paths
		ctx, stop := interruptible(cmd.Context())
		defer stop()
		if at.cluster.Slurm {
			return a.newCluster(at).Build(ctx, at.Input, j.output, j.Options, j.timings)
		}
		return a.runJob(ctx, at, j)
	}
	return cmd
}

func (j *buildJob) addFlags(cmd *cobra.Command, at *place) {
	flags, o := cmd.Flags(), optionsOf(cmd, &j.Options)
	flags.StringVarP(&j.output, "output", "o", "", outputHelp)
	o.add("force", forceHelp)
	o.add("count-only", "leave out the names and positions, which counting does not need")
	at.addHistoryFlags(cmd)
	o.addLimits()
	o.add("resume", resumeHelp)
	o.add("counter", "count with the method `NAME`: auto, which is the default, lifted, lookup, or one of the paper's")
	o.add("sample-period", samplePeriodHelp)
	flags.BoolVar(&j.timings, "timings", false, "report the seconds that each stage took")
	at.addFlags(cmd)
	at.addClusterFlags(cmd, "input files", "beside the index")
	under(cmd, clusterGroup, func() {
		flags.StringVar(&j.expectInput, "expect-input", "",
			"stop unless the input files have this `FINGERPRINT`, which --slurm gives its tasks")
	})
	completeFrom(cmd, "counter", counterNames())
}

func counterNames() []string { return append(counter.Names(), counter.Auto) }

func (o options) addLimits() {
	o.add("memory", "cut shards to use at most this much memory, such as 2GiB (default: what is free)")
	o.add("shard-size", "put at most this much text in a shard (default: what memory allows)")
}

// prepareWriter readies the process for a writer with a cap on memory, which may be 0.
func (a *app) prepareWriter(limit int64) {
	memory.CollectOften()
	if warning, applies := indexer.WarnOfCap(limit); applies {
		a.say("%s", option.Command.Text(warning))
	}
}

func (j *buildJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	if j.expectInput != "" { // Parts fit together only if all saw the same files.
		if now, err := c.Extent(ctx); err != nil || now.State != j.expectInput {
			return cmp.Or(err, errors.New("the input files have changed since they were split into parts; "+
				"run the whole build again"))
		}
	}
	a.prepareWriter(j.Memory)
	var clock report.StageClock
	j.Progress = clock.Start()
	if err := c.Build(ctx, j.output, j.Options); err != nil || !j.timings {
		return err
	}
	for _, line := range clock.Lines() {
		a.say("%s", line)
	}
	return nil
}
