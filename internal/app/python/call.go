package python

import (
	"context"
	"iter"
	"os"
	"runtime"
	"slices"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/slurm"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/memory"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/study/chart"
)

// A message asks for a job. Its texts are bytes, since the names of files may be any.
type message struct {
	Job     string
	Paths   texts
	Options []struct {
		Name   string
		Values texts
	}
	// These are the options that are no plain lists of texts.
	Where    []texts // a label, and then its values
	Patterns []struct{ Text, File []byte }
	Sets     []struct {
		Path, Records             []byte
		Question, Answer, Choices texts
	}
	Pairs [][4][]byte // the name, both primers, and any probe
}

type texts [][]byte

func (t texts) strings() []string {
	return lists.Map(t, func(text []byte) string { return string(text) })
}

// A call is one run of a job.
type call struct {
	*worker
	message
	ctx     context.Context
	options corpus.Options
	in      corpus.Input
	cluster slurm.Cluster
	rows    []byte // that have not been sent
	undo    []func()
}

func (c *call) end() {
	for _, undo := range c.undo {
		undo()
	}
}

func (c *call) has(name string) bool {
	for _, given := range c.Options {
		if given.Name == name {
			return true
		}
	}
	return false
}

// read gives each option to the first of some requests that has it, or else to the corpus or the cluster.
func (c *call) read(requests ...any) error {
	var general struct {
		Threads int
		Part    string
	}
	c.in.Paths = c.Paths.strings()
	table := option.Of(append(requests, &c.in, &c.cluster.Settings, &general)...)
	for _, given := range c.Options {
		if err := table.Set(given.Name, given.Values.strings()...); err != nil {
			return err
		}
	}
	if c.Where != nil {
		where := option.Conditions{}
		for _, condition := range c.Where {
			where[string(condition[0])] = append([]string{}, condition[1:].strings()...)
		}
		table.Find("where").SetConditions(where)
	}
	if general.Threads > 0 {
		before := runtime.GOMAXPROCS(min(general.Threads, runtime.GOMAXPROCS(0)))
		c.undo = append(c.undo, func() { runtime.GOMAXPROCS(before) })
	}
	c.cluster.Threads, c.cluster.Stdout, c.cluster.Options = general.Threads, os.Stderr, c.options
	if general.Part == "" {
		return nil
	}
	return slurm.SetPart(&c.in, general.Part)
}

// open opens the corpus for a job that will write some files. An empty path stands for none.
func (c *call) open(outputs ...string) (*corpus.Corpus, error) {
	c.options.Outputs = slices.DeleteFunc(outputs, func(path string) bool { return path == "" })
	if c.cluster.Slurm {
		c.options.Cluster = &c.cluster
	}
	memory.CollectSeldom()
	if c.in.Parts == 0 && slices.Equal(c.in.Paths, []string{c.path}) && store.IsIndex(c.path) {
		if err := c.refresh(); err != nil {
			return nil, err
		}
		return corpus.OnIndex(c.index, c.in, c.options)
	}
	opened, err := corpus.Open(c.in, c.options)
	if err == nil {
		c.undo = append(c.undo, func() { opened.Close() })
	}
	return opened, err
}

// begin is read and open, for a job that writes no file of its own.
func (c *call) begin(requests ...any) (*corpus.Corpus, error) {
	if err := c.read(requests...); err != nil {
		return nil, err
	}
	return c.open()
}

// beginPlotting is beginWriting for a figure.
func (c *call) beginPlotting(path *string, requests ...any) (*corpus.Corpus, error) {
	return c.beginWriting(path, func() error { return chart.CheckPath(*path) }, requests...)
}

// beginWriting is begin for a job with a figure or a report, whose path is known once the options are read.
func (c *call) beginWriting(path *string, check func() error, requests ...any) (*corpus.Corpus, error) {
	if err := c.read(requests...); err != nil {
		return nil, err
	}
	if *path != "" {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return c.open(*path)
}

func (c *call) patterns() (p corpus.Patterns) {
	for _, given := range c.Patterns {
		p.List = append(p.List, corpus.Pattern{Text: given.Text, File: string(given.File)})
	}
	return p
}

type object = output.Object

// write sends a row, soon.
func (c *call) write(row object) error {
	const chunkBytes = 64 << 10
	c.rows = append(append(c.rows, row...), "}\n"...)
	if len(c.rows) < chunkBytes {
		return nil
	}
	return c.flush()
}

func (c *call) flush() error {
	rows := c.rows
	c.rows = rows[:0]
	return c.send(outputFrame, rows)
}

// writeAll sends the rows of a job.
func writeAll[Row any](c *call, rows iter.Seq2[Row, error], encode func(Row) object) error {
	for row, err := range rows {
		if err == nil {
			err = c.write(encode(row))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *call) warn(text string) { c.notify(corpus.Notice{Kind: corpus.Warning, Text: text}) }
