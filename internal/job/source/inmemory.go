package source

import (
	"fmt"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/build"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// indexFiles makes an index in memory the source.
func (s *Source) indexFiles() error {
	d := s.selector
	fields := d.fieldsOf(s.Corpus.Labels)
	// Unless only the kept documents are wanted, all are indexed, and the selection is made on the index.
	all := &Source{Job: s.Job, Corpus: s.Corpus, needs: s.needs, selector: &selector{own: fields}}
	if s.needs.OnlyKept {
		all.selector, fields = d, d.Labels
	}
	all.selector.Labels = fields
	if err := all.listFiles(s.readingOptions()); err != nil {
		return err
	}
	if err := all.keepPart(); err != nil {
		return err
	}
	index, err := all.BuildIndex("", docfreq.Options{Labels: fields}, nil)
	if err != nil {
		return err
	}
	s.AtEnd(func() { index.Close() })
	if all.files.Files == 0 && s.Corpus.Parts == 0 {
		return fmt.Errorf("%s: %w, and it has no files to index", s.Corpus, docfreq.ErrNotIndex)
	}
	info := index.Info()
	s.Corpus.scanned.Store(new(func() docfreq.Info { return info }))
	s.Say(job.Warning, "indexed %s (%s) in memory; %s", words.Plural(info.Documents, "document"),
		words.Bytes(info.TextBytes), s.howToKeep())
	if s.needs.OnlyKept {
		s.selector = new(selector)
	}
	return s.selectIn(index)
}

func (s *Source) howToKeep() string {
	if s.Spelling() != option.Command {
		return "build an index to keep that"
	}
	flags := lists.Map(s.Corpus.Given(), option.Command.Setting)
	return "to keep the index: docfreq build -o INDEX " +
		strings.Join(append(flags, words.ShellWords(s.Corpus.Paths...)), " ")
}

// indexKept replaces an index by one in memory that has only its kept documents.
func (s *Source) indexKept() error {
	whole, info := s.indexed, s.Info()
	labelsOf, err := storedLabels(whole.index, info.Labels)
	if err != nil {
		return err
	}
	feed := NewFeed(s.Job, nil)
	feed.Builder, err = docfreq.Create("", docfreq.Options{
		Fold: info.Fold, Sequences: info.Sequences, BothStrands: info.BothStrands, Labels: info.Labels,
		Progress: feed.ShowShard,
	})
	for number := int64(0); err == nil && number < info.Documents; number++ {
		if !whole.isKept(number) {
			continue
		}
		var d *input.Document
		if d, err = whole.stored(number, false); err == nil {
			d.Labels = labelsOf(number)
			err = feed.add(build.Behind(feed.Builder), d, nil)
		}
	}
	index, err := feed.Commit(err)
	if err != nil {
		return err
	}
	s.AtEnd(func() { index.Close() })
	s.Say(job.Warning, "indexed the %s (%s) that are chosen from %s once more, in memory",
		words.Plural(feed.Documents, "document"), words.Bytes(feed.TextBytes), s.Corpus)
	s.selector = new(selector)
	return s.selectIn(index)
}
