package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/docfreq/docfreq"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/memory"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/study"
	"github.com/docfreq/docfreq/internal/study/chart"
)

// comparison is one run of the compare command.
type comparison struct {
	*app
	place                          place
	names                          []string
	patternFile, checkFile, recipe string
	escapes                        bool
	k, samplePeriod                int
	plot                           string
	limits                         docfreq.EditOptions // only its Memory
}

func (a *app) compareCommand() *cobra.Command {
	c := comparison{app: a}
	cmd := &cobra.Command{
		Use:   "compare INPUT...",
		Short: "Measure every counting method on a collection",
		Long: `Compare sorts a collection once, builds each counting method, checks that they all
agree, and prints for each: its name, its bits per character, the predicted bits,
nanoseconds per count (without the search) one at a time and in a batch, and the
seconds to build it. Before that come the statistics of the paper's Table 1.`,
		Example: `  docfreq compare src/ --plot src.svg
  docfreq compare src/ --methods sada,sada-s,auto -f patterns.txt --json`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			switch {
			case c.recipe != "" && !slices.Contains(study.Recipes, c.recipe):
				return fmt.Errorf("unknown recipe %q; choose from %s", c.recipe, strings.Join(study.Recipes, ", "))
			case c.recipe != "" && c.patternFile != "":
				return usageError(cmd, "give -f or --recipe, not both")
			case c.k < 0 || c.samplePeriod < 0:
				return usageError(cmd, "--kmer-length and --sample-period cannot be negative")
			}
			c.place.Paths = paths
			return a.runJob(cmd.Context(), &c.place, &c)
		},
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&c.names, "methods", nil, "measure only these `NAMES`, with commas between them")
	flags.StringVarP(&c.patternFile, "file", "f", "", "read patterns from `FILE`, one a line")
	flags.StringVar(&c.checkFile, "check", "", "also check, but do not time, the patterns in `FILE`")
	flags.BoolVar(&c.escapes, "escapes", false, escapesHelp)
	flags.StringVar(&c.recipe, "recipe", "",
		"draw patterns as the paper does: words, terms or kmers (default: from the text)")
	flags.IntVar(&c.k, "kmer-length", 0, "the `N` bytes of a k-mer (default 7 for DNA, otherwise 5)")
	flags.IntVar(&c.samplePeriod, "sample-period", 0, samplePeriodHelp)
	flags.StringVar(&c.plot, "plot", "", "draw size against time to `FILE` (.svg or .png)")
	optionsOf(cmd, &c.limits).add("memory",
		"leave out the methods that need more than this (default: what is available)")
	c.place.addFlags(cmd)
	a.addJSONFlag(cmd)
	completeFrom(cmd, "methods", counterNames())
	completeFrom(cmd, "recipe", study.Recipes)
	return cmd
}

func (c *comparison) outputs() ([]string, error) {
	if c.plot == "" {
		return nil, nil
	}
	return []string{c.plot}, cmp.Or(chart.CheckPath(c.plot), checkApart(c.plot, c.patternFile, c.checkFile))
}

func (c *comparison) run(ctx context.Context, _ *app, files *corpus.Corpus) error {
	methods, err := study.Methods(c.names)
	if err != nil {
		return err
	}
	patterns, err := c.readPatterns(c.patternFile)
	if err != nil {
		return err
	}
	untimed, err := c.readPatterns(c.checkFile)
	if err != nil {
		return err
	}
	if c.limits.Memory == 0 {
		c.limits.Memory = int64(memory.Available())
	}
	collection, err := study.NewCollection(c.place.Fold, c.place.BothStrands)
	if err != nil {
		return err
	}
	defer collection.Free()
	if err := readCollection(ctx, files, collection); err != nil {
		return err
	}
	collection.Fold(patterns)
	collection.Fold(untimed)
	methods = c.thatFit(methods, collection)
	if len(methods) == 0 {
		return errors.New("no method fits in memory; compare a part of the collection")
	}
	bar := c.newMeter()
	s, err := study.New(work.New(ctx, bar.show), &collection.Collection, c.samplePeriod)
	bar.stop()
	if err != nil {
		return err
	}
	defer s.Free()
	if c.patternFile == "" {
		patterns = s.Recipe(c.recipe, c.k)
	}
	s.Ask(patterns, untimed)
	if s.Patterns == 0 {
		return errors.New("no pattern occurs in the collection; give some with -f, or try another --recipe")
	} else if s.Patterns < len(patterns) {
		c.say("left out %s that the collection does not hold", words.Plural(len(patterns)-s.Patterns, "pattern"))
	}
	results, err := c.measure(s, methods)
	if err != nil || c.plot == "" {
		return err
	}
	return study.DrawTradeOff(c.plot, output.Line(filepath.Base(append(c.place.Paths, c.place.FileList)[0])), results)
}

func (c *comparison) thatFit(methods []study.Method, collection *study.Collection) []study.Method {
	return slices.DeleteFunc(methods, func(method study.Method) bool {
		name, need := collection.Needs(method)
		if need > c.limits.Memory {
			c.say("left out %s: it needs about %s of memory, and there is %s", name, words.Bytes(need),
				words.Bytes(c.limits.Memory))
		}
		return need > c.limits.Memory
	})
}

func (c *comparison) readPatterns(path string) ([][]byte, error) {
	if path == "" {
		return nil, nil
	}
	return c.app.readPatterns(path, input.Options{Encoding: c.place.Encoding}, c.escapes)
}

func readCollection(ctx context.Context, files *corpus.Corpus, to *study.Collection) error {
	for d, err := range files.Read(ctx) {
		if err != nil {
			return err
		}
		if err := to.Add(d.Sequence, len(d.Parts), func(i int) []byte { return d.Parts[i].Text }); err != nil {
			return fmt.Errorf("%s: %s: %w", d.File, d.Name, err)
		}
	}
	if len(to.Text) == len(to.Ends) {
		return errors.New("the input has no text to compare on")
	}
	return nil
}

func (c *comparison) measure(s *study.Study, methods []study.Method) (results []study.Result, err error) {
	const columns = "%-15s %10s %10s %11s %11s %8s\n"
	statistics := fmt.Sprintf("%s in %s of %.0f on average; "+
		"text index %s (%.2f bits per character)\n%s with on average %.0f occurrences in %.0f documents (occ/docc "+
		"%.2f)",
		words.Bytes(int64(s.Symbols)), words.Plural(s.Documents, "document"), s.AverageLength,
		words.Bytes(int64(s.TextIndexBytes)), s.TextIndexBitsPerChar,
		words.Plural(s.Patterns, "pattern"), s.AverageOcc, s.AverageDocc, s.OccPerDocc)
	var out []byte
	if c.style() == output.Terminal {
		out = fmt.Appendf(out, "%s\n\n"+columns, statistics, "method", "bits/char", "predicted", "ns/count", "batched",
			"build s")
	} else {
		for line := range strings.SplitSeq(statistics, "\n") {
			c.say("%s", line)
		}
	}
	for _, method := range methods {
		r, err := s.Measure(method)
		if err != nil {
			return nil, err
		}
		fields := []any{
			r.Method, fmt.Sprintf("%.4f", r.BitsPerChar), "-", fmt.Sprintf("%.0f", r.Nanoseconds),
			fmt.Sprintf("%.0f", r.Batched), fmt.Sprintf("%.2f", r.BuildSeconds),
		}
		if r.Predicted > 0 {
			fields[2] = fmt.Sprintf("%.4f", r.Predicted)
		}
		if c.style() == output.Terminal && r.Chosen != "" {
			fields[0] = r.Method + ": " + r.Chosen
		}
		if out, err = c.appendRow(out, r, columns, fields...); err != nil {
			return nil, err
		}
		if err := c.write(out); err != nil {
			return nil, err
		}
		out, results = nil, append(results, r)
	}
	return results, nil
}

// appendRow writes a row of measurements: as the JSON of value, in a terminal's columns, or with tabs.
func (a *app) appendRow(out []byte, value any, columns string, fields ...any) ([]byte, error) {
	switch a.style() {
	case output.JSON:
		line, err := json.Marshal(value)
		return append(append(out, line...), '\n'), err
	case output.Piped:
		columns = strings.Repeat("%v\t", len(fields)-1) + "%v\n"
	}
	return fmt.Appendf(out, columns, fields...), nil
}
