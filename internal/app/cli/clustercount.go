package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/slurm"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/input"
)

// onSlurm gives each task all patterns and some shards, and sums the answers.
func (c *countRun) onSlurm(cmd *cobra.Command, path string, f *clusterFlags) error {
	ctx, stop := interruptible(c.ctx)
	defer stop()
	state, err := store.State(path)
	if err != nil {
		return err
	}
	// The tasks read a copy, which also has what came from arguments or a pipe.
	var patterns []byte
	rows := 0
	err = c.eachQuery(func(q docfreq.Query) error {
		for _, pattern := range q.Any {
			patterns = append(output.AppendPiped(patterns, pattern), '\n')
		}
		rows++
		return nil
	}, ctx.Err)
	if err != nil || rows == 0 {
		return err
	}
	// The tasks' escapes are those of the copy, so the other patterns are written likewise.
	flags := passedFlags(cmd, "pattern", "file", "escapes", "encoding", "json", "and", "not", "explain")
	for i, list := range [][][]byte{c.base.All, c.base.Not} {
		for _, pattern := range list {
			escaped := bytes.ReplaceAll(output.AppendPiped(nil, pattern), []byte{0}, []byte(`\x00`))
			flags += " " + output.ShellWord([]string{"--and=", "--not="}[i]+string(escaped))
		}
	}
	tasks := max(1, min(len(c.info.Shards), int(cmp.Or(f.tasks, slurm.DefaultArrayLimit-1))))
	key := digest(state, string(patterns), flags, strconv.Itoa(tasks))
	run, err := c.newCluster(ctx, f, ".", "count-"+key)
	if err != nil {
		return err
	}
	copyPath := filepath.Join(run.Dir, "patterns")
	run.Tasks = tasks
	run.Done = func(part int) bool {
		_, err := os.Stat(filepath.Join(run.Dir, partName(part)))
		return err == nil
	}
	run.Task = fmt.Sprintf("cd %s\n%s count --part %s/%d --escapes --encoding none -f %s %s -- %s > %[8]s.new || [ "+
		"$? = 1 ]\nmv %[8]s.new %[8]s",
		run.from, run.program, slurm.PartVariable, tasks, output.ShellWord(copyPath), flags, output.ShellWord(path),
		run.partPath())
	if f.dryRun {
		c.matched.Store(true)
	}
	return run.run(ctx, key, func() error { return os.WriteFile(copyPath, patterns, 0o666) }, func() error {
		if now, err := store.State(path); err != nil || now != state {
			return cmp.Or(err, fmt.Errorf("%s changed while the tasks ran; run the command again", path),
				os.RemoveAll(run.Dir))
		}
		return c.sumParts(run, rows)
	})
}

func (c *countRun) sumParts(run *cluster, rows int) error {
	sums := make([]docfreq.Count, rows)
	r := c.newResults(c.columns...)
	for part := 1; part <= run.Tasks; part++ {
		err := readCounts(filepath.Join(run.Dir, partName(part)), rows,
			func(row int, count docfreq.Count, pattern []byte) error {
				sum := &sums[row]
				sum.Documents = sum.Documents + count.Documents
				sum.Occurrences = sum.Occurrences + count.Occurrences
				if part < run.Tasks {
					return nil
				}
				r.IntsAndText(sum.Documents, sum.Occurrences, pattern)
				if sum.Documents > 0 {
					c.matched.Store(true)
				}
				return r.endRow()
			})
		if err != nil {
			return err
		}
	}
	return r.flush()
}

// readCounts reads what count wrote to a file. It deletes one that is not whole, to have it made again.
func readCounts(path string, rows int, use func(row int, count docfreq.Count, pattern []byte) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	lines := bufio.NewReader(file)
	for row := range rows {
		line, err := lines.ReadBytes('\n')
		first, rest, _ := bytes.Cut(bytes.TrimSuffix(line, []byte("\n")), []byte("\t"))
		second, escaped, _ := bytes.Cut(rest, []byte("\t"))
		documents, documentsErr := strconv.ParseInt(string(first), 10, 64)
		occurrences, occurrencesErr := strconv.ParseInt(string(second), 10, 64)
		pattern, patternErr := input.Unescape(escaped)
		if cmp.Or(err, documentsErr, occurrencesErr, patternErr) != nil {
			os.Remove(path)
			return fmt.Errorf("%s:%d: a task's answers are cut off or damaged; run the same command again to redo it",
				path, row+1)
		}
		if err := use(row, docfreq.Count{Documents: documents, Occurrences: occurrences}, pattern); err != nil {
			return err
		}
	}
	return nil
}
