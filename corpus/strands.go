package corpus

import (
	"bytes"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/facts"
	"github.com/docfreq/docfreq/internal/index/fold"
)

// The letters that a sequence may have.
const bases, baseCodes, aminoAcids = "ACGTU", "ACGTURYKMSWBDHVN", "ABCDEFGHIJKLMNOPQRSTUVWXYZ*"

func hasOnly(pattern []byte, allowed string) bool {
	return len(bytes.Trim(bytes.ToUpper(pattern), allowed)) == 0
}

func looksLikeProtein(pattern []byte) bool {
	return hasOnly(pattern, aminoAcids) && !hasOnly(pattern, baseCodes+"X")
}

func looksLikeBases(pattern []byte) bool {
	const longestPeptide = 11 // of A, C, G and T alone that one would look for
	return len(pattern) > longestPeptide && hasOnly(pattern, bases+"N")
}

const (
	gapsAdvice    = "the sequences have gaps, which --fold gaps drops when they are read"
	proteinAdvice = "it looks like a protein, and the sequences are bases, which docfreq does not translate"
	basesAdvice   = "it looks like bases, and the sequences are proteins, which docfreq does not translate"
)

// lettersOf counts those of the index, or else those at the start of the files.
func (j *job) lettersOf(f *files) *fold.Letters {
	if f == nil {
		return facts.Letters(j.index)
	}
	return &f.sample
}

// warnOfOneStrand is for every job that compares nucleotides as they are written. Half of all reads and contigs come
// from the other strand.
func (j *job) warnOfOneStrand(info docfreq.Info, letters *fold.Letters) {
	if j.isTask || info.BothStrands || !letters.AreNucleotides(facts.SettingsOf(info)) {
		return
	}
	mend := "add --both-strands"
	if j.index != nil {
		mend = "build the index with --both-strands"
	}
	j.notify(LeftOut, "looked at one strand only, so a reverse complement seems absent; %s", mend)
}

// warnOfItems is for the jobs that look for whole items in sequences. It says each reason once why one cannot be found.
func (j *job) warnOfItems(info docfreq.Info, letters *fold.Letters, items []docfreq.Item) {
	if !info.Sequences {
		return
	}
	if letters.HasGaps() {
		j.notify(Zero, gapsAdvice)
	}
	isForeign, advice := looksLikeBases, basesAdvice
	if letters.AreNucleotides(facts.SettingsOf(info)) {
		isForeign, advice = looksLikeProtein, proteinAdvice
	}
	for _, item := range items {
		if len(item.Parts) > 0 && isForeign(item.Parts[0]) {
			j.notify(Zero, "%.60q: %s", item.Name, advice)
			return
		}
	}
}
