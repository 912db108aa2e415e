package study

import (
	"fmt"
	"strings"

	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// A Collection is the text to compare methods on, as an index would hold it. The caller must Free it.
type Collection struct {
	suffix.Collection
	settings fold.Settings
	parts    *fold.Parts // nil until the first document has told whether these are sequences
}

// NewCollection returns an empty collection with the foldings of some names.
func NewCollection(folds []string, bothStrands bool) (c *Collection, err error) {
	c = new(Collection)
	c.settings, err = fold.Parse(folds, fold.Folds)
	if bothStrands {
		c.settings |= fold.BothStrands | fold.Sequences
	}
	return c, err
}

// Add adds a document of some parts.
func (c *Collection) Add(isSequence bool, count int, part func(i int) []byte) error {
	if c.parts == nil {
		if isSequence {
			c.settings |= fold.Sequences
		}
		c.parts = fold.NewParts(c.settings)
	}
	if _, err := c.parts.Set(count, part); err != nil {
		return err
	}
	if len(c.Text)+c.parts.Bytes > suffix.MaxSymbols {
		return fmt.Errorf("compare takes one shard, up to %s; compare a part of the collection",
			words.Bytes(suffix.MaxSymbols))
	}
	return c.Collection.Add(c.parts.Texts...)
}

// Fold folds some patterns in place, as the text was.
func (c *Collection) Fold(patterns [][]byte) {
	folder := fold.NewFolder(c.settings)
	for i, pattern := range patterns {
		patterns[i] = folder.AppendPattern(nil, pattern)
	}
}

// A Method is a way to count. Nil stands for the one that a build would choose.
type Method = *counter.Method

// Methods returns those with some names, or without any all.
func Methods(names []string) (methods []Method, err error) {
	if len(names) == 0 {
		return append([]Method{nil}, counter.Methods...), nil
	}
	for _, name := range names {
		method, err := counter.ForName(strings.TrimSpace(name))
		if err != nil {
			return nil, err
		}
		methods = append(methods, method)
	}
	return methods, nil
}

// Needs returns the name of a method, and about the memory that measuring it on the collection takes.
func (c *Collection) Needs(method Method) (name string, bytes int64) {
	return counter.NameOf(method), int64(BaseMemory+counter.MemoryOf(method)) * int64(len(c.Text))
}
