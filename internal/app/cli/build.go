package cli

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/counter"
)

const (
	samplePeriodHelp = "store every `N`th text position (default 32, or 128 for repetitive text)"
	outputHelp       = "write the index to the folder `INDEX`"
	forceHelp        = "replace an index that is already there"
	resumeHelp       = "keep the shards that an interrupted run finished, after checking that their input is unchanged"
)

type buildFlags struct {
	reading inputFlags
	options docfreq.Options
	cluster clusterFlags
	listing string
	timings bool
}

func (a *app) buildCommand() *cobra.Command {
	var f buildFlags
	cmd := &cobra.Command{
		Use:   "build -o INDEX INPUT...",
		Short: "Index files, folders or standard input",
		Long: `Build writes an index of files, folders or standard input (-) to the folder INDEX.
It reads text, JSON Lines, JSON, CSV, TSV, Parquet, Arrow, WARC, FASTA, FASTQ and
GenBank, also compressed or in an archive. The index appears whole or not at all.`,
		Example: `  docfreq build -o src.idx src/                        # each file is a document
  docfreq build -o log.idx --format lines access.log   # each line is one
  docfreq build -o c4.idx --format jsonl c4/en/        # each record of each file is one
  docfreq build -o genomes.idx --per-file --both-strands *.fna.gz
  docfreq build -o src.idx --force --count-only src/   # replace it by a smaller one
  docfreq build -o pile.idx --format jsonl pile/ --slurm --sbatch=--mem=32G`,
		Args: f.reading.inputs,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if f.reading.Output == "" {
				return usageError(cmd, "name the folder for the index with -o")
			}
			if err := f.cluster.check(cmd); err != nil {
				return err
			}
			ctx, stop := interruptible(cmd.Context())
			defer stop()
			if f.cluster.slurm {
				return a.buildOnSlurm(ctx, cmd, paths, &f)
			}
			a.holdTo(f.options.Memory, &f.reading.Options)
			return adviseOn(f.reading.Output, a.build(ctx, paths, f))
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.reading.Output, "output", "o", "", outputHelp)
	flags.BoolVar(&f.options.Replace, "force", false, forceHelp)
	flags.BoolVar(&f.options.Resume, "resume", false, resumeHelp)
	flags.BoolVar(&f.options.CountOnly, "count-only", false,
		"leave out the names and positions, which counting does not need")
	flags.StringVar(&f.options.Counter, "counter", counter.Auto,
		"count with the method `NAME`: auto, lifted, lookup, or one of the paper's")
	flags.IntVar(&f.options.SamplePeriod, "sample-period", 0, samplePeriodHelp)
	flags.StringVar(&f.listing, "expect-input", "",
		"stop unless the input files have this `FINGERPRINT`, which --slurm gives its tasks")
	addLimitFlags(cmd, &f.options.Memory, &f.options.ShardBytes)
	f.cluster.add(cmd, "input files", "beside the index")
	flags.BoolVar(&f.timings, "timings", false, "report the seconds that each stage took")
	f.reading.add(cmd)
	completeFrom(cmd, "counter", append(counter.Names(), counter.Auto))
	return cmd
}

func (a *app) build(ctx context.Context, paths []string, f buildFlags) error {
	start := time.Now()
	clock := stageClock{since: start, current: "read", spent: map[string]time.Duration{}}
	f.options.Progress = clock.note
	reader, err := a.openSource(ctx, paths, f.reading)
	if err == nil {
		err = f.narrow(reader)
	}
	if err != nil {
		return err
	}
	index, err := a.index(ctx, reader, f.reading.Output, f.options)
	if err != nil {
		return err
	}
	for _, stage := range clock.order {
		if f.timings {
			a.say("stage %s %.2f s", stage, clock.spent[stage].Seconds())
		}
	}
	info := index.Info()
	a.sum("indexed %s (%s) from %s into %s (%s) in %.1f s",
		plural(info.Documents, "document"), bytesText(info.TextBytes),
		plural(reader.Files, "file"), f.reading.Output, bytesText(info.IndexBytes), time.Since(start).Seconds())
	return index.Close()
}

// narrow keeps the part that was asked for. Parts fit together only if all saw the same files.
func (f *buildFlags) narrow(from source) error {
	if f.listing != "" {
		if now, err := from.Fingerprint(); err != nil || now != f.listing {
			return cmp.Or(err, errors.New("the input files have changed since they were split into parts; "+
				"run the whole build again"))
		}
	}
	if p := f.cluster.part; p.parts > 0 {
		return from.KeepPart(p.part, p.parts)
	}
	return nil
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
