package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/report"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

type leaksJob struct {
	corpus.LeakRequest
	report string
}

func (a *app) leaksCommand() *cobra.Command {
	j, at := new(leaksJob), new(place)
	var paths, fields []string
	cmd := &cobra.Command{
		Use:   "leaks CORPUS -f TESTS...",
		Short: "Find the documents that hold a copy of a test item",
		Long: `Leaks prints share, set, item and document for each copy of a test item. It finds
every whole copy of 40 bytes or more, and also sees through markup, small edits,
shuffled choices and chat turns. It finds no paraphrase or translation.
Each -f is one test set: a file, or a folder of files.`,
		Example: `  docfreq leaks train/ -f gsm8k.jsonl -f mmlu/ --report leaks.html
  docfreq leaks train/ -f gsm8k.jsonl --by source -o clean/
  zcat part.jsonl.gz | docfreq leaks - -f gsm8k.jsonl -o - | gzip > clean.jsonl.gz
  docfreq leaks train/ -f own.csv --fields own:question=stem,choices=a+b+c`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(paths) == 0 {
				return usageError(cmd, "give a test set with -f")
			}
			at.Paths = args
			if err := at.checkCluster(cmd); err != nil {
				return err
			}
			if err := j.settleSets(paths, fields); err != nil {
				return err
			}
			return a.runJob(cmd.Context(), at, j)
		},
	}
	flags, o := cmd.Flags(), optionsOf(cmd, &j.LeakRequest)
	flags.StringArrayVarP(&paths, "file", "f", nil, "read a test set from `PATH`, a file or a folder")
	flags.StringArrayVar(&fields, "fields", nil,
		"name a set's fields, as `SET:question=A,answer=B,choices=C`; + joins several")
	o.add("output,o",
		"write the files under `FOLDER`, without those documents; - is stdout")
	o.add("cut", "with -o, take out only the copies")
	o.add("answers", "also flag an item's answer alone, or its passage alone")
	flags.StringVar(&j.report, "report", "", reportHelp)
	o.add("by", "sum up each group of documents that share a value of `LABEL`")
	at.addFlags(cmd, &j.Selection)
	at.addClusterFlags(cmd, "", "the working folder")
	a.addJSONFlag(cmd)
	return cmd
}

// settleSets gives each set the fields that are named for it, by its name or its path.
func (j *leaksJob) settleSets(paths, fields []string) error {
	for _, path := range paths {
		j.Sets = append(j.Sets, corpus.TestSet{Path: path})
	}
	for _, text := range fields {
		errForm := fmt.Errorf("--fields %s: write it like %s:question=A,answer=B,choices=C, with the name of a set",
			text, j.Sets[0].Name())
		roles, _, _ := strings.Cut(text, "=")
		name := roles[:max(0, strings.LastIndexByte(roles, ':'))]
		isFor := func(set corpus.TestSet) bool { return name == "" || set.Name() == name || set.Path == name }
		if !slices.ContainsFunc(j.Sets, isFor) {
			return errForm
		}
		for i := range j.Sets {
			if isFor(j.Sets[i]) && !setFields(&j.Sets[i], strings.TrimPrefix(text[len(name):], ":")) {
				return errForm
			}
		}
	}
	return nil
}

func setFields(set *corpus.TestSet, roles string) (ok bool) {
	for one := range strings.SplitSeq(roles, ",") {
		role, names, _ := strings.Cut(one, "=")
		to := map[string]*[]string{"question": &set.Question, "answer": &set.Answer, "choices": &set.Choices}[role]
		if to == nil || names == "" {
			return false
		}
		*to = strings.Split(names, "+")
	}
	return true
}

func (j *leaksJob) outputs() ([]string, error) {
	j.Passages = j.report != ""
	return []string{j.report}, safefile.CheckFolder(j.report, j.Output)
}

func (j *leaksJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	ctx, stop := interruptible(ctx)
	defer stop()
	if j.Output == "-" {
		if j.report == "-" || a.json {
			return errors.New("with -o -, stdout has the records; leave out --json, and name a file for --report")
		}
		j.Output, j.Kept = "", a.stdout
	}
	found, unread := c.Leaks(ctx, j.LeakRequest)
	if found == nil {
		return unread
	}
	if j.report != "" {
		if err := a.writingTo(j.report,
			func() error { return report.WriteLeaks(a.stdout, c.String(), j.By, found) }); err != nil {
			return err
		}
	}
	if j.Kept != nil {
		return unread
	}
	r := a.newResults(output.Column{Name: "share", Width: 5}, output.Column{Name: "set"}, output.Column{Name: "item"},
		output.Column{Name: "document"})
	for _, one := range found.Leaks {
		r.Share(one.Share)
		r.Text([]byte(one.Item.Set))
		r.Text([]byte(one.Item.Name))
		if r.Style == output.JSON {
			r.Buffer = fmt.Appendf(r.Buffer, `"answer":%v,"part":%d,"start":%d,"end":%d,`, one.HasAnswer, one.Part,
				one.Start, one.End)
		}
		r.Text([]byte(one.Name))
		if err := r.endRow(); err != nil {
			return err
		}
	}
	if j.Output != "" { // As for clean, a copy that lacks nothing is a job done.
		return r.flush()
	}
	return r.end(unread)
}
