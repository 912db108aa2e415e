package corpus

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/build"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// files are the documents of a corpus that has no index, as one job reads them.
type files struct {
	*input.Reader
	job      *job
	settings fold.Settings
	sample   fold.Letters // of the first sequences
	passes   int
	all      []input.File // also those of other parts
}

// readingOptions returns what the corpus itself says on how to read.
func (j *job) readingOptions() input.Options {
	in := &j.in
	return input.Options{
		Format: in.Format, Encoding: in.Encoding, Text: in.Text, Labels: in.Labels, Name: in.Name,
		Include: in.Include, Exclude: in.Exclude, VCS: in.VCS, Follow: in.Follow, GitIgnore: in.GitIgnore,
		NoUnpack: in.NoUnpack, NoQuotes: in.NoQuotes, PerFile: in.PerFile, FileList: in.FileList, SkipBad: in.SkipBad,
		NoBinary: in.NoBinary, MaxDocument: in.MaxDocument, Dir: j.dir, Stdin: j.stdin(),
		IsIndex: store.IsIndexOrPartial,
	}
}

// withLabels puts first the labels that a job asks for. The others still make the files records, as for an index.
func withLabels(options input.Options, wanted []string) input.Options {
	unused := slices.DeleteFunc(slices.Clone(options.Labels), func(label string) bool {
		return slices.Contains(wanted, label)
	})
	options.Labels = slices.Concat(wanted, unused)
	return options
}

// listFiles lists the files, or the corpus's part of them.
func (j *job) listFiles(options input.Options) (f *files, err error) {
	f = &files{job: j}
	if len(j.in.Paths) == 0 && j.in.FileList == "" {
		return nil, errors.New("there is no input; name files or folders")
	}
	if j.in.GitHistory || j.in.AllRefs {
		return nil, errors.New("history is read by build or update with --git-history, one repository to an index")
	}
	if f.settings, err = fold.Parse(j.in.Fold, fold.Folds); err != nil {
		return nil, err
	}
	if f.settings&fold.Words != 0 {
		f.settings |= fold.NewWords
	}
	if j.in.BothStrands {
		f.settings |= fold.BothStrands | fold.Sequences
	}
	if f.Reader, err = input.Open(j.ctx, j.in.Paths, options); err != nil || len(j.targets) == 0 {
		return f, err
	}
	return f, j.willRead(f.Paths()...)
}

func (f *files) keepPart() error {
	f.all = f.Listed()
	if f.job.in.Parts == 0 {
		return nil
	}
	return f.KeepPart(f.job.in.Part, f.job.in.Parts)
}

// openFiles lists the files, and looks at their start to settle how to fold them.
func (j *job) openFiles(options input.Options) (*files, error) {
	f, err := j.listFiles(options)
	if err != nil {
		return nil, err
	}
	if isSequence, letters := f.Sniff(); isSequence {
		f.settings |= fold.Sequences
		f.sample.Add(fold.NewFolder(f.settings).Append(nil, letters))
	}
	folding := f.folding(docfreq.Options{})
	if err := cmp.Or(folding.Validate(), f.keepPart()); err != nil {
		return nil, err
	}
	const mostUnpacked = 10 // times the size on disk; this only sets the width of columns
	j.scanned.Store(&docfreq.Info{
		TextBytes: mostUnpacked * f.BytesListed, Fold: folding.Fold, Sequences: folding.Sequences,
		BothStrands: folding.BothStrands,
	})
	return f, nil
}

// folding returns some options with the files' own folding.
func (f *files) folding(options docfreq.Options) docfreq.Options {
	options.Fold = docfreq.Fold(f.settings & fold.Folds)
	options.Sequences = f.settings&fold.Sequences != 0
	options.BothStrands = f.settings&fold.BothStrands != 0
	return options
}

func (f *files) areNucleotides() bool { return f.sample.AreNucleotides(f.settings) }

// errEnough ends a scan that has all the rows that are wanted.
var errEnough = errors.New("there are enough rows")

// readFiles is input.ReadParallel with progress. The first time, it reports what was left out.
func readFiles[B any](f *files, newWorker func() func(*B, input.Document) error, join func(*B, int64) error) error {
	if f.passes > 0 {
		f.Reader = f.Again()
	}
	f.passes++
	j := f.job
	err := input.ReadParallel(f.Reader, newWorker, func(batch *B, before int64) error {
		if j.options.Progress != nil {
			j.progress("read "+words.Bytes(f.TextBytes),
				float64(f.BytesRead)/float64(max(f.BytesListed, f.BytesRead, 1)))
		}
		return join(batch, before)
	})
	j.endStage()
	if f.passes > 1 || err != nil && !errors.Is(err, errEnough) {
		return err
	}
	j.sayNotes(f.Notes)
	j.notifyEach(LeftOut, convertAll(f.Failures, option.Command.Message))
	j.hasUnread = j.hasUnread || len(f.Failures) > 0
	switch {
	case j.in.Parts > 0:
	case f.Files == 0 && !j.hasUnread:
		return fmt.Errorf("%s: %w, and it has no files to read", j.String(), docfreq.ErrNotIndex)
	case f.Documents == 0:
		j.notify(Warning, "%s has no documents", j.String())
	}
	return err
}

func partsOf(d *input.Document) (count int, part func(i int) []byte) {
	return len(d.Parts), func(i int) []byte { return d.Parts[i].Text }
}

// refusal names the document that folding refuses, as a builder does.
func refusal(d *input.Document, part int, err error) error {
	return inFile(d, &build.RefusedError{Name: strings.TrimSpace(d.Name + " " + d.Parts[part].Name), Err: err})
}

// inFile adds the file to a refusal that names only the document.
func inFile(d *input.Document, err error) error {
	if _, refused := errors.AsType[*build.RefusedError](err); refused && !strings.HasPrefix(d.Name, d.File) {
		return fmt.Errorf("%s: %w", d.File, err)
	}
	return err
}
