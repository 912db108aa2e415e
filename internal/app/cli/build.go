package cli

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/facts"
)

const (
	samplePeriodHelp = "store every `N`th text position (default 32)"
	outputHelp       = "write the index to the folder `INDEX`"
	forceHelp        = "replace an index that is already there"
	resumeHelp       = "keep the shards that an interrupted run finished, after checking that their input is unchanged"
)

type buildJob struct {
	Output             string
	Force, Resume      bool
	CountOnly, Timings bool
	Counter            string
	SamplePeriod       int
	Memory, ShardSize  int64
	ExpectInput        string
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
		if j.Output == "" {
			return usageError(cmd, "name the folder for the index with -o")
		}
		if err := at.Cluster.check(cmd); err != nil {
			return err
		}
		at.Paths = paths
		return a.runBuild(cmd.Context(), at, j)
	}
	return cmd
}

func (j *buildJob) addFlags(cmd *cobra.Command, at *place) {
	flags := cmd.Flags()
	flags.StringVarP(&j.Output, "output", "o", "", outputHelp)
	flags.BoolVar(&j.Force, "force", false, forceHelp)
	flags.BoolVar(&j.Resume, "resume", false, resumeHelp)
	flags.BoolVar(&j.CountOnly, "count-only", false, "leave out the names and positions, which counting does not need")
	flags.StringVar(&j.Counter, "counter", "auto",
		"count with the method `NAME`: auto, lifted, lookup, or one of the paper's")
	flags.IntVar(&j.SamplePeriod, "sample-period", 0, samplePeriodHelp)
	flags.StringVar(&j.ExpectInput, "expect-input", "",
		"stop unless the input files have this `FINGERPRINT`, which --slurm gives its tasks")
	addLimitFlags(cmd, &j.Memory, &j.ShardSize)
	at.addClusterFlags(cmd, "input files", "beside the index")
	flags.BoolVar(&j.Timings, "timings", false, "report the seconds that each stage took")
	at.addFlags(cmd)
	at.addHistoryFlags(cmd)
	completeFrom(cmd, "counter", facts.Counters())
}

func (j *buildJob) options() docfreq.Options {
	return docfreq.Options{
		Replace: j.Force, Resume: j.Resume, CountOnly: j.CountOnly, Counter: j.Counter, SamplePeriod: j.SamplePeriod,
		Memory: j.Memory, ShardBytes: j.ShardSize,
	}
}

func (a *app) runBuild(ctx context.Context, at *place, j *buildJob) error {
	ctx, stop := interruptible(ctx)
	defer stop()
	c, err := corpus.Open(at.Input, a.corpusOptions())
	if err != nil {
		return err
	}
	defer c.Close()
	if at.Cluster.Slurm {
		return a.buildOnSlurm(ctx, c, at, j)
	}
	return adviseOn(j.Output, j.run(ctx, a, c))
}

func (j *buildJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	if j.ExpectInput != "" { // Parts fit together only if all saw the same files.
		if now, err := c.Extent(ctx); err != nil || now.State != j.ExpectInput {
			return cmp.Or(err, errors.New("the input files have changed since they were split into parts; "+
				"run the whole build again"))
		}
	}
	a.holdTo(j.Memory)
	clock := stageClock{since: time.Now(), current: "read", spent: map[string]time.Duration{}}
	options := j.options()
	options.Progress = clock.note
	err := c.Build(ctx, j.Output, options)
	for i := 0; err == nil && j.Timings && i < len(clock.order); i++ {
		a.say("stage %s %.2f s", clock.order[i], clock.spent[clock.order[i]].Seconds())
	}
	return err
}

// A stageClock sums the time of each stage over all shards.
type stageClock struct {
	since   time.Time
	current string
	order   []string
	spent   map[string]time.Duration
}

func (c *stageClock) note(p docfreq.Progress) {
	if !slices.Contains(c.order, c.current) {
		c.order = append(c.order, c.current)
	}
	now := time.Now()
	c.spent[c.current] += now.Sub(c.since)
	c.since, c.current = now, p.Stage
	if p.Fraction == 1 {
		c.current = "read"
	}
}
