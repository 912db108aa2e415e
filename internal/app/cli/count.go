package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/work"
)

func (a *app) countCommand() *cobra.Command {
	var f queryFlags
	var cluster clusterFlags
	cmd := &cobra.Command{
		Use:   "count CORPUS PATTERN...",
		Short: "Count the documents and the occurrences of patterns",
		Long: `Count prints documents, occurrences and the pattern, for each pattern in the order
asked. CORPUS is an index, or a file or folder, which is then scanned.`,
		Example: `  docfreq count src.idx TODO FIXME
  docfreq count src/ -e --force -f patterns.txt
  docfreq count genomes.idx -f probes.fa --mismatches 1 --labels strains.csv --by species
  docfreq count src.idx --escapes '{\n\treturn'
  docfreq count src.idx -i --any todo fixme --not 'DO NOT EDIT'
  docfreq count --format lines access.log ' 404 '`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := cluster.check(cmd); err != nil {
				return err
			}
			f.reading.shards, f.reading.onSlurm = cluster.part, cluster.slurm
			if cluster.slurm && f.by != "" {
				return usageError(cmd, "--by does not go with --slurm; ask for each group with --where")
			}
			return a.ask(cmd, args, &f, func(run *queryRun) error {
				return (&countRun{queryRun: run}).run(cmd, &cluster)
			})
		},
	}
	cmd.Flags().StringVar(&f.by, "by", "", "count each group of documents that share a value of `LABEL`")
	cluster.add(cmd, "shards or files", "the working folder")
	f.add(a, cmd)
	return cmd
}

// countRun is one run of the count command.
type countRun struct {
	*queryRun
	columns []output.Column
	matched atomic.Bool
}

func (c *countRun) run(cmd *cobra.Command, cluster *clusterFlags) (err error) {
	c.columns = []output.Column{
		output.Numbers("documents", c.info.Documents), output.Numbers("occurrences", c.info.TextBytes),
	}
	if c.by != "" {
		c.columns = append(c.columns, output.Numbers("size", c.info.Documents), output.Column{Name: "value"})
	}
	c.columns = append(c.columns, output.Column{Name: "pattern"})
	if c.named {
		c.columns = append(c.columns, output.Column{Name: "name"})
	}
	isPlain := c.queryFor([]byte("any")).IsPlain() && !c.join && !c.explain && !c.selection.looksAtEach()
	switch {
	case cluster.slurm:
		err = c.onSlurm(cmd, cluster)
	case isPlain && c.index != nil && (!c.named || c.style() != output.Terminal):
		err = c.answerInParallel()
	default:
		r := c.newResults(c.columns...)
		answer := c.answerBatch
		if c.by != "" {
			answer = c.answerByGroup
		}
		err = c.eachBatch(func(batch []question) error { return cmp.Or(answer(batch, r), r.flush()) })
	}
	if err == nil && !c.matched.Load() {
		return errNoMatch
	}
	return err
}

func (c *countRun) answerBatch(batch []question, r *results) error {
	counts, err := c.corpus.count(batch)
	for i := 0; err == nil && i < len(batch); i++ {
		c.writeCount(&r.Table, counts[i], label(batch[i].Query), batch[i].name)
		err = r.endRow()
	}
	return err
}

func (c *countRun) answerByGroup(batch []question, r *results) error {
	counts := map[int]docfreq.Count{}
	return c.corpus.rows(batch, want{kind: eachTally}, func(_ int, found *row) error {
		sum := counts[found.group]
		counts[found.group] = docfreq.Count{
			Documents: sum.Documents + 1, Occurrences: sum.Occurrences + found.occurrences,
		}
		return nil
	}, func(q int) error {
		defer clear(counts)
		if len(counts) == 0 {
			c.zeros.add(batch[q].Any...)
		} else {
			c.matched.Store(true)
		}
		groups := c.corpus.roster()
		for group, value := range groups.values {
			r.Int(counts[group].Documents)
			r.Int(counts[group].Occurrences)
			r.Int(groups.sizes[group])
			r.Text([]byte(value))
			r.Text(label(batch[q].Query))
			if c.named {
				r.Text([]byte(batch[q].name))
			}
			if err := r.endRow(); err != nil {
				return err
			}
		}
		return nil
	})
}

func (c *countRun) writeCount(table *output.Table, count docfreq.Count, pattern []byte, name string) {
	if count.Documents == 0 {
		c.zeros.add(pattern)
	} else if !c.matched.Load() {
		c.matched.Store(true)
	}
	if !c.named {
		table.IntsAndText(count.Documents, count.Occurrences, pattern)
		return
	}
	table.Int(count.Documents)
	table.Int(count.Occurrences)
	table.Text(pattern)
	table.Text([]byte(name))
}

// answerInParallel is the fast way for literal patterns on an index.
func (c *countRun) answerInParallel() error {
	table := c.newTable()
	table.Header()
	var literals [][]byte
	for i, source := range c.sources {
		if !source.isFile {
			literals = append(literals, []byte(source.text))
			if i+1 < len(c.sources) {
				continue
			}
		}
		err := cmp.Or(c.answer(literals, nil, table), c.write(table.Buffer))
		literals, table.Buffer = nil, nil
		if err == nil && source.isFile {
			err = c.answerFile(source.reader)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *countRun) newTable() *output.Table {
	return &output.Table{Style: c.style(), Columns: c.columns}
}

// answer counts on the calling goroutine.
func (c *countRun) answer(patterns [][]byte, names []string, table *output.Table) error {
	size, ctx := shard.Batch*c.batchFactor(), work.OnOneCore(c.ctx)
	counts := make([]docfreq.Count, min(len(patterns), size))
	for lo := 0; lo < len(patterns); lo += size {
		batch := patterns[lo:min(len(patterns), lo+size)]
		if err := c.index.CountBatch(ctx, batch, counts[:len(batch)]); err != nil {
			return err
		}
		for i, pattern := range batch {
			c.writeCount(table, counts[i], pattern, nameAt(names, lo+i))
		}
	}
	return nil
}

const chunkBytes = 64 << 10

// batchFactor lets batches grow with the shards, as a batch passes through one shard before the next.
func (c *countRun) batchFactor() int { return min(max(1, len(c.info.Shards)), index.MostBatches) }

// answerFile gives each core a chunk of the file to split, count and format, so that only
// reading and writing are serial. Each chunk is written when the one before it has been.
func (c *countRun) answerFile(reader *input.PatternReader) error {
	var reading sync.Mutex
	handedOut := 0 // bytes
	previous := make(chan struct{})
	close(previous)
	ctx, stop := context.WithCancelCause(c.ctx)
	defer stop(nil)
	worker := func() {
		buffer := make([]byte, chunkBytes*max(1, c.batchFactor()/3))
		patterns := [][]byte(nil)
		table := c.newTable()
		for {
			reading.Lock()
			// Chunks start small, so that the last one of a short file does not leave the other cores idle.
			size := min(len(buffer), max(chunkBytes/2, handedOut/(4*runtime.GOMAXPROCS(0))))
			handedOut += size
			chunk, err := reader.Next(buffer[:size:size])
			turn, done := previous, make(chan struct{})
			previous = done
			reading.Unlock()
			table.Buffer = table.Buffer[:0]
			if err == nil {
				var names []string
				patterns, names, err = chunk.Split(patterns[:0], nil)
				err = cmp.Or(c.answer(patterns, names, table), err)
			}
			select {
			case <-turn:
			case <-ctx.Done():
				return
			}
			if err = cmp.Or(c.write(table.Buffer), err); err != nil {
				stop(err)
				return
			}
			close(done)
		}
	}
	for range runtime.GOMAXPROCS(0) {
		go worker()
	}
	// The workers are not waited for: after an error, one may wait for input that never comes.
	<-ctx.Done()
	if err := context.Cause(ctx); !errors.Is(err, io.EOF) {
		return err
	}
	c.sayNotes(reader.Notes())
	return nil
}
