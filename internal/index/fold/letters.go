package fold

// Letters counts each byte of some upper-case sequences.
type Letters [256]int

// Add counts the bytes of a text.
func (l *Letters) Add(text []byte) {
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
