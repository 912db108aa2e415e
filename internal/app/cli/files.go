package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/build"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/input"
)

// errUnread ends a command that has answered for all but some files, which it has named.
var errUnread = errors.New("some files could not be read")

// files are the documents of a corpus that has no index.
type files struct {
	source
	app            *app
	name           string
	selection      *selection
	sample         fold.Letters // of the first sequences
	passes         int
	failed, isPart bool
}

// openFiles lists the files, and looks at their start to settle how to fold them.
func (a *app) openFiles(ctx context.Context, paths []string, reading inputFlags, s *selection) (f *files, err error) {
	// A scan allocates little that lasts, so it can wait longer between collections.
	debug.SetGCPercent(200)
	f = &files{app: a, name: cmp.Or(strings.Join(paths, " "), reading.FileList), selection: s}
	// The labels that nothing asks for come last. They still make the files records, as for an index.
	unused := slices.DeleteFunc(slices.Clone(reading.Labels), func(label string) bool {
		return slices.Contains(s.own, label)
	})
	reading.Labels = slices.Concat(s.own, unused)
	if f.source, err = a.openSource(ctx, paths, reading); err != nil {
		return nil, err
	}
	if isSequence, letters := f.Sniff(); isSequence {
		f.settings |= fold.Sequences
		f.sample.Add(fold.NewFolder(f.settings).Append(nil, letters))
	}
	if f.settings&fold.BothStrands != 0 && f.settings&fold.IL != 0 {
		_, err = docfreq.Create("", f.optionsFor(docfreq.Options{}, true)) // This words the refusal.
		return nil, err
	}
	if p := reading.shards; p.parts > 0 && !reading.onSlurm {
		f.isPart, err = true, f.KeepPart(p.part, p.parts)
	}
	return f, err
}

func (f *files) areNucleotides() bool { return f.sample.AreNucleotides(f.settings) }

// readFiles is input.ReadParallel with a progress bar. The first time, it reports what was left out.
func readFiles[B any](f *files, newWorker func() func(*B, input.Document) error, join func(*B, int64) error) error {
	if f.passes > 0 {
		f.Reader = f.Again()
	}
	f.passes++
	bar := f.app.newMeter()
	if f.app.stdoutTerm { // Rows would run into the bar.
		f.app.beforeWrite = bar.stop
	}
	err := input.ReadParallel(f.Reader, newWorker, func(batch *B, before int64) error {
		if bar.out != nil {
			bar.show("read "+bytesText(f.TextBytes), float64(f.BytesRead)/float64(max(f.BytesListed, f.BytesRead, 1)))
		}

		return join(batch, before)
	})
	f.app.beforeWrite = nil
	bar.stop()
	if f.passes > 1 || err != nil && !errors.Is(err, errEnough) {
		return err
	}
	f.app.sayNotes(f.Notes)
	for _, failure := range f.Failures {
		f.app.say("%v", failure)
		f.failed = true
	}
	switch {
	case f.Files == 0 && !f.failed && !f.isPart:
		return fmt.Errorf("%s: %w, and it has no files to read", f.name, docfreq.ErrNotIndex)
	case f.Documents == 0 && !f.isPart:
		f.app.say("%s has no documents", f.name)
	}
	return err
}

// errEnough ends a scan that has all the rows that are wanted.
var errEnough = errors.New("there are enough rows")

// refusal names the document that folding refuses, as a builder does.
func refusal(d input.Document, part int, err error) error {
	return inFile(d, &build.RefusedError{Name: strings.TrimSpace(d.Name + " " + d.Parts[part].Name), Err: err})
}

// result turns the outcome of a command into an error if some files were not read.
func (f *files) result(err error) error {
	if f != nil && f.failed && (err == nil || errors.Is(err, errNoMatch)) {
		return errUnread
	}
	return err
}
