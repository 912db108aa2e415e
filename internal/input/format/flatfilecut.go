package format

import (
	"bytes"
	"fmt"
	"hash/crc64"
	"math"
	"regexp"
	"slices"
	"strconv"
	"sync"
)

// statedLength finds the length in the first line of a record, with the spaces before it and its unit.
var statedLength = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i) +\d+( (bp|aa)\b)`) })

// cutGenBank writes a record of GenBank, EMBL or UniProt with new letters, and corrects what its header says of them.
// Features stay as they are.
func cutGenBank(_ *Parser, source, text []byte, cuts []Span) (out []byte, _ error) {
	first, _, _ := bytes.Cut(source, []byte("\n"))
	kept, end := Without(text, cuts), lineEnd(source[:min(len(source), len(first)+1)])
	// GenBank numbers each line at its start, EMBL at its end, and UniProt not at all.
	layout := "%9[1]d %[3]s%[4]s"
	for line := range bytes.Lines(source) {
		isLast := bytes.HasPrefix(line, []byte("ORIGIN")) || bytes.HasPrefix(line, []byte("SQ"))
		switch {
		case len(out) == 0:
			line = withLength(line, len(kept))
		case bytes.HasPrefix(line, []byte("BASE COUNT")):
			n := countBases(kept)
			line = fmt.Appendf(nil, "BASE COUNT  %7d a%7d c%7d g%7d t", n[0], n[1], n[2], n[3])
			if n[4] > 0 {
				line = fmt.Appendf(line, "%7d others", n[4])
			}
			line = append(line, end...)
		case bytes.HasPrefix(line, []byte("SQ")) && bytes.Contains(line, []byte(" AA;")):
			layout = "     %[3]s%[4]s"
			line = fmt.Appendf(nil, "SQ   SEQUENCE   %d AA;  %d MW;  %016X CRC64;%s", len(kept), daltons(kept),
				proteinChecksum(kept), end)
		case bytes.HasPrefix(line, []byte("SQ")):
			layout = "     %-65[3]s%10[2]d%[4]s"
			n := countBases(kept)
			line = fmt.Appendf(nil, "SQ   Sequence %d BP; %d A; %d C; %d G; %d T; %d other;%s", len(kept), n[0], n[1],
				n[2],
				n[3], n[4], end)
		}
		out = append(out, line...)
		if isLast {
			break
		}
	}
	before := 0
	for line := range slices.Chunk(kept, 60) {
		blocks := bytes.Join(slices.Collect(slices.Chunk(line, 10)), []byte(" "))
		out = fmt.Appendf(out, layout, before+1, before+len(line), blocks, end)
		before += len(line)
	}
	return append(append(out, "//"...), end...), nil
}

// withLength keeps the columns of a first line, except in EMBL, which has none.
func withLength(line []byte, length int) []byte {
	at := statedLength().FindSubmatchIndex(line)
	if at == nil {
		return line
	}
	number := fmt.Sprintf("%*d", at[2]-at[0], length)
	if line[at[0]+1] != ' ' {
		number = " " + strconv.Itoa(length)
	}
	return slices.Concat(line[:at[0]], []byte(number), line[at[2]:])
}

// countBases returns how many are A, C, G and T, and how many are anything else.
func countBases(letters []byte) (counts [5]int) {
	for _, b := range letters {
		if i := bytes.IndexByte([]byte("acgt"), b|' '); i >= 0 {
			counts[i]++
		} else {
			counts[4]++
		}
	}
	return counts
}

// residueMasses are the average masses in a chain, in daltons. Those of B, J, X and Z are means.
var residueMasses = map[byte]float64{
	'A': 71.0788, 'R': 156.1875, 'N': 114.1038, 'D': 115.0886, 'C': 103.1388, 'E': 129.1155, 'Q': 128.1307,
	'G': 57.0519, 'H': 137.1411, 'I': 113.1594, 'L': 113.1594, 'K': 128.1741, 'M': 131.1926, 'F': 147.1766,
	'P': 97.1167, 'S': 87.0782, 'T': 101.1051, 'W': 186.2132, 'Y': 163.1760, 'V': 99.1326, 'U': 150.0388,
	'O': 237.3018, 'B': 114.6532, 'Z': 128.7473, 'J': 113.1594, 'X': 111.3306,
}

func daltons(protein []byte) int {
	const water = 18.01524
	mass := water
	for _, b := range bytes.ToUpper(protein) {
		mass += residueMasses[b]
	}
	return int(math.Round(mass))
}

// proteinChecksum is that of ISO 3309 without the two inversions, which package crc64 always makes.
func proteinChecksum(protein []byte) uint64 {
	return ^crc64.Update(math.MaxUint64, crc64.MakeTable(crc64.ISO), bytes.ToUpper(protein))
}
