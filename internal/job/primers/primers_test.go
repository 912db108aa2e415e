package primers

import (
	"fmt"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/job"
)

// read takes a file in which <F>, <R>, <G> and <P> stand for sequences.
func read(t testing.TB, text string) (pairs, said string, _ error) {
	letters := []string{"<F>", "ACGTTGCAGG", "<R>", "GATCCGGTTA", "<G>", "TTGACCAGYA", "<P>", "CCATTGACGA"}
	options := job.Options{Stdin: strings.NewReader(strings.NewReplacer(letters...).Replace(text))}
	options.Notify = func(_ job.Kind, text string) { said += text }
	j := job.New(t.Context(), options)
	j.HoldNothingBack()
	families, err := Read(j, nil, []string{"-"})
	pairs = fmt.Sprint(families)
	for i := 0; i < len(letters); i += 2 {
		pairs = strings.ReplaceAll(pairs, letters[i+1], letters[i][1:2])
	}
	return pairs, said, err
}

var layouts = []struct{ text, pairs, said string }{
	{"name,forward,reverse,Probe (5'-3')\na,<F>,<R>,<P>\nb,<G>,<R>,NA\n", "[[{a F R P}] [{b G R }]]", ""},
	{"# ours, as of May, with commas, so\n#name,rev,fwd\n# more, and, more, commas\n#1,<R>,<F>\n", "[[{#1 F R }]]", ""},
	{"name reverse forward\na  <R> <F>\n", "[[{a F R }]]", ""},
	{"gyrA\t<F>\t<R>\r\nfor\t<G>\t<R>\r\n", "[[{gyrA F R }] [{for G R }]]", ""},
	{"# primersearch\nD1S243  <F>\t<R>\n#old <G> <R>\nb <G> <R> # new\n", "[[{D1S243 F R }] [{b G R }]]", ""},
	{"a b,<F>,\"5'-GAT CCG GTT A-3'\"\n", "[[{a b F R }]]", ""},
	{"<F>\t<R>\tdnaA\n", "[[{dnaA F R }]]", ""},
	{"a <F> <R> 900 100\n", "[[{a F R }]]", "did not use 2 columns"},
	{"a;<F>;<R>;<P>\n", "[[{a F R P}]]", ""},
	{">a_F first\nACGTT\nGCAGG\n>a_R\n<R>\n>a_P\n<P>\n>b_F\n<G>\n", "[[{a F R P}]]", `:8: the primer "b_F" has no`},
	{
		"name\tpool\tseq\tlength\nv_1_LEFT\tv_1\t<F>\t10\nv_1_RIGHT\tv_1\t<R>\t10\nv_1_LEFT_alt0\tv_1\t<G>\t10\n",
		"[[{v_1 F R } {v_1 G R }]]", "",
	},
	{"MN9.3\t4\t14\tv_4_1_RIGHT_1\t1\t-\t<R>\t\t\nMN9.3\t1\t11\tv_4_1_LEFT_0\t1\t+\t<F>\n", "[[{v_4_1 F R }]]", ""},
}

func TestLayouts(t *testing.T) {
	for _, c := range layouts {
		pairs, said, err := read(t, c.text)
		if err != nil || pairs != c.pairs || !strings.Contains(said, c.said) || c.said == "" && said != "" {
			t.Errorf("%q gives %s and says %q (%v)", c.text, pairs, said, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"MN9.3\t30\t54\tv_1_LEFT\t1\t+\n":        ":1: this BED has places but no sequences",
		"a\t<F>\n":                               `:1: the primer "a" has no partner`,
		"a <F> <R>\nb <F> <R>X\n":                ":2: 'X' in the primer",
		"a <F> <R> FAM-<P>\n":                    ":1: 'F' in the primer",
		"<F> <R> <P>\n":                          ":1: cannot tell",
		"a <F> <R>\nsome words\n":                ":2: cannot tell",
		"name,fwd,rev,probe\na,<F>,<R>,FAM<P>\n": ":2: 'F' in the probe",
		"name,forward,reverse\n":                 "no rows",
		">a_F\n>a_R\n<R>\n":                      ":1: a primer is empty",
		"":                                       "no rows",
	} {
		if _, _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, not %q", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range layouts {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if pairs, _, err := read(t, text); err == nil && !strings.HasPrefix(pairs, "[[{") {
			t.Errorf("%q gives neither a pair nor an error", text)
		}
	})
}
