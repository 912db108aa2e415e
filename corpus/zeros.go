package corpus

import (
	"bytes"
	"fmt"
	"os"
	"regexp"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/text/unicode/norm"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/facts"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/query"
)

// mostAbsences is how many patterns without a match are looked into, so that a batch is no slower.
const mostAbsences = 64

// absences keeps the first patterns that some documents lack. It is safe for concurrent use.
type absences struct {
	isFull   atomic.Bool
	mu       sync.Mutex
	patterns [][]byte
}

func (z *absences) add(patterns ...[]byte) {
	if z.isFull.Load() {
		return
	}
	z.mu.Lock()
	defer z.mu.Unlock()
	for _, pattern := range patterns[:min(len(patterns), mostAbsences-len(z.patterns))] {
		z.patterns = append(z.patterns, bytes.Clone(pattern))
	}
	z.isFull.Store(len(z.patterns) == mostAbsences)
}

// noteAbsence is for the jobs that show where a pattern is absent, which a user takes for a finding.
func (q *inquiry) noteAbsence(asked question, holders, documents int64) {
	if holders == 0 {
		q.zeros.add(asked.Any...)
	} else if holders < documents {
		q.partial.add(asked.Any...)
	}
}

const circularAdvice = "some records say that they are circular, so what seems absent may lie across an origin; " +
	"--circular finds that"

// explainAbsences ends a request with what its answers do not cover.
func (q *inquiry) explainAbsences() {
	if q.options.Notify == nil {
		return
	}
	q.warnOfOneStrand(q.Info(), q.letters())
	if len(q.zeros.patterns)+len(q.partial.patterns) == 0 {
		return
	}
	q.giveAccount()
	if !q.Regexp {
		q.explainZeros()
	}
}

// warnOfArguments catches a second folder that was meant as a corpus, as grep would take it.
func (q *inquiry) warnOfArguments() {
	if q.files == nil || len(q.sources) < 2 {
		return
	}
	for _, source := range q.sources[:min(len(q.sources), mostAbsences)] {
		if info, err := os.Stat(string(source.text)); err == nil && info.IsDir() {
			q.notify(Warning, "%.60q is a folder, but was taken as a pattern; give the folder above all that you "+
				"want searched", source.text)
			return
		}
	}
}

// expressionSigns are what a literal pattern hardly has.
var expressionSigns = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\\[wdsbWDS.(]|\.[*+]|\[\^?\w-\w|\][*+]|\w\|\w|^\^|\$$|\{\d+,\d*\}`)
})

// explainZeros names each likely cause of a zero, once.
func (q *inquiry) explainZeros() {
	info, letters := q.Info(), q.letters()
	settings := facts.SettingsOf(info)
	folder, nucleotides := fold.NewFolder(settings), letters.AreNucleotides(settings)
	for _, cause := range []struct {
		possible bool
		fits     func(pattern []byte) bool
		advice   string
	}{
		{true, q.isFileArgument, "it is a file's name; give one folder as the corpus, or a file of patterns with -f"},
		{true, func(p []byte) bool { return len(folder.Append(nil, p)) == 0 }, "folding leaves nothing of it"},
		{letters.HasGaps(), func(p []byte) bool {
			return hasOnly(p, aminoAcids)
		}, gapsAdvice},
		{nucleotides, looksLikeProtein, proteinAdvice},
		{info.Sequences && !nucleotides, looksLikeBases, basesAdvice},
		{true, expressionSigns().Match, "it looks like a regular expression, which --regex reads"},
		{settings&fold.Words != 0, func(p []byte) bool { return len(folder.Append(nil, p)) > 0 },
			"under --fold words, only whole words match",
		},
		{nucleotides && !q.IUPAC, func(p []byte) bool {
			return hasOnly(p, baseCodes) && !hasOnly(p, bases)
		}, "it has IUPAC codes, which --iupac reads"},
		{
			true, q.occursAs(otherNormalForm),
			"the text has it with its accents encoded in another way; read that with --fold unicode",
		},
		{true, q.occursAs(bytes.TrimSpace), "it starts or ends with white space, and occurs without"},
		{nucleotides && !info.BothStrands, q.occursAs(otherStrand),
			"its reverse complement occurs; read the sequences with --both-strands",
		},
		{info.Sequences, func(p []byte) bool {
			return !hasOnly(p, aminoAcids+"-")
		}, "a sequence is only letters; take out modifications, spaces and flanking marks"},
	} {
		if !cause.possible {
			continue
		}
		if i := slices.IndexFunc(q.zeros.patterns, cause.fits); i >= 0 {
			q.notify(Zero, "%s matched nothing: %s", fmt.Sprintf("%.60q", q.zeros.patterns[i]), cause.advice)
		}
	}
	hasCircles := q.files != nil && q.files.Circles > 0 || parseRecipe(info.Source).hasCircles()
	if hasCircles && !q.Circular {
		q.notify(Zero, circularAdvice)
	}
	if !nucleotides || info.BothStrands {
		return
	}
	if i := slices.IndexFunc(q.partial.patterns, q.occursAs(otherStrand)); i >= 0 {
		q.notify(Zero, "the reverse complement of %.60q occurs too, so a document that seems to lack it may have it "+
			"on its other strand; read the sequences with --both-strands", q.partial.patterns[i])
	}
}

func (q *inquiry) isFileArgument(pattern []byte) bool {
	isArgument := slices.ContainsFunc(q.sources, func(s patternSource) bool {
		return bytes.Equal(s.text, pattern)
	})
	if !isArgument {
		return false
	}
	_, err := os.Stat(string(pattern))
	return err == nil
}

func otherStrand(pattern []byte) []byte {
	other, _ := fold.AppendReverseComplement(nil, bytes.ToUpper(pattern)) // It is empty for what is no DNA.
	return other
}

func otherNormalForm(pattern []byte) []byte {
	if norm.NFC.IsNormal(pattern) {
		return norm.NFD.Bytes(pattern)
	}
	return norm.NFC.Bytes(pattern)
}

// otherSpellings returns what explainZeros may ask about for a pattern.
func otherSpellings(q question, otherStrandToo bool) [][]byte {
	if len(q.Any) == 0 {
		return nil
	}
	pattern := q.Any[0]
	all := [][]byte{otherNormalForm(pattern), bytes.TrimSpace(pattern)}
	if otherStrandToo {
		all = append(all, otherStrand(pattern))
	}
	return slices.DeleteFunc(all, func(other []byte) bool {
		mayBeRefused := q.Mismatches+q.Edits > 0 &&
			(len(other) < len(pattern) || q.IgnoreCase && len(other) > len(pattern))
		return len(other) == 0 || mayBeRefused || bytes.EqualFold(other, pattern)
	})
}

// occursAs returns a test of whether a pattern occurs in another spelling.
func (q *inquiry) occursAs(respell func([]byte) []byte) func([]byte) bool {
	return func(pattern []byte) bool {
		other := respell(pattern)
		return len(other) > 0 && !bytes.EqualFold(other, pattern) && q.occurs(other)
	}
}

// accentedBoundary finds a \b beside a letter outside ASCII, which Go's expressions take for no letter.
var accentedBoundary = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\\b\(?[^\x00-\x7f]|[^\x00-\x7f][)+*?]*\\b`)
})

// isNew reports whether a warning comes up for the first time in this request.
func (q *inquiry) isNew(warning string) bool {
	wasGiven := q.warned[warning]
	q.warned[warning] = true
	return !wasGiven
}

// warnOfExpressions says each thing once.
func (q *inquiry) warnOfExpressions(batch []question) {
	warn := func(asked question, text string) {
		if q.isNew(text) {
			q.notify(Warning, "%.60q %s", asked.label(), text)
		}
	}
	lacksText := func(s docfreq.ShardInfo) bool { return !s.StoresText }
	for i := 0; i < len(batch) && q.Regexp && q.options.Notify != nil; i++ {
		if accentedBoundary().Match(batch[i].label()) {
			warn(batch[i], `has \b beside a letter outside ASCII, which \b takes for no letter; use -w in its place`)
		}
		if q.files != nil || !slices.ContainsFunc(q.Info().Shards, lacksText) {
			continue
		}
		request := query.Request{Any: batch[i].Any, All: batch[i].All, Not: batch[i].Not}
		request.Regexp = true
		if compiled, err := query.NewCompiler(0, false).Compile(request); err == nil && compiled.MustReadAll() {
			warn(batch[i], "needs no literal of two bytes or more, so the index must read all its text; "+
				"after docfreq compact, or on the files themselves, that is much faster")
		}
	}
}
