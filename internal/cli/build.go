package cli

import (
	"context"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/counter"
)

const samplePeriodHelp = "store every `N`th text position (default 32, or 128 for repetitive text)"

type buildFlags struct {
	reading inputFlags
	options docfreq.Options
	timings bool
}

func (a *app) buildCommand() *cobra.Command {
	var f buildFlags
	cmd := &cobra.Command{
		Use:   "build -o INDEX INPUT...",
		Short: "Index files, folders or standard input",
		Long: `Build writes an index of files, folders or standard input (-) to the folder INDEX.
It reads text, JSON Lines, JSON, CSV, TSV, Parquet, FASTA and FASTQ, also
compressed or in an archive. The index appears whole or not at all.`,
		Example: `  docfreq build -o src.idx src/                        # each file is a document
  docfreq build -o log.idx --format lines access.log   # each line is one
  docfreq build -o c4.idx --format jsonl c4/en/        # each record of each file is one
  docfreq build -o genomes.idx --per-file --both-strands *.fna.gz
  docfreq build -o src.idx --force --count-only src/   # replace it by a smaller one`,
		Args: f.reading.inputs,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if f.reading.Output == "" {
				return usageError(cmd, "name the folder for the index with -o")
			}
			ctx, stop := interruptible(cmd.Context())
			defer stop()
			return a.build(ctx, paths, f)
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.reading.Output, "output", "o", "", "write the index to the folder `INDEX`")
	flags.BoolVar(&f.options.Replace, "force", false, "replace an index that is already there")
	flags.BoolVar(&f.options.CountOnly, "count-only", false, "leave out the names and positions, which counting does not need")
	flags.StringVar(&f.options.Counter, "counter", counter.Auto, "count with the method `NAME`: auto, lifted, lookup, or one of the paper's")
	flags.IntVar(&f.options.SamplePeriod, "sample-period", 0, samplePeriodHelp)
	flags.Var((*byteSize)(&f.options.ShardBytes), "shard-size", "put at most this much text in a shard (default: what memory allows)")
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
	a.say("indexed %s (%s) from %s into %s (%s) in %.1f s", plural(info.Documents, "document"), bytesText(info.TextBytes),
		plural(reader.Files, "file"), f.reading.Output, bytesText(info.IndexBytes), time.Since(start).Seconds())
	return index.Close()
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
	if c.since, c.current = now, p.Stage; p.Fraction == 1 {
		c.current = "read"
	}
}
