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
	}
}
