package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/slurm"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/rewrite"
	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/query/overlap"
)

// findings are those of some documents, which are numbered from the first of them. Slurm's tasks write them in gob.
type findings struct {
	Count int64
	Found []finding
	Last  bool // It ends a task's output.
}

type finding struct {
	overlap.Finding
	Labels []string
	Record input.Record
}

func (u *audit) newScan() (*overlap.Scan, error) {
	return overlap.NewScan(u.items, u.Options, u.files.settings, u.files.areNucleotides())
}

func (u *audit) scanFiles(scan *overlap.Scan, join func(*findings, int64) error) error {
	return readFiles(u.files, func() func(*findings, input.Document) error {
		scanner := scan.NewScanner()
		return func(batch *findings, d input.Document) error {
			found, failed, err := scanner.Find(len(d.Parts), func(i int) []byte { return d.Parts[i].Text })
			if err != nil {
				return refusal(d, failed, err)
			}
			if found != nil {
				found.Number, found.Name = batch.Count, d.Name
				batch.Found = append(batch.Found, finding{*found, slices.Clone(d.Labels), d.Record})
			}
			batch.Count++
			return nil
		}
	}, join)
}

func (u *audit) findInFiles(cmd *cobra.Command) error {
	scan, err := u.newScan()
	if err != nil {
		return err
	}
	join := func(batch *findings, _ int64) error {
		for i := range batch.Found {
			f := &batch.Found[i]
			f.Number += u.total
			f.Name = u.files.NameOf(f.Name, f.Number)
			if kept, _ := u.files.selection.decide(f.Name, f.Labels); !kept {
				continue
			}
			scan.Add(&f.Finding)
			if u.records != nil {
				u.records[f.Number] = f.Record
			}
		}
		u.total += batch.Count
		return nil
	}
	if u.cluster.slurm {
		err = u.onSlurm(cmd, auditTask{Items: u.items, Passages: u.Passages}, func(path string) error {
			return readFindings(path, join)
		})
	} else {
		err = u.scanFiles(scan, join)
	}
	u.windows, u.results = scan.Items, scan.Results()
	return err
}

// An auditTask is the work that Slurm's tasks share: to scan for some items, or to write without some records.
type auditTask struct {
	Items    []overlap.Item
	Passages bool
	Folder   string
	Without  []input.Record
}

// onSlurm runs a task for each part of the files, and passes the paths of their outputs to use, in order.
func (u *audit) onSlurm(cmd *cobra.Command, task auditTask, use func(path string) error) error {
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	tasks, state, err := u.cluster.tasksFor(u.files.source, slurm.DefaultArrayLimit-1)
	if err != nil {
		return err
	}
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(task); err != nil {
		return err
	}
	flags := passedFlags(cmd, append(patternFlagNames, "json", "report", "pairs", "output", "min-share",
		"max-documents")...)
	key := digest(state, encoded.String(), flags, strconv.Itoa(tasks))
	run, err := u.newCluster(ctx, &u.cluster, ".", cmd.Name()+"-"+key)
	if err != nil {
		return err
	}
	taskPath := filepath.Join(run.Dir, "task")
	run.setTask(tasks, "overlap", "--task "+output.ShellWord(taskPath)+" "+flags, u.paths)
	return run.run(ctx, key, func() error { return os.WriteFile(taskPath, encoded.Bytes(), 0o666) }, func() error {
		if now, err := u.files.Fingerprint(); err != nil || now != state {
			return cmp.Or(err, errors.New("the files changed while the tasks ran; run the command again"),
				os.RemoveAll(run.Dir))
		}
		run.relayLogs()
		for part := 1; part <= tasks; part++ {
			if err := use(filepath.Join(run.Dir, partName(part))); err != nil {
				return err
			}
		}
		return nil
	})
}

// runTask does one part of what onSlurm has asked for.
func (u *audit) runTask(ctx context.Context) error {
	var task auditTask
	data, err := os.ReadFile(u.task)
	if err == nil {
		err = gob.NewDecoder(bytes.NewReader(data)).Decode(&task)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", u.task, fserr.Cause(err))
	}
	selection, err := u.newSelection(ctx, u.selected, u.reading.Options)
	if err != nil {
		return err
	}
	u.items, u.Passages = task.Items, task.Passages
	u.reading.shards, u.reading.KeepGoing, u.reading.OwnFormats = u.cluster.part, false, true
	if u.files, err = u.openFiles(ctx, u.paths, u.reading, selection); err != nil {
		return err
	}
	if task.Folder != "" {
		to, err := rewrite.Plan(u.files.Reader, task.Folder, false)
		if err != nil {
			return err
		}
		return to.Write(u.dropping(task.Without), func(int64) {})
	}
	scan, err := u.newScan()
	if err != nil {
		return err
	}
	out := bufio.NewWriter(u.stdout)
	encoder := gob.NewEncoder(out)
	if err := u.scanFiles(scan, func(batch *findings, _ int64) error { return encoder.Encode(batch) }); err != nil {
		return err
	}
	return cmp.Or(encoder.Encode(findings{Last: true}), out.Flush())
}

// readFindings reads what a task wrote. It deletes a file that is not whole, to have it made again.
func readFindings(path string, join func(*findings, int64) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	decoder := gob.NewDecoder(bufio.NewReader(file))
	for {
		var batch findings
		if err := decoder.Decode(&batch); err != nil {
			os.Remove(path)
			return fmt.Errorf("%s: a task's findings are cut off or damaged; run the same command again to redo it",
				path)
		}
		if err := join(&batch, 0); err != nil || batch.Last {
			return err
		}
	}
}
