package cli

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestGrepFormatEqualsGrep(t *testing.T) {
	if version, _ := exec.Command("grep", "--version").Output(); !strings.Contains(string(version), "GNU grep") {
		t.Skip("GNU grep is not installed")
	}
	run := func(args ...string) string {
		var out strings.Builder
		if a := (&app{stdout: &out, stderr: io.Discard}); a.run(t.Context(), args) > 1 {
			t.Fatalf("%q fails", args)
		}
		return out.String()
	}
	rng := rand.New(rand.NewPCG(24, 0))
	pieces := []string{"\n", "\n", "\n", "\r\n", "x", "y\t", "é", "\\", "ab", "cd"}
	for round := range 12 {
		t.Chdir(t.TempDir())
		files := []string{"tree/1", "tree/2", "tree/3"}
		if err := os.Mkdir("tree", 0o777); err != nil {
			t.Fatal(err)
		}
		for _, name := range files {
			var text strings.Builder
			for range rng.IntN(60) {
				text.WriteString(pieces[rng.IntN(len(pieces))])
			}
			if err := os.WriteFile(name, []byte(text.String()), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		run("build", "-o", "index", "tree")
		for _, flags := range []string{"", "-C0", "-A2", "-B2", fmt.Sprintf("-C%d", round), "-A1 -C3"} {
			asked := append(strings.Fields(flags), "-e", "ab", "-e", "xcd")
			want, _ := exec.Command("grep", append(append([]string{"-Hn"}, asked...), files...)...).Output()
			for _, from := range []string{"tree", "index"} {
				if got := run(append([]string{"locate", from, "--grep"}, asked...)...); got != string(want) {
					t.Fatalf("%s %v gives\n%q, not\n%q", from, asked, got, want)
				}
			}
		}
		// An expression may run over a line's end, which adds lines but must hide none.
		for _, expression := range []string{"x[^x]*ab[^x]*x", "(?s)ab.*cd", `\s+x`, `\Aab|cd\n?x`} {
			want, _ := exec.Command("grep", append([]string{"-HnP", expression}, files...)...).Output()
			for _, from := range []string{"tree", "index"} {
				got := run("locate", from, "--grep", "--regex", expression)
				for line := range strings.Lines(string(want)) {
					if !strings.Contains(got, line) {
						t.Fatalf("%s: %s lacks %q in %q", from, expression, line, got)
					}
				}
			}
		}
		// Folding changes what matches, but not the lines that are shown.
		want, _ := exec.Command("grep", append([]string{"-Hn", "-C1", "ab"}, files...)...).Output()
		run("build", "-o", "folded", "--fold", "space,case", "tree")
		places := run("locate", "tree", "--vimgrep", "ab")
		for _, from := range [][]string{{"folded"}, {"tree", "--fold", "space,case"}} {
			got := run(append([]string{"locate", "-C1", "-e", "AB"}, from...)...)
			if got != string(want) || run(append([]string{"locate", "--vimgrep", "-e", "AB"}, from...)...) != places {
				t.Fatalf("%v gives\n%q, not\n%q", from, got, want)
			}
		}
	}
}
