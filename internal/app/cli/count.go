package cli

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/input"
)

func (a *app) countCommand() *cobra.Command {
	var f queryFlags
	var cluster clusterFlags
	cmd := &cobra.Command{
		Use:   "count INDEX PATTERN...",
		Short: "Count the documents and the occurrences of patterns",
		Long: `Count prints documents, occurrences and the pattern, for each pattern in the order
asked. Patterns are literal bytes. INDEX may also be a file or a folder of files,
which is then indexed in memory.`,
		Example: `  docfreq count src.idx TODO FIXME
  docfreq count src.idx -e --force -f patterns.txt
  docfreq count src.idx --escapes '{\n\treturn'
  docfreq count src.idx -i --any todo fixme --not 'DO NOT EDIT'
  docfreq count --format lines access.log ' 404 '`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := cluster.check(cmd); err != nil {
				return err
			}
			f.reading.shards = cluster.part
			if cluster.slurm {
				f.reading.shards = partFlag{1, 1}
			}
			return a.ask(cmd, args, &f, docfreq.Options{CountOnly: f.isPlain()}, func(run *queryRun) error {
				return (&countRun{queryRun: run}).run(cmd, args[0], &cluster)
			})
		},
	}
	cluster.add(cmd, "shards", "the working folder")
	f.add(a, cmd)
	return cmd
}

// countRun is one run of the count command.
type countRun struct {
	*queryRun
	columns []output.Column
	matched atomic.Bool
}

func (c *countRun) run(cmd *cobra.Command, path string, cluster *clusterFlags) (err error) {
	c.columns = []output.Column{
		output.Numbers("documents", c.info.Documents), output.Numbers("occurrences", c.info.TextBytes),
		{Name: "pattern"},
	}
	switch {
	case cluster.slurm:
		err = c.onSlurm(cmd, path, cluster)
	case c.join || c.explain:
		r := c.newResults(c.columns...)
		err = c.eachQuery(func(q docfreq.Query) error {
			return cmp.Or(c.answerQuery(q, &r.Table), r.endRow())
		}, r.flush)
		err = cmp.Or(err, r.flush())
	default:
		err = c.answerEach()
	}
	if err == nil && !c.matched.Load() {
		return errNoMatch
	}
	return err
}

func (c *countRun) answerQuery(q docfreq.Query, table *output.Table) error {
	count, err := c.index.CountQuery(c.ctx, q)
	if err != nil {
		return err
	}
	table.IntsAndText(count.Documents, count.Occurrences, label(q))
	if count.Documents > 0 {
		c.matched.Store(true)
	}
	return nil
}

func (c *countRun) answerEach() error {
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
		err := cmp.Or(c.answer(literals, table), c.write(table.Buffer))
		literals, table.Buffer = nil, nil
		if err == nil && source.isFile {
			err = c.readPatternFile(source.text, c.reading.Encoding, c.escapes, c.answerFile)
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
func (c *countRun) answer(patterns [][]byte, table *output.Table) error {
	if !c.isPlain() {
		for _, pattern := range patterns {
			if err := c.answerQuery(c.queryFor(pattern), table); err != nil {
				return err
			}
		}
		return nil
	}
	counts := make([]docfreq.Count, min(len(patterns), shard.Batch))
	found := int64(0)
	for batch := range slices.Chunk(patterns, shard.Batch) {
		if err := c.index.CountBatch(c.ctx, batch, counts[:len(batch)]); err != nil {
			return err
		}
		for i, pattern := range batch {
			found |= counts[i].Documents
			table.IntsAndText(counts[i].Documents, counts[i].Occurrences, pattern)
		}
	}
	if found != 0 {
		c.matched.Store(true)
	}
	return nil
}

const chunkBytes = 64 << 10

// answerFile gives each core a chunk of the file to split, count and format, so that only
// reading and writing are serial. Each chunk is written when the one before it has been.
func (c *countRun) answerFile(reader *input.PatternReader) error {
	var reading sync.Mutex
	previous := make(chan struct{})
	close(previous)
	ctx, stop := context.WithCancelCause(c.ctx)
	defer stop(nil)
	worker := func() {
		buffer := make([]byte, chunkBytes)
		patterns := [][]byte(nil)
		table := c.newTable()
		for {
			reading.Lock()
			chunk, err := reader.Next(buffer)
			turn, done := previous, make(chan struct{})
			previous = done
			reading.Unlock()
			table.Buffer = table.Buffer[:0]
			if err == nil {
				patterns, err = chunk.Split(patterns[:0])
				err = cmp.Or(c.answer(patterns, table), err)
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
	return context.Cause(ctx)
}
