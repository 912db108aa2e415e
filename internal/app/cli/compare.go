package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/index/build"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/memory"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/study"
	"github.com/docfreq/docfreq/internal/study/chart"
)

// comparison is one run of the compare command.
type comparison struct {
	*app
	reading                        inputFlags
	names                          []string
	patternFile, checkFile, recipe string
	escapes                        bool
	k, samplePeriod                int
	plot                           string
	memory                         byteSize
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
		Args: c.reading.inputs,
		RunE: func(cmd *cobra.Command, paths []string) error {
			switch {
			case c.recipe != "" && !slices.Contains(study.Recipes, c.recipe):
				return fmt.Errorf("unknown recipe %q; choose from %s", c.recipe, strings.Join(study.Recipes, ", "))
			case c.recipe != "" && c.patternFile != "":
				return usageError(cmd, "give -f or --recipe, not both")
			case c.k < 0 || c.samplePeriod < 0:
				return usageError(cmd, "--kmer-length and --sample-period cannot be negative")
			}
			return c.run(cmd.Context(), paths)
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
	flags.Var(&c.memory, "memory", "leave out the methods that need more than this (default: what is available)")
	c.reading.add(cmd)
	a.addJSONFlag(cmd)
	completeFrom(cmd, "methods", append(counter.Names(), counter.Auto))
	completeFrom(cmd, "recipe", study.Recipes)
	return cmd
}

func (c *comparison) run(ctx context.Context, paths []string) error {
	methods, err := c.methods()
	if err != nil {
		return err
	}
	if c.plot != "" {
		if err := chart.CheckPath(c.plot); err != nil {
			return err
		}
	}
	c.willWrite(c.plot)
	patterns, err := c.readPatterns(c.patternFile)
	if err != nil {
		return err
	}
	untimed, err := c.readPatterns(c.checkFile)
	if err != nil {
		return err
	}
	if c.memory == 0 {
		c.memory = byteSize(memory.Available())
	}
	var collection suffix.Collection
	defer collection.Free()
	settings, err := c.read(ctx, paths, &collection)
	if err != nil {
		return err
	}
	folder := fold.NewFolder(settings)
	for _, list := range [][][]byte{patterns, untimed} {
		for i, pattern := range list {
			list[i] = folder.AppendPattern(nil, pattern)
		}
	}
	methods = c.thatFit(methods, len(collection.Text))
	if len(methods) == 0 {
		return errors.New("no method fits in memory; compare a part of the collection")
	}
	bar := c.newMeter()
	s, err := study.New(work.New(ctx, bar.show), &collection, c.samplePeriod)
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
		c.say("left out %s that the collection does not hold", plural(len(patterns)-s.Patterns, "pattern"))
	}
	results, err := c.measure(s, methods)
	if err != nil || c.plot == "" {
		return err
	}
	return study.DrawTradeOff(c.plot, output.Line(filepath.Base(append(paths, c.reading.FileList)[0])), results)
}

// methods returns nil in the place of auto.
func (c *comparison) methods() (methods []*counter.Method, err error) {
	if len(c.names) == 0 {
		return append([]*counter.Method{nil}, counter.Methods...), nil
	}
	for _, name := range c.names {
		method, err := counter.ForName(strings.TrimSpace(name))
		if err != nil {
			return nil, err
		}
		methods = append(methods, method)
	}
	return methods, nil
}

func (c *comparison) thatFit(methods []*counter.Method, symbols int) []*counter.Method {
	return slices.DeleteFunc(methods, func(method *counter.Method) bool {
		need := int64(study.BaseMemory+counter.MemoryOf(method)) * int64(symbols)
		if need > int64(c.memory) {
			c.say("left out %s: it needs about %s of memory, and there is %s",
				counter.NameOf(method), bytesText(need), bytesText(int64(c.memory)))
		}
		return need > int64(c.memory)
	})
}

func (c *comparison) readPatterns(path string) ([][]byte, error) {
	if path == "" {
		return nil, nil
	}
	return c.app.readPatterns(path, input.Options{Encoding: c.reading.Encoding}, c.escapes)
}

func (c *comparison) read(ctx context.Context, paths []string, collection *suffix.Collection) (settings fold.Settings,
	err error) {
	from, err := c.openSource(ctx, paths, c.reading)
	if err != nil {
		return 0, err
	}
	var parts *fold.Parts
	err = from.Read(func(d input.Document) error {
		if parts == nil {
			settings = from.settingsFor(d)
			parts = fold.NewParts(settings)
		}
		if _, err := parts.Set(len(d.Parts), func(i int) []byte { return d.Parts[i].Text }); err != nil {
			return inFile(d, &build.RefusedError{Name: d.Name, Err: err})
		}
		if len(collection.Text)+parts.Bytes > suffix.MaxSymbols {
			return fmt.Errorf("%s: compare takes one shard, up to %s; compare a part of the collection",
				d.File, bytesText(suffix.MaxSymbols))
		}
		return collection.Add(parts.Texts...)
	})
	c.sayNotes(from.Notes)
	if err == nil && from.TextBytes == 0 {
		err = errors.New("the input has no text to compare on")
	}
	return settings, err
}

func (c *comparison) measure(s *study.Study, methods []*counter.Method) (results []study.Result, err error) {
	const columns = "%-15s %10s %10s %11s %11s %8s\n"
	statistics := fmt.Sprintf("%s in %s of %.0f on average; "+
		"text index %s (%.2f bits per character)\n%s with on average %.0f occurrences in %.0f documents (occ/docc "+
		"%.2f)",
		bytesText(int64(s.Symbols)), plural(s.Documents, "document"), s.AverageLength,
		bytesText(int64(s.TextIndexBytes)), s.TextIndexBitsPerChar,
		plural(s.Patterns, "pattern"), s.AverageOcc, s.AverageDocc, s.OccPerDocc)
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
