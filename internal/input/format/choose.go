package format

import (
	"bufio"
	"bytes"
	"errors"
	"slices"

	"github.com/docfreq/docfreq/internal/input/decode"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// Choose returns the format that the user named. Without one, each file in a folder is a document, unless the
// options ask for records. Otherwise content and name decide.
func (r *Parser) Choose(s *Source) *Format {
	switch {
	case r.Format != nil:
		return r.Format
	case s.Named || s.InSequences || r.ReadsRecords():
		return r.guess(s)
	case !r.OwnFormats:
		return Files
	}
	// Code and notes have settings in JSON, tables without text and test sequences among them. Those are documents.
	f := r.guess(s)
	mustHoldRecords := f.IsBinary || s.AmongRecords ||
		slices.Contains([]string{".jsonl", ".ndjson"}, walk.Ending(s.Path))
	switch {
	case f.IsSequence:
		return Files
	case mustHoldRecords || r.holdsRecords(s, f):
		return f
	case f == JSONL:
		return wholeJSON
	}
	return Files
}

func (r *Parser) guess(s *Source) *Format {
	start := s.Start()
	if known := find(func(f *Format) bool { return f.magic != nil && f.magic(start) }); known != nil {
		return known
	}
	start, _ = r.Decoder.Whole(start) // What is decoded before a fault is enough to tell.
	start = bytes.TrimLeft(start, whiteSpace)
	named := ByEnding(s.Path)
	guessed := find(func(f *Format) bool { return f.look != nil && f.look(start) })
	prose := slices.Contains([]string{".md", ".markdown", ".rst", ".eml"}, walk.Ending(s.Path))
	switch {
	case guessed == FASTQ, guessed != nil && guessed.IsSequence && named != nil && named.IsSequence:
		return guessed
	case r.ForPatterns != nil && named == CSV && r.isBareList(start):
		return Files
	case named != nil:
		return named
	case guessed != nil && (!guessed.IsSequence || !prose):
		return guessed
	case r.NamesFields():
		return CSV
	}
	return Files
}

// holdsRecords tries a format on the start of a source.
func (r *Parser) holdsRecords(s *Source, f *Format) bool {
	start, _ := r.Decoder.Whole(s.Start()) // What is decoded before a fault is enough to tell.
	if f == CSV {
		return r.findLayout(start).hasText
	}
	trial := r.Fresh()
	trial.SkipBad, trial.Use = false, func(Document) error { return ErrSniffed }
	sample := &Source{File: s.File, fed: &sticky{from: bytes.NewReader(start)}}
	sample.Reader = bufio.NewReaderSize(sample.fed, len(start)+1)
	if errors.Is(f.Read(&trial, sample), ErrSniffed) {
		return true
	}
	// The first record may be longer than the start.
	return len(s.Start()) == StartBytes && slices.ContainsFunc(slices.Concat(r.Fields.texts, chatTexts),
		func(field string) bool { return bytes.Contains(start, []byte(`"`+field+`":`)) })
}

// ReadDocuments reads a source that is neither compressed nor an archive.
func (r *Parser) ReadDocuments(s *Source) error {
	start, f := s.Start(), r.Choose(s)
	if err := r.checkReadable(s, start); err != nil {
		return err
	}
	wantsSequences := r.isOneDocument(s) || s.InSequences
	switch {
	case wantsSequences && !s.Named && (!f.IsSequence && (len(start) > 0 || s.InSequences) || s.IsDerived):
		r.Note(note.SideFile, s.Path)
		return nil
	case (r.NamesFields() || r.Name != "") && !f.hasFields:
		return option.Errorf("%s: it is read as %s, which has no fields for %s or %s; name its %s",
			s.Path, f.Name, r.Fields.textOption, r.Fields.nameOption, r.Fields.formatOption)
	case wantsSequences && len(start) == 0:
		f = FASTA
	case wantsSequences && !f.IsSequence:
		return s.Failure(option.Errorf("it does not look like FASTA, FASTQ, GenBank or EMBL, which {per-file} and " +
			"{file-list} need; leave it out, or name its {format}"))
	case r.OwnFormats && r.Format == nil && f.Name == Files.Name && ByEnding(s.Path) != nil:
		r.Note(note.AsOneDocument, s.Path)
	}
	if r.Sniffing && !f.IsSequence && len(start) > 0 {
		return ErrSniffed
	}
	r.Files++
	if r.ForPatterns != nil {
		f = r.ForPatterns(s, f)
	}
	if err := r.decodeText(s, f, start); err != nil {
		return err
	}
	r.labels = r.labels[:0]
	return f.Read(r, s)
}

// isOneDocument reports whether all sequences of a source belong to one document.
func (r *Parser) isOneDocument(s *Source) bool { return r.PerFile || s.Sample != "" }

// decodeText makes a source give UTF-8 with the usual line ends, if its format is one of text.
func (r *Parser) decodeText(s *Source, f *Format, start []byte) error {
	if name := r.Decoder.UnmarkedUTF16(start); name != "" && f == Files {
		r.Note(note.UnmarkedUTF16, s.Path)
	} else if name != "" && f != NUL && !f.IsBinary {
		return s.Failure(decode.ErrUnmarked(name))
	}
	endsWithCR := EndsLinesWithCR(start) && !r.Decoder.None
	if !f.IsBinary {
		s.Reader = r.Decoder.Stream(s.Reader)
	}
	// A table's reader sees to line ends itself, outside of quotes.
	if endsWithCR && (f.IsSequence || f == JSONL || f.Name == "") {
		s.Reader = bufio.NewReaderSize(returnsAsNewlines{s.Reader}, bufferBytes)
	}
	return nil
}

// EndsLinesWithCR reports whether a text with some start comes from the old Mac OS.
func EndsLinesWithCR(start []byte) bool {
	return bytes.IndexByte(start, '\n') < 0 && bytes.IndexByte(start, '\r') >= 0
}
