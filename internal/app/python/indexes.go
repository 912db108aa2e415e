package python

import (
	"context"
	"encoding/json"
	"strconv"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/report"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/indexer"
	"github.com/docfreq/docfreq/internal/platform/memory"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// A target is the index that a job writes. The message's paths are then its input.
type target struct{ Output string }

func (c *call) prepareWriter(limit int64) {
	memory.CollectOften()
	if warning, applies := indexer.WarnOfCap(limit); applies {
		c.warn(option.Python.Text(warning))
	}
}

func (c *call) build() error {
	var options docfreq.Options
	var to target
	var own struct{ Timings bool }
	if err := c.read(&c.in, &options, &to, &own); err != nil {
		return err
	}
	if c.cluster.Slurm {
		return c.cluster.Build(c.ctx, c.in, to.Output, options, own.Timings)
	}
	files, err := c.open()
	if err != nil {
		return err
	}
	c.prepareWriter(options.Memory)
	var clock report.StageClock
	options.Progress = clock.Start()
	if err := files.Build(c.ctx, to.Output, options); err != nil || !own.Timings {
		return err
	}
	for _, line := range clock.Lines() {
		c.warn(line)
	}
	return nil
}

func (c *call) add() error    { return c.extend((*corpus.Corpus).AddTo) }
func (c *call) update() error { return c.extend((*corpus.Corpus).Update) }

func (c *call) extend(with func(*corpus.Corpus, context.Context, string, docfreq.EditOptions) error) error {
	var options docfreq.EditOptions
	var to target
	files, err := c.begin(&options, &to)
	if err != nil {
		return err
	}
	c.prepareWriter(options.Memory)
	return with(files, c.ctx, to.Output, options)
}

func (c *call) remove() error {
	var options docfreq.EditOptions
	var to target
	var own struct{ Names []string }
	if err := c.read(&options, &to, &own); err != nil {
		return err
	}
	c.prepareWriter(options.Memory)
	options.Progress = func(p docfreq.Progress) { c.options.Progress(p.Stage, p.Fraction) }
	removed, err := docfreq.Remove(c.ctx, to.Output, own.Names, options)
	if err != nil {
		return job.Advise(to.Output, err)
	}
	if err := c.refresh(); err != nil { // While the old shards are open, their text stays on disk.
		return err
	}
	return c.write(object{}.Int("removed", removed))
}

func (c *call) info() error {
	if err := c.refresh(); err != nil {
		return err
	}
	facts := map[string]any{}
	for _, fact := range output.Describe(c.index.Info()) {
		facts[fact.Name] = fact.Value
	}
	row, err := json.Marshal(facts)
	c.rows = append(row, '\n')
	return err
}

// extent sends a text that changes with the files.
func (c *call) extent() error {
	files, err := c.begin()
	if err != nil {
		return err
	}
	extent, err := files.Extent(c.ctx)
	c.rows = []byte(extent.State)
	return err
}

// lastNumber sends the number that the names of added texts go on from.
func (c *call) lastNumber() error {
	err := c.refresh()
	if err == nil {
		c.rows = []byte(strconv.Itoa(indexer.LastNumber(c.index)))
	}
	return err
}
