package fold

import (
	"bytes"
	"fmt"
)

// complements has the IUPAC codes, X for a masked base, and the two signs for a gap.
var complements = func() (table [256]byte) {
	const from, to = "ACGTURYKMSWBVDHNX-.", "TGCAAYRMKSWVBHDNX-."
	for i := range len(from) {
		table[from[i]] = to[i]
	}
	return table
}()

// AppendReverseComplement appends the other strand of an upper-case sequence. That of RNA,
// which has U and no T, is RNA too.
func AppendReverseComplement(out, sequence []byte) ([]byte, error) {
	rna := bytes.IndexByte(sequence, 'U') >= 0 && bytes.IndexByte(sequence, 'T') < 0
	start := len(out)
	out = append(out, sequence...)
	for i, base := range sequence {
		other := complements[base]
		if other == 0 {
			return out[:start], fmt.Errorf("%q at position %d is no IUPAC nucleotide code, so this is not DNA or "+
				"RNA; a protein has no second strand, so index it without both strands", sequence[i:i+1], i+1)
		}
		if rna && other == 'T' {
			other = 'U'
		}
		out[len(out)-1-i] = other
	}
	return out, nil
}

// CompareStrands compares a sequence's reverse complement with it, without making that.
func CompareStrands(sequence []byte) int {
	for i, base := range sequence {
		other := complements[sequence[len(sequence)-1-i]]
		// T and U are neighbours, so which it is matters only beside a U.
		if other != base && (other != 'T' || base != 'U' || bytes.IndexByte(sequence, 'T') >= 0) {
			return int(other) - int(base)
		}
	}
	return 0
}

// Strands returns how many strands of each part are indexed.
func (s Settings) Strands() int {
	if s&BothStrands != 0 {
		return 2
	}
	return 1
}
