package match

import (
	"fmt"
	"strings"
)

// bases has what each IUPAC code stands for. T and U are one base.
var bases = map[byte]string{
	'A': "A", 'C': "C", 'G': "G", 'T': "TU", 'U': "TU", 'R': "AG", 'Y': "CTU", 'S': "CG", 'W': "ATU",
	'K': "GTU", 'M': "AC", 'B': "CGTU", 'D': "AGTU", 'H': "ACTU", 'V': "ACG", 'N': "ACGTU",
}

// compileIUPAC reads nucleotide codes. A lower-case code stands for lower-case bases.
func compileIUPAC(pattern []byte, o Options, t Text) (Matcher, error) {
	return compileChoices(pattern, func(code string) ([]string, error) { return basesOf(code, pattern, o, t) })
}

func basesOf(code string, pattern []byte, o Options, t Text) ([]string, error) {
	letters := bases[code[0]&^('a'-'A')]
	if t.Nucleotides && !t.WithU {
		letters = strings.ReplaceAll(letters, "U", "")
	}
	switch {
	case letters == "":
		return nil, fmt.Errorf("%q in the pattern %.40q is no IUPAC nucleotide code; use only ACGTU and RYSWKMBDHVN",
			code, pattern)
	case o.IgnoreCase && !t.isUpperCase():
		letters += strings.ToLower(letters)
	case code[0] >= 'a':
		letters = strings.ToLower(letters)
	}
	return strings.Split(letters, ""), nil
}

// CodeHas reports whether an IUPAC code in capitals stands for a base, in either case.
func CodeHas(code, base byte) bool { return strings.IndexByte(bases[code], base&^('a'-'A')) >= 0 }
