package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/rewrite"
	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/query/overlap"
)

func (a *app) cleanCommand() *cobra.Command {
	u := &audit{app: a, records: map[int64]input.Record{}}
	var dir string
	cmd := &cobra.Command{
		Use:   "clean INPUT... -f ITEMS -o FOLDER",
		Short: "Write a corpus again, without the documents that overlap test items",
		Long: `Clean finds what overlap finds, and writes each input file again under FOLDER, in
its own format and compression, without the documents that hold a found window.
It prints each dropped document with its item. It never changes its input, and
each file appears whole, so it can be run again after a kill.`,
		Example: "  docfreq clean train/ -f test.jsonl --pattern-text question -o clean/ > dropped.tsv",
		RunE: func(cmd *cobra.Command, paths []string) error {
			u.paths, u.Pairs = paths, true
			switch {
			case dir == "":
				return usageError(cmd, "name the folder for the output with -o")
			case isIndex(paths):
				return fmt.Errorf("%s is an index, and clean writes files; "+
					"give the files, or see docfreq remove --help", paths[0])
			}
			if err := checkApart(paths, dir); err != nil {
				return err
			}
			if err := u.prepare(cmd); err != nil {
				return err
			}
			return u.clean(cmd, dir)
		},
	}
	cmd.Flags().StringVarP(&dir, "output", "o", "", "write the files under `FOLDER`")
	u.addFlags(cmd)
	return cmd
}

// checkApart refuses an output folder that lies in an input, through links too.
func checkApart(paths []string, dir string) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return fmt.Errorf("%s: a file is in the way; the output is a folder, so choose another name", dir)
	}
	if inside := safefile.Within(dir, paths...); inside != "" {
		return fmt.Errorf("%s lies inside the input %s; choose a folder outside it", dir, inside)
	}
	return nil
}

type drop struct {
	overlap.Holder
	item int
}

func (u *audit) clean(cmd *cobra.Command, dir string) error {
	written, err := rewrite.Plan(u.files.Reader, dir, false)
	if err != nil {
		return err
	}
	u.targets = append(u.targets, written.Targets()...)
	if err := u.willRead(u.files.Paths()...); err != nil {
		return err
	}
	state, err := u.files.Fingerprint()
	if err != nil {
		return err
	}
	if err := u.find(cmd); err != nil || u.cluster.dryRun {
		return err
	}
	var drops []drop
	for item, result := range u.results {
		for i := 0; i < len(result.Holders) && u.passes(result); i++ {
			drops = append(drops, drop{result.Holders[i], item})
		}
	}
	slices.SortStableFunc(drops, func(a, b drop) int { return cmp.Compare(a.Number, b.Number) })
	var without []input.Record
	for _, d := range slices.CompactFunc(slices.Clone(drops), func(a, b drop) bool { return a.Number == b.Number }) {
		without = append(without, u.records[d.Number])
	}
	if now, err := u.files.Fingerprint(); err != nil || now != state {
		return cmp.Or(err, errors.New("the files changed while they were read; run the command again"))
	}
	if err := u.rewrite(cmd, written, dir, without); err != nil {
		return err
	}
	u.sum("wrote %s to %s, and dropped %d", plural(u.total-int64(len(without)), "document"), dir, len(without))
	r := u.newResults(output.Column{Name: "document"}, output.Column{Name: "item"})
	for _, d := range drops {
		r.Text([]byte(d.Name))
		r.Text([]byte(u.items[d.item].Name))
		if err := r.endRow(); err != nil {
			return err
		}
	}
	return r.flush()
}

func (u *audit) rewrite(cmd *cobra.Command, to *rewrite.Copy, dir string, without []input.Record) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("%s: %w", dir, fserr.Cause(err))
	}
	if u.cluster.slurm {
		return u.onSlurm(cmd, auditTask{Folder: dir, Without: without}, func(string) error { return nil })
	}
	var mu sync.Mutex
	bar, written := u.newMeter(), int64(0)
	defer bar.stop()
	return to.Write(u.dropping(without), func(size int64) {
		mu.Lock()
		defer mu.Unlock()
		written += size
		bar.show("write", float64(written)/float64(max(u.files.BytesListed, 1)))
	})
}

func (u *audit) dropping(records []input.Record) func(*input.File) rewrite.Editor {
	drops := rewrite.NewDrops(u.files.Listed())
	for _, record := range records {
		drops.Add("", record)
	}
	return drops.Editor
}
