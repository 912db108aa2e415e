package scenarios

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"testing"
	"time"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// grep is an oracle that cannot share a mistake of ours. It says only which lines match.
func TestWholeWordsAgreeWithGrep(t *testing.T) {
	version, _ := exec.CommandContext(t.Context(), "grep", "--version").Output()
	fixture.Need(t, bytes.Contains(version, []byte("GNU grep")), "GNU grep")
	rng := rand.New(rand.NewPCG(19, 0))
	var lines [][]byte
	for range 200 {
		lines = append(lines, joinRandom(rng, []string{"a", "b", "ab", " ", "_", "-", "1", "é"}, 1+rng.IntN(7)))
	}
	index := plain(lines).build(t, docfreq.Options{})
	for range 60 {
		pieces := []string{"a", "b", "(a|ab)", "(ab|a)", "b+", "[ab]", "a?b", "é", "-", "(b| |b a)", "."}
		q := docfreq.Query{Any: [][]byte{joinRandom(rng, pieces, 1+rng.IntN(3))}, Regexp: true, WholeWords: true}
		grep := exec.CommandContext(t.Context(), "grep", "-Ewn", "-e", string(q.Any[0]))
		grep.Env, grep.Stdin = []string{"LC_ALL=C.UTF-8"}, bytes.NewReader(bytes.Join(lines, []byte("\n")))
		want, _ := grep.Output() // It fails if nothing matches.
		var got []byte
		for _, d := range collect(t, index.List(t.Context(), q)) {
			got = fmt.Appendf(got, "%d:%s\n", d.Number+1, lines[d.Number])
		}
		if !bytes.Equal(got, want) {
			t.Fatalf("%s finds\n%s\nand grep\n%s", q.Any[0], got, want)
		}
	}
}

func TestExpressionsOnLongLinesAndBeforeCRLF(t *testing.T) {
	rng := rand.New(rand.NewPCG(20, 0))
	pieces := []string{"a", "b", "ab", " ", "é", "\r\n", "\n"}
	c := plain([][]byte{joinRandom(rng, pieces, 900), joinRandom(rng, pieces[:5], 2000), []byte("b\r")})
	var queries []docfreq.Query
	for _, pattern := range []string{"b$", "^a+$", `b\r$`, `\bab`, "a|ab", `\Ab|a\z`, "(a$|b )", `[^a]b`} {
		for _, words := range []bool{false, true} {
			queries = append(queries, docfreq.Query{Any: [][]byte{[]byte(pattern)}, Regexp: true, WholeWords: words})
		}
	}
	c.checkBothWays(t, docfreq.Options{}, queries)
}

// Without a look at its context, each of these takes minutes.
func TestSlowQueriesEndWithTheirContext(t *testing.T) {
	index := plain([][]byte{bytes.Repeat([]byte("a "), 200_000)}).build(t, docfreq.Options{})
	for _, words := range []bool{false, true} {
		ctx, stop := context.WithTimeout(t.Context(), 100*time.Millisecond)
		q := docfreq.Query{Any: [][]byte{[]byte("a.*c|a")}, Regexp: true, WholeWords: words}
		if _, err := index.CountQuery(ctx, q); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
		stop()
	}
}

func TestWordsTakeEveryFormOfAWord(t *testing.T) {
	for text, pattern := range map[string]string{
		"ＡＢＣ １２": "abc 12", "in\u00advis\u200bible": "invisible", "oﬃce x²": "office x2", "it´s": "it's",
		"ສະບາຍດີຕອນເຊົ້າທຸກຄົນ": "ຕອນເຊົ້າ", "សួស្តីពិភពលោក": "ពិភព", "မင်္ဂလာပါကမ္ဘာ": "ပါ", "ｶﾞｷﾞ": "ガ",
	} {
		index := plain([][]byte{[]byte(text)}).build(t, docfreq.Options{Fold: docfreq.FoldWords})
		if got, err := index.Count([]byte(pattern)); got.Documents != 1 || err != nil {
			t.Errorf("%q in %q counts %v, %v", pattern, text, got, err)
		}
	}
}
