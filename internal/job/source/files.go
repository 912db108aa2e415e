package source

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/build"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// Files are the documents of a corpus that has no index, as one job reads them.
type Files struct {
	*input.Reader
	Settings fold.Settings
	// MayWait lets a build read ahead of its builder, which takes some memory.
	MayWait bool

	all    []input.File // also those of other parts; nil if there are none
	sample fold.Letters // of the first sequences
	passes int

	// Some queries ride along in the next scan, in case they explain a zero.
	probes    []docfreq.Query
	occurring map[string]bool
}

// List opens a source of files that are read once, in order, by [Source.Read]. It does not look at their start, so
// their Settings lack what that would tell. Adjust may change how they are read.
func List(j *job.Job, c *Corpus, labels []string, adjust func(*input.Options)) (*Source, error) {
	s, err := begin(j, c, Selection{Labels: labels}, Needs{Files: true, EveryFile: true})
	if err != nil {
		return nil, err
	}
	options := s.readingOptions()
	adjust(&options)
	if err := s.listFiles(options); err != nil {
		return nil, err
	}
	return s, s.keepPart()
}

func (s *Source) readingOptions() input.Options {
	in, needs := &s.Corpus.Input, &s.needs
	onlyScans := !needs.EveryFile && !needs.Index && !s.IsTask
	return input.Options{
		Format: in.Format, Encoding: in.Encoding, Text: in.Text, Labels: s.selector.fieldsOf(in.Labels), Name: in.Name,
		Include: in.Include, Exclude: in.Exclude, VCS: in.VCS, Follow: in.Follow, GitIgnore: in.GitIgnore,
		NoUnpack: in.NoUnpack, NoQuotes: in.NoQuotes, PerFile: in.PerFile, FileList: in.FileList, SkipBad: in.SkipBad,
		NoBinary: in.NoBinary, MaxDocument: in.MaxDocument, Dir: s.Corpus.Dir, Stdin: s.ReadingOptions().Stdin,
		OwnFormats: needs.OwnFormats, ForSequences: needs.ForSequences, ChecksNulls: needs.ChecksNulls,
		WholeChats: needs.WholeChats, IsIndex: store.IsIndexOrPartial,
		KeepGoing: onlyScans, MayEstimate: onlyScans && !s.Writes() && s.Corpus.Parts == 0 && s.Cluster == nil,
	}
}

func (s *Source) listFiles(options input.Options) (err error) {
	f, in := &Files{occurring: map[string]bool{}}, &s.Corpus.Input
	s.files = f
	if len(in.Paths) == 0 && in.FileList == "" {
		return errors.New("there is no input; name files or folders")
	}
	if in.GitHistory || in.AllRefs {
		return option.Errorf("history is read by build or update with {git-history}, one repository to an index")
	}
	if f.Settings, err = fold.Parse(in.Fold, fold.Folds); err != nil {
		return err
	}
	if f.Settings&fold.Words != 0 {
		f.Settings |= fold.NewWords
	}
	if in.BothStrands {
		f.Settings |= fold.BothStrands | fold.Sequences
	}
	ctx := s.Ctx
	if options.MayEstimate { // The walk must not outlast the job.
		var stop func()
		ctx, stop = context.WithCancel(ctx)
		s.AtEnd(stop)
	}
	if f.Reader, err = input.Open(ctx, in.Paths, options); err != nil || !s.Writes() {
		return err
	}
	return s.WillRead(f.Paths()...)
}

func (s *Source) keepPart() error {
	f := s.files
	if s.Corpus.Parts == 0 {
		return nil
	}
	f.all = f.Listed()
	err := f.KeepPart(s.Corpus.Part, s.Corpus.Parts)
	if s.IsTask { // The job that planned it has told what the walk left out.
		f.Notes = nil
	}
	return err
}

// All returns the files, with those of other parts.
func (f *Files) All() []input.File {
	if f.all == nil {
		return f.Listed()
	}
	return f.all
}

// openFiles lists the files, and looks at their start to settle how to fold them.
func (s *Source) openFiles() error {
	if err := s.listFiles(s.readingOptions()); err != nil {
		return err
	}
	f := s.files
	if isSequence, letters := f.Sniff(); isSequence {
		f.Settings |= fold.Sequences
		f.sample.Add(fold.NewFolder(f.Settings).Append(nil, letters))
	}
	if err := f.Folding(docfreq.Options{}).Validate(); err != nil {
		return err
	}
	if err := s.keepPart(); err != nil {
		return err
	}
	s.Corpus.scanned.Store(new(f.describer()))
	return nil
}

// describer returns a function that describes the files once all are listed. Any goroutine may call it.
func (f *Files) describer() func() docfreq.Info {
	const mostUnpacked = 10 // times the size on disk; this only sets the width of columns
	folding, weigh := f.Folding(docfreq.Options{}), f.Weigher()
	return func() docfreq.Info {
		return docfreq.Info{
			TextBytes: mostUnpacked * weigh(), Fold: folding.Fold, Sequences: folding.Sequences,
			BothStrands: folding.BothStrands,
		}
	}
}

// Folding returns some options with the files' own folding.
func (f *Files) Folding(options docfreq.Options) docfreq.Options {
	options.Fold = docfreq.Fold(f.Settings & fold.Folds)
	options.Sequences = options.Sequences || f.Settings&fold.Sequences != 0
	options.BothStrands = f.Settings&fold.BothStrands != 0
	return options
}

// Read passes use each kept document in order, on one core, with the labels that List was given. The caller must
// pass on the files' notes.
func (s *Source) Read(use func(*input.Document) error) error {
	err := s.files.Read(func(read input.Document) error {
		if !s.keeps(&read) {
			return nil
		}
		return use(&read)
	})
	if err != nil {
		return err
	}
	return s.selector.report()
}

// keeps decides on the next document, and gives it the labels that are to be stored.
func (s *Source) keeps(read *input.Document) bool {
	d, number := s.selector, s.Documents
	s.Documents++
	if !d.decides() {
		read.Labels = d.stored(read.Labels)
		return true
	}
	isKept, labels := d.decide(docfreq.Document{Number: number, Name: read.Name}, read.Labels)
	if isKept {
		read.Labels = lists.Map(d.Labels, labels.value)
	}
	return isKept
}

func (d *selector) decides() bool { return d.narrows() || d.table != nil }

// stored returns those of a record's labels that an index is to hold, where the selector decides nothing.
func (d *selector) stored(labels []string) []string { return labels[:min(len(labels), len(d.Labels))] }

// errEnough ends a scan that has all the rows that are wanted.
var errEnough = errors.New("there are enough rows")

// ReadBatches is input.ReadParallel with progress. The first time, it reports what was left out. It knows nothing of
// the selection, so join must have each document admitted.
func ReadBatches[B any](s *Source, newWorker func() func(*B, input.Document) error, join func(*B, int64) error) error {
	f := s.files
	if f.passes > 0 {
		f.Reader = f.Again()
	}
	f.passes++
	s.roster, s.selector.kept = new(Roster), 0
	err := input.ReadParallel(f.Reader, newWorker, func(batch *B, before int64) error {
		if s.Progress != nil {
			s.Advance("read "+words.Bytes(f.TextBytes), f.ShareRead())
		}
		return join(batch, before)
	})
	s.EndStage()
	if f.passes > 1 || err != nil && !errors.Is(err, errEnough) {
		return err
	}
	if err := f.EndWalk(); err != nil { // Even a scan that has ended early says all that the walk leaves out.
		return err
	}
	s.SayNotes(f.Notes)
	s.PassOver(f.Failures)
	switch {
	case s.Corpus.Parts > 0:
	case f.Files == 0 && len(f.Failures) == 0:
		return fmt.Errorf("%s: %w, and it has no files to read", s.Corpus, docfreq.ErrNotIndex)
	case f.Documents == 0:
		s.Say(job.Warning, "%s has no documents", s.Corpus)
	}
	return err
}

// PartsOf returns a document's texts, as the scanners take them.
func PartsOf(d *input.Document) (count int, part func(i int) []byte) {
	return len(d.Parts), func(i int) []byte { return d.Parts[i].Text }
}

// Refusal names the document that folding refuses, as a builder does.
func Refusal(d *input.Document, part int, err error) error {
	return inFile(d, &build.RefusedError{Name: strings.TrimSpace(d.Name + " " + d.Parts[part].Name), Err: err})
}

// inFile adds the file to a refusal that names only the document.
func inFile(d *input.Document, err error) error {
	if _, refused := errors.AsType[*build.RefusedError](err); refused && !strings.HasPrefix(d.Name, d.File) {
		return fmt.Errorf("%s: %w", d.File, err)
	}
	return err
}
