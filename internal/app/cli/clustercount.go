package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/slurm"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/input"
)

// split returns into how many parts to split the corpus, and a text that changes with it.
func (c *countRun) split(f *clusterFlags) (tasks int, state string, err error) {
	const most = slurm.DefaultArrayLimit - 1
	if c.files != nil {
		return f.tasksFor(c.files.source, most)
	}
	state, err = store.State(c.paths[0])
	return max(1, min(len(c.info.Shards), int(cmp.Or(f.tasks, most)))), state, err
}

// onSlurm gives each task all patterns and some shards or files, and sums the answers.
func (c *countRun) onSlurm(cmd *cobra.Command, f *clusterFlags) error {
	ctx, stop := interruptible(c.ctx)
	defer stop()
	tasks, state, err := c.split(f)
	if err != nil {
		return err
	}
	// The tasks read a copy, which also has what came from arguments or a pipe.
	var patterns []byte
	var names []string
	// The tasks decode the copy as they do the corpus, and a byte-order mark overrules any encoding.
	if !strings.EqualFold(c.reading.Encoding, "none") {
		patterns = []byte("\ufeff")
	}
	err = c.eachBatch(func(batch []question) error {
		for _, q := range batch {
			for _, pattern := range q.Any {
				patterns = append(appendASCII(patterns, pattern), '\n')
			}
			names = append(names, q.name)
		}
		return ctx.Err()
	})
	rows := len(names)
	if err != nil || rows == 0 {
		return err
	}
	// The tasks' escapes are those of the copy, so the other patterns are written likewise.
	flags := passedFlags(cmd, append(patternFlagNames, "json", "and", "not", "explain")...)
	for i, list := range [][][]byte{c.base.All, c.base.Not} {
		for _, pattern := range list {
			flags += " " + output.ShellWord([]string{"--and=", "--not="}[i]+string(appendASCII(nil, pattern)))
		}
	}

	key := digest(state, string(patterns), flags, strconv.Itoa(tasks))
	run, err := c.newCluster(ctx, f, ".", "count-"+key)
	if err != nil {
		return err
	}
	copyPath := filepath.Join(run.Dir, "patterns")
	run.setTask(tasks, "count", "--escapes --pattern-format lines -f "+output.ShellWord(copyPath)+" "+flags, c.paths)
	if f.dryRun {
		c.matched.Store(true)
	}
	return run.run(ctx, key, func() error { return os.WriteFile(copyPath, patterns, 0o666) }, func() error {
		if _, now, err := c.split(f); err != nil || now != state {
			changed := fmt.Errorf("%s changed while the tasks ran; run the command again", strings.Join(c.paths, " "))
			return cmp.Or(err, changed, os.RemoveAll(run.Dir))
		}
		return c.sumParts(run, names)
	})
}

func (c *countRun) sumParts(run *cluster, names []string) error {
	rows := len(names)
	sums := make([]docfreq.Count, rows)
	r := c.newResults(c.columns...)
	for part := 1; part <= run.Tasks; part++ {
		err := readCounts(filepath.Join(run.Dir, partName(part)), rows,
			func(row int, count docfreq.Count, pattern []byte) error {
				sum := &sums[row]
				sum.Documents += count.Documents
				sum.Occurrences += count.Occurrences
				if part < run.Tasks {
					return nil
				}
				c.writeCount(&r.Table, *sum, pattern, names[row])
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

// appendASCII escapes all but printable ASCII, which no reader takes for anything else.
func appendASCII(out, text []byte) []byte {
	for _, b := range text {
		if b < ' ' || b > '~' || b == '\\' {
			out = fmt.Appendf(out, `\x%02x`, b)
		} else {
			out = append(out, b)
		}
	}
	return out
}
