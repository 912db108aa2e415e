package inquiry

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
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/job/request"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/option"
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

// NoteAbsence is for the jobs that show where a pattern is absent, which a user takes for a finding.
func (q *Inquiry) NoteAbsence(asked source.Question, holders, documents int64) {
	if holders == 0 {
		q.zeros.add(wanted(asked)...)
	} else if holders < documents {
		q.partial.add(wanted(asked)...)
	}
}

// NoteZero is for a question that has no match.
func (q *Inquiry) NoteZero(asked source.Question) { q.zeros.add(wanted(asked)...) }

func wanted(asked source.Question) [][]byte {
	if len(asked.Any) == 0 {
		return asked.All
	}
	return asked.Any
}

// explainAbsences ends a request with what its answers do not cover.
func (q *Inquiry) explainAbsences() {
	if !q.IsHeard() {
		return
	}
	q.WarnOfOneStrand()
	if len(q.zeros.patterns)+len(q.partial.patterns) == 0 {
		return
	}
	q.GiveAccount()
	if !q.Regexp {
		q.explainZeros()
	}
}

// warnOfArguments catches a second folder that was meant as a corpus, as grep would take it.
func (q *Inquiry) warnOfArguments() {
	if q.Spelling() != option.Command || q.Corpus.IsIndex() || len(q.patterns) < 2 {
		return
	}
	for _, given := range q.patterns[:min(len(q.patterns), mostAbsences)] {
		if info, err := os.Stat(string(given.Text)); err == nil && info.IsDir() {
			q.Say(job.Warning, "%.60q is a folder, but was taken as a pattern; to search several, give each with {in}",
				given.Text)
			return
		}
	}
}

// expressionSigns are what a literal pattern hardly has.
var expressionSigns = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\\[wdsbWDS.(]|\.[*+]|\[\^?\w-\w|\][*+]|\w\|\w|^\^|\$$|\{\d+,\d*\}`)
})

// explainZeros names each likely cause of a zero, once.
func (q *Inquiry) explainZeros() {
	info, letters := q.Info(), q.Letters()
	settings := q.Settings()
	folder, nucleotides := fold.NewFolder(settings), letters.AreNucleotides(settings)
	for _, cause := range []struct {
		possible bool
		fits     func(pattern []byte) bool
		advice   option.Text
	}{
		{q.Spelling() == option.Command, q.isFileArgument,
			"it is a file's name; give several inputs with {in}, or a file of patterns with {file}"},
		{true, func(p []byte) bool { return len(folder.Append(nil, p)) == 0 }, "folding leaves nothing of it"},
		{letters.HasGaps(), func(p []byte) bool {
			return fold.HasOnly(p, fold.AminoAcids)
		}, source.GapsAdvice},
		{nucleotides, fold.LooksLikeProtein, source.ProteinAdvice},
		{info.Sequences && !nucleotides, fold.LooksLikeBases, source.BasesAdvice},
		{true, expressionSigns().Match, "it looks like a regular expression, which {regex} reads"},
		{settings&fold.Words != 0, func(p []byte) bool { return len(folder.Append(nil, p)) > 0 },
			"under {fold words}, only whole words match",
		},
		{nucleotides && !q.IUPAC, func(p []byte) bool {
			return fold.HasOnly(p, fold.BaseCodes) && !fold.HasOnly(p, fold.Bases)
		}, "it has IUPAC codes, which {iupac} reads"},
		{
			true, q.occursAs(otherNormalForm),
			"the text has it with its accents encoded in another way; read that with {fold unicode}",
		},
		{true, q.occursAs(bytes.TrimSpace), "it starts or ends with white space, and occurs without"},
		{nucleotides && !info.BothStrands, q.occursAs(otherStrand),
			"its reverse complement occurs; read the sequences with {both-strands}",
		},
		{info.Sequences, func(p []byte) bool {
			return !fold.HasOnly(p, fold.AminoAcids+"-")
		}, "a sequence is only letters; take out modifications, spaces and flanking marks"},
	} {
		if !cause.possible {
			continue
		}
		if i := slices.IndexFunc(q.zeros.patterns, cause.fits); i >= 0 {
			q.Say(job.Zero, "%s matched nothing: %s", fmt.Sprintf("%.60q", q.zeros.patterns[i]), cause.advice)
		}
	}
	if q.HasCircles() && !q.Circular {
		q.Say(job.Zero, source.CircularAdvice)
	}
	if !nucleotides || info.BothStrands {
		return
	}
	if i := slices.IndexFunc(q.partial.patterns, q.occursAs(otherStrand)); i >= 0 {
		q.Say(job.Zero, "the reverse complement of %.60q occurs too, so a document that seems to lack it may have it "+
			"on its other strand; read the sequences with {both-strands}", q.partial.patterns[i])
	}
}

func (q *Inquiry) isFileArgument(pattern []byte) bool {
	isArgument := slices.ContainsFunc(q.patterns, func(s request.Opened) bool {
		return bytes.Equal(s.Text, pattern)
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

// probe has the first patterns' other spellings looked for too, as explainZeros may ask about them.
func (q *Inquiry) probe(batch []source.Question) {
	if q.hasProbed || q.Regexp || !q.IsHeard() || q.Index() != nil {
		return
	}
	q.hasProbed = true
	var probes []docfreq.Query
	for _, asked := range batch[:min(len(batch), mostAbsences)] {
		probes = append(probes, lists.Map(q.otherSpellings(wanted(asked)[0]), q.matching)...)
	}
	q.Probe(probes)
}

func (q *Inquiry) otherSpellings(pattern []byte) [][]byte {
	all := [][]byte{otherNormalForm(pattern), bytes.TrimSpace(pattern)}
	if q.AreNucleotides() && q.Settings()&fold.BothStrands == 0 {
		all = append(all, otherStrand(pattern))
	}
	return slices.DeleteFunc(all, func(other []byte) bool {
		mayBeRefused := q.Mismatches+q.Edits > 0 &&
			(len(other) < len(pattern) || q.IgnoreCase && len(other) > len(pattern))
		return len(other) == 0 || mayBeRefused || bytes.EqualFold(other, pattern)
	})
}

// occursAs returns a test of whether a pattern occurs in another spelling.
func (q *Inquiry) occursAs(respell func([]byte) []byte) func([]byte) bool {
	return func(pattern []byte) bool {
		other := respell(pattern)
		return len(other) > 0 && !bytes.EqualFold(other, pattern) && q.Occurs(q.matching(other))
	}
}

// accentedBoundary finds a \b beside a letter outside ASCII, which Go's expressions take for no letter.
var accentedBoundary = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\\b\(?[^\x00-\x7f]|[^\x00-\x7f][)+*?]*\\b`)
})

// IsNew reports whether a warning comes up for the first time in this request.
func (q *Inquiry) IsNew(warning option.Text) bool {
	wasGiven := q.warned[warning]
	q.warned[warning] = true
	return !wasGiven
}

// warnOfExpressions says each thing once.
func (q *Inquiry) warnOfExpressions(batch []source.Question) {
	warn := func(asked source.Question, text option.Text) {
		if q.IsNew(text) {
			q.Say(job.Warning, "%.60q %s", Label(asked), text)
		}
	}
	lacksText := func(s docfreq.ShardInfo) bool { return !s.StoresText }
	for i := 0; i < len(batch) && q.Regexp && q.IsHeard(); i++ {
		if accentedBoundary().Match(Label(batch[i])) {
			warn(batch[i], `has \b beside a letter outside ASCII, which \b takes for no letter; use -w in its place`)
		}
		if !slices.ContainsFunc(q.Info().Shards, lacksText) {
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
