package cli

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/text/unicode/norm"

	"github.com/docfreq/docfreq/internal/index/fold"
)

// mostZeros is how many patterns without a match are looked into, so that a batch is no slower.
const mostZeros = 64

// zeros keeps the first patterns that matched nothing. It is safe for concurrent use.
type zeros struct {
	full     atomic.Bool
	mu       sync.Mutex
	patterns [][]byte
}

func (z *zeros) add(patterns ...[]byte) {
	if z.full.Load() {
		return
	}
	z.mu.Lock()
	defer z.mu.Unlock()
	for _, pattern := range patterns[:min(len(patterns), mostZeros-len(z.patterns))] {
		z.patterns = append(z.patterns, bytes.Clone(pattern))
	}
	z.full.Store(len(z.patterns) == mostZeros)
}

// explainZeros names each likely cause of a zero, once.
func (run *queryRun) explainZeros() {
	if len(run.zeros.patterns) == 0 || run.regex {
		return
	}
	settings, letters := settingsOf(run.info), run.corpus.letters()
	if run.info.Sequences {
		settings |= fold.Sequences
	}
	folder, nucleotides := fold.NewFolder(settings), letters.AreNucleotides(settings)
	only := func(pattern []byte, allowed string) bool {
		return len(bytes.Trim(bytes.ToUpper(pattern), allowed)) == 0
	}
	const bases, codes, aminoAcids = "ACGTU", "ACGTURYKMSWBDHVN", "ABCDEFGHIJKLMNOPQRSTUVWXYZ*"
	for _, cause := range []struct {
		possible bool
		fits     func(pattern []byte) bool
		advice   string
	}{
		{true, run.isFileArgument, "it is a file's name; give one folder as the corpus, or a file of patterns with -f"},
		{true, func(p []byte) bool { return len(folder.Append(nil, p)) == 0 }, "folding leaves nothing of it"},
		{letters.HasGaps(), func(p []byte) bool {
			return only(p, aminoAcids)
		}, "the sequences have gaps, which --fold gaps drops when they are read"},
		{nucleotides && !run.iupac && run.mismatches == 0, func(p []byte) bool {
			return only(p, codes) && !only(p, bases)
		}, "it has IUPAC codes, which --iupac reads"},
		{
			true, run.occursAs(otherNormalForm),
			"the text has it with its accents encoded in another way; read that with --fold unicode",
		},
		{true, run.occursAs(bytes.TrimSpace), "it starts or ends with white space, and occurs without"},
		{nucleotides && !run.info.BothStrands, run.occursAs(otherStrand),
			"its reverse complement occurs; read the sequences with --both-strands",
		},
		{run.info.Sequences, func(p []byte) bool {
			return !only(p, aminoAcids+"-")
		}, "a sequence is only letters; take out modifications, spaces and flanking marks"},
	} {
		if !cause.possible {
			continue
		}
		if i := slices.IndexFunc(run.zeros.patterns, cause.fits); i >= 0 {
			run.say("%s matched nothing: %s", fmt.Sprintf("%.60q", run.zeros.patterns[i]), cause.advice)
		}
	}
}

func (run *queryRun) isFileArgument(pattern []byte) bool {
	isArgument := slices.ContainsFunc(run.sources, func(s patternSource) bool {
		return !s.isFile && s.text == string(pattern)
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
func otherSpellings(pattern []byte, otherStrandToo bool) [][]byte {
	all := [][]byte{otherNormalForm(pattern), bytes.TrimSpace(pattern)}
	if otherStrandToo {
		all = append(all, otherStrand(pattern))
	}
	return slices.DeleteFunc(all, func(other []byte) bool { return len(other) == 0 || bytes.EqualFold(other, pattern) })
}

// occursAs returns a test of whether a pattern occurs in another spelling.
func (run *queryRun) occursAs(respell func([]byte) []byte) func([]byte) bool {
	return func(pattern []byte) bool {
		other := respell(pattern)
		return len(other) > 0 && !bytes.EqualFold(other, pattern) && run.corpus.occurs(other)
	}
}
