package source

import (
	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// The reasons why a pattern may miss in sequences.
const (
	GapsAdvice    option.Text = "the sequences have gaps, which {fold gaps} drops when they are read"
	ProteinAdvice option.Text = "it looks like a protein, and the sequences are bases, " +
		"which docfreq does not translate"
	BasesAdvice    option.Text = "it looks like bases, and the sequences are proteins, which docfreq does not translate"
	CircularAdvice option.Text = "some records say that they are circular, so what seems absent may lie across an " +
		"origin; {circular} finds that"
)

// Letters counts those of an index of sequences, or those at the start of such files.
func (s *Source) Letters() *fold.Letters {
	x := s.indexed
	if x == nil {
		return &s.files.sample
	}
	if x.letters == nil {
		x.letters = x.countLetters()
	}
	return x.letters
}

// countLetters serves hints, so what fails counts nothing.
func (x *indexed) countLetters() *fold.Letters {
	letters, inner := new(fold.Letters), index.Behind(x.index)
	if inner.Fold&fold.Sequences == 0 || inner.Enter() != nil {
		return letters
	}
	defer inner.Leave()
	if ofFirstShard, err := inner.Letters(); err == nil {
		*letters = *ofFirstShard
	}
	for _, gap := range []byte("-.") { // One aligned document in any shard is worth a word.
		count, _ := x.index.Count([]byte{gap})
		letters[gap] = int(count.Occurrences)
	}
	return letters
}

// AreNucleotides reports whether the documents are DNA or RNA.
func (s *Source) AreNucleotides() bool { return s.Letters().AreNucleotides(s.Settings()) }

// HasCircles reports whether some records that have been read say that they are circular.
func (s *Source) HasCircles() bool {
	if s.files != nil {
		return s.files.Circles > 0
	}
	return s.Corpus.recipe().hasCircles()
}

// WarnOfOneStrand is for every job that compares nucleotides as they are written. Half of all reads and contigs come
// from the other strand.
func (s *Source) WarnOfOneStrand() {
	if !s.IsHeard() || s.Settings()&fold.BothStrands != 0 || !s.AreNucleotides() {
		return
	}
	mend := option.Text("add {both-strands}")
	if s.Corpus.IsIndex() {
		mend = "build the index with {both-strands}"
	}
	s.Say(job.LeftOut, "looked at one strand only, so a reverse complement seems absent; %s", mend)
}

// WarnOfItems is for the jobs that look for whole items in sequences. It says each reason once why one cannot be found.
func (s *Source) WarnOfItems(items []docfreq.Item) {
	if !s.IsHeard() || s.Settings()&fold.Sequences == 0 {
		return
	}
	if s.Letters().HasGaps() {
		s.Say(job.Zero, GapsAdvice)
	}
	isForeign, advice := fold.LooksLikeBases, BasesAdvice
	if s.AreNucleotides() {
		isForeign, advice = fold.LooksLikeProtein, ProteinAdvice
	}
	for _, item := range items {
		if len(item.Parts) > 0 && isForeign(item.Parts[0]) {
			s.Say(job.Zero, "%.60q: %s", item.Name, advice)
			return
		}
	}
}
