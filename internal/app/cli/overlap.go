package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/report"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/overlap"
)

// An audit is one run of overlap or clean.
type audit struct {
	*app
	overlap.Options
	patterns patternFlags
	selected selectFlags
	reading  inputFlags
	cluster  clusterFlags
	task     string // the file that a Slurm task reads its work from
	minShare float64
	report   string

	paths   []string
	items   []overlap.Item
	windows *overlap.Items
	results []overlap.Result
	files   *files                 // nil for an index
	records map[int64]input.Record // of the documents that hold a window, if they are wanted
	total   int64                  // documents
}

func (u *audit) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.IntVar(&u.Words, "words", 0, "make a window `N` consecutive words (default 13)")
	flags.IntVar(&u.Bytes, "bytes", 0, "make a window `N` bytes at every offset (default for sequences: 31)")
	flags.Int64Var(&u.MaxDocuments, "max-documents", 0, "ignore the windows that more than `N` documents hold")
	flags.Float64Var(&u.minShare, "min-share", 0,
		"take only the items with a found window and at least this `SHARE`, from 0 to 1")
	flags.StringVar(&u.report, "report", "", "write a page with the findings to `FILE`")
	u.patterns.add(cmd)
	u.selected.add(cmd)
	u.reading.add(cmd)
	u.cluster.add(cmd, "files", "the working folder")
	flags.StringVar(&u.task, "task", "", "")
	flags.Lookup("task").Hidden, flags.Lookup("part").Hidden = true, true
	u.addJSONFlag(cmd)
	cmd.Args = u.reading.inputs
}

func (a *app) overlapCommand() *cobra.Command {
	u := &audit{app: a}
	var pairs bool
	cmd := &cobra.Command{
		Use:   "overlap CORPUS -f ITEMS",
		Short: "Find which test items a corpus holds, whole or in part",
		Long: `Overlap cuts each item into windows of 13 words, and prints for each: the documents
that hold any, the windows found, all windows, the share of its words that they
cover, and its name. In files, case, spacing and punctuation do not matter.`,
		Example: `  docfreq overlap train/ -f test.jsonl --pattern-text question --report leaks.html
  docfreq overlap train.idx -f test.txt --max-documents 10 --min-share 0.5
  docfreq overlap train.idx -f test.txt --pairs`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			u.paths, u.Pairs, u.reading.KeepGoing = paths, pairs, true
			if u.task != "" {
				return u.runTask(cmd.Context())
			}
			if err := u.prepare(cmd); err != nil {
				return err
			}
			if err := u.find(cmd); err != nil || u.cluster.dryRun {
				return adviseOn(strings.Join(paths, " "), err)
			}
			return u.files.result(u.print(pairs, cmd.Flags().Changed("min-share")))
		},
	}
	cmd.Flags().BoolVar(&pairs, "pairs", false, "print instead: found windows, item and document")
	u.addFlags(cmd)
	return cmd
}

// prepare checks the flags, reads the items, and lists the files.
func (u *audit) prepare(cmd *cobra.Command) error {
	ctx := cmd.Context()
	switch err := u.cluster.check(cmd); {
	case err != nil:
		return err
	case !(u.minShare >= 0 && u.minShare <= 1):
		return usageError(cmd, "--min-share must be from 0 to 1")
	case cmd.Flags().Changed("words") && u.Words < 1 || cmd.Flags().Changed("bytes") && u.Bytes < 1:
		return usageError(cmd, "a window needs at least one word or byte")
	case u.cluster.part.parts > 0:
		return usageError(cmd, "the results of parts do not add up; use --slurm")
	case u.cluster.slurm && isIndex(u.paths):
		return usageError(cmd, "--slurm is for files here; an index answers on one machine")
	}
	if u.report != "" {
		if err := safefile.CheckFolder(u.report); err != nil {
			return err
		}
	}
	u.willWrite(u.report)
	u.Passages, u.reading.OwnFormats = u.report != "", true
	if err := u.readItems(cmd); err != nil || isIndex(u.paths) {
		return err
	}
	selection, err := u.newSelection(ctx, u.selected, u.reading.Options)
	if err == nil {
		u.files, err = u.openFiles(ctx, u.paths, u.reading, selection)
	}
	return err
}

func (u *audit) readItems(cmd *cobra.Command) error {
	sources, err := u.patterns.sources(cmd, u.paths, len(u.paths))
	if err == nil {
		_, err = u.openSources(cmd.Context(), sources, &u.patterns, u.reading.Options)
	}
	for i := 0; err == nil && i < len(sources); i++ {
		if !sources[i].isFile {
			u.items = append(u.items, overlap.Item{
				Name: strconv.Itoa(len(u.items) + 1), Parts: [][]byte{[]byte(sources[i].text)},
			})
			continue
		}
		err = u.eachChunk(sources[i].reader, func(chunk input.Chunk) error {
			items, err := chunk.Items()
			for _, item := range items {
				u.items = append(u.items, overlap.Item(item))
			}
			return err
		})
	}
	return err
}

// find works out the results, sums them up, and writes the report.
func (u *audit) find(cmd *cobra.Command) (err error) {
	if u.files == nil {
		err = u.findInIndex(cmd)
	} else {
		err = u.findInFiles(cmd)
	}
	if err != nil || u.cluster.dryRun {
		return err
	}
	touched, passing := 0, 0
	for _, r := range u.results {
		touched, passing = touched+min(r.Found, 1), passing+work.Bit(u.passes(r))
	}
	summary := fmt.Sprintf("%d of %s share %s with the corpus (%s)", touched, plural(len(u.items), "item"),
		u.windowText(), plural(u.total, "document"))
	if u.minShare > 0 {
		summary += fmt.Sprintf("; %d have a share of %g or more", passing, u.minShare)
	}
	u.sum("%s", summary)
	if u.report == "" {
		return nil
	}
	page := report.Page{
		Corpus: strings.Join(u.paths, " "), Documents: u.total, Rule: u.windowText(), MinShare: u.minShare,
		MaxDocuments: u.MaxDocuments,
	}
	return u.writingTo(u.report, func() error { return page.Write(u.stdout, u.items, u.windows, u.results) })
}

func (u *audit) windowText() string {
	if u.windows.Words > 0 {
		return "a window of " + plural(u.windows.Words, "word")
	}
	return "a window of " + plural(u.windows.Bytes, "byte")
}

func (u *audit) passes(r overlap.Result) bool { return r.Found > 0 && r.Share >= u.minShare }

func (u *audit) findInIndex(cmd *cobra.Command) error {
	ctx, path := cmd.Context(), u.paths[0]
	selection, err := u.newSelection(ctx, u.selected, u.reading.Options)
	if err != nil {
		return err
	}
	selection.include, selection.exclude = u.reading.Include, u.reading.Exclude
	public, err := u.openForQuery(cmd, u.paths, u.reading, "include", "exclude")
	if err != nil {
		return err
	}
	selected, err := u.newIndexCorpus(ctx, public, selection)
	if err != nil {
		return err
	}
	x, err := index.Open(path)
	if err != nil {
		return err
	}
	defer x.Close()
	if x.Fold&(fold.Words|fold.Sequences) == 0 {
		folding := cmp.Or(strings.Join(x.Fold.Names(), ","), "none")
		u.say("%s compares under its own folding (%s), so a changed comma hides a copy; "+
			"for what files would give, build it with --fold words", path, folding)
	}
	u.Keep, u.total = selected.template.Keep, x.Documents
	u.windows, u.results, err = overlap.OnIndex(ctx, x, u.items, u.Options)
	return err
}

func (u *audit) print(pairs, onlyPassing bool) error {
	columns := []output.Column{
		output.Numbers("documents", 0), output.Numbers("found", 0), output.Numbers("windows", 0),
		{Name: "share", Width: 5}, {Name: "name"},
	}
	if pairs {
		columns = []output.Column{output.Numbers("found", 0), {Name: "item"}, {Name: "document"}}
	}
	r := u.newResults(columns...)
	for i, result := range u.results {
		if (pairs || onlyPassing) && !u.passes(result) {
			continue
		}
		if !pairs {
			writeResult(r, u.items[i], result)
			if err := r.endRow(); err != nil {
				return err
			}
		}
		for _, holder := range result.Holders {
			r.Int(int64(holder.Windows))
			r.Text([]byte(u.items[i].Name))
			r.Text([]byte(holder.Name))
			if err := r.endRow(); err != nil {
				return err
			}
		}
	}
	if err := r.end(nil); err != nil || slices.ContainsFunc(u.results, u.passes) {
		return err
	}
	return errNoMatch
}

func writeResult(r *results, item overlap.Item, result overlap.Result) {
	if result.Documents < 0 {
		r.Missing()
	} else {
		r.Int(result.Documents)
	}
	r.Int(int64(result.Found))
	r.Int(int64(result.Windows))
	r.Share(result.Share)
	if r.Style == output.JSON {
		r.Buffer = append(r.Buffer, `"spans":[`...)
		for i, span := range result.Spans {
			r.Buffer = fmt.Appendf(r.Buffer, `%s{"part":%d,"start":%d,"end":%d}`, ","[:min(i, 1)], span.Part,
				span.Start, span.End)
		}
		r.Buffer = append(r.Buffer, "],"...)
		if result.Best.Windows > 0 {
			r.Buffer = append(output.AppendJSON(r.Buffer, "document", []byte(result.Best.Name)), ',')
		} else {
			r.Buffer = append(r.Buffer, `"document":null,`...)
		}
	}
	r.Text([]byte(item.Name))
}
