package fold

import "bytes"

// Letters counts each byte of some upper-case sequences.
type Letters [256]int

// Add counts the bytes of a text.
func (l *Letters) Add(text []byte) {
	const long = 1 << 12
	if len(text) >= long { // With more tables, a letter is counted while the same one before it still is.
		var more [3]Letters
		for ; len(text) >= 4; text = text[4:] {
			l[text[0]]++
			more[0][text[1]]++
			more[1][text[2]]++
			more[2][text[3]]++
		}
		for b := range l {
			l[b] += more[0][b] + more[1][b] + more[2][b]
		}
	}
	for _, b := range text {
		l[b]++
	}
}

func (l *Letters) sum(letters string) (total int) {
	for _, b := range []byte(letters) {
		total += l[b]
	}
	return total
}

// HasGaps reports whether the sequences are aligned.
func (l *Letters) HasGaps() bool { return l.sum(gaps) > 0 }

// AreNucleotides tells DNA and RNA, in which T and U are one base, from proteins, in which U is
// selenocysteine. A third of a protein is letters that are no IUPAC nucleotide code.
func (l *Letters) AreNucleotides(s Settings) bool {
	if s&BothStrands != 0 || s&Sequences == 0 || s&IL != 0 {
		return s&BothStrands != 0
	}
	bases, codes, others := l.sum("ACGTUN"), l.sum("RYKMSWBDHV"), l.sum("EFIJLOPQZ")
	return bases > 0 && bases >= 2*codes && bases >= 50*others
}

// Respell replaces one letter by another, in place.
func Respell(text []byte, from, to byte) {
	for i, b := range text {
		if b == from {
			text[i] = to
		}
	}
}

// The letters that a pattern for sequences may have.
const (
	Bases      = "ACGTU"
	BaseCodes  = "ACGTURYKMSWBDHVN"
	AminoAcids = "ABCDEFGHIJKLMNOPQRSTUVWXYZ*"
)

// HasOnly reports whether a pattern has only some upper-case letters, in any case.
func HasOnly(pattern []byte, allowed string) bool {
	return len(bytes.Trim(bytes.ToUpper(pattern), allowed)) == 0
}

// LooksLikeProtein reports whether a pattern can be a protein, and cannot be bases.
func LooksLikeProtein(pattern []byte) bool {
	return HasOnly(pattern, AminoAcids) && !HasOnly(pattern, BaseCodes+"X")
}

// LooksLikeBases reports whether a pattern is unlikely to be anything else.
func LooksLikeBases(pattern []byte) bool {
	const longestPeptide = 11 // of A, C, G and T alone that one would look for
	return len(pattern) > longestPeptide && HasOnly(pattern, Bases+"N")
}
