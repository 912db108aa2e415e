package format

import "testing"

func TestACutFlatFileStatesItsNewLetters(t *testing.T) {
	// UniProt gives this weight and this checksum for its entry P60137.
	const protein = "MTQSNPNEQNVELNRTSLYWGLLLIFVLAVLFSNYFFN"
	for _, c := range []struct{ source, text, want string }{
		{
			"ID   A_B   Reviewed;   40 AA.\nSQ   SEQUENCE   40 AA;  1 MW;  0 CRC64;\n     old\n//\n", "GG" + protein,
			"ID   A_B   Reviewed;   38 AA.\nSQ   SEQUENCE   38 AA;  4497 MW;  55537AEC50D25E8D CRC64;\n" +
				"     MTQSNPNEQN VELNRTSLYW GLLLIFVLAV LFSNYFFN\n//\n",
		},
		{
			"ID   X1; SV 10 ; linear; 10 BP.\r\nSQ   Sequence 10 BP; 9 A;\r\n//\r\n", "ggaaacctgn",
			"ID   X1; SV 10 ; linear; 8 BP.\r\nSQ   Sequence 8 BP; 3 A; 2 C; 1 G; 1 T; 1 other;\r\n" +
				"     aaacctgn                                                                  8\r\n//\r\n",
		},
		{
			"LOCUS       X1   10 bp    DNA\nBASE COUNT  9 a\nORIGIN\n//\n", "ggaaacctgt",
			"LOCUS       X1    8 bp    DNA\nBASE COUNT        3 a      2 c      1 g      2 t\nORIGIN\n" +
				"        1 aaacctgt\n//\n",
		},
	} {
		if got, _ := cutGenBank(nil, []byte(c.source), []byte(c.text), []Span{{0, 2}}); string(got) != c.want {
			t.Errorf("got\n%s, not\n%s", got, c.want)
		}
	}
}
