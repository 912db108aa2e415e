package cli

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// inputState describes every file below some paths, through links.
func inputState(t *testing.T, paths ...string) map[string]string {
	state := map[string]string{}
	for len(paths) > 0 {
		path := paths[0]
		paths = paths[1:]
		entries, err := os.ReadDir(path)
		if err != nil {
			text, err := os.ReadFile(path)
			state[path] = fmt.Sprint(string(text), err)
		}
		for _, entry := range entries {
			if strings.Count(path, "/") > 12 {
				t.Fatalf("%s loops", path)
			}
			paths = append(paths, path+"/"+entry.Name())
		}
	}
	return state
}

// Names are drawn from so few that outputs, links and inputs often fall on each other.
func TestNoCommandChangesItsInput(t *testing.T) {
	const leak = "one two three four five six seven eight nine ten eleven twelve thirteen"
	refused, done := 0, 0
	history, err := filepath.Abs("../../../testdata/stored/history")
	fixture.Must(t, err)
	for seed := range uint64(120) {
		t.Chdir(t.TempDir())
		rng := rand.New(rand.NewPCG(seed, 19))
		pick := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
		for _, path := range []string{"d/z.jsonl", "d/d/z.jsonl", "d/s/z.jsonl", "e/s/y.jsonl"} {
			write(t, path, slices.Concat(jsonLine(map[string]any{"id": path, "text": leak}),
				jsonLine(map[string]any{"id": "fine", "text": "an otter, an otter"})))
		}
		write(t, "d/README.md", []byte("A card."))
		items := pick("q.txt", "o/z.jsonl", "o/README.md", "o/p.svg", "o/.z.jsonl.0123456789abcdef.docfreq-partial")
		write(t, items, []byte(leak+"\n"))
		write(t, "l.svg", []byte("name,kind\nfine,a\n"))
		write(t, "set.jsonl", jsonLine(map[string]any{"question": leak}))
		fixture.Must(t, os.CopyFS("past", os.DirFS(history)))
		inProcess(t, "build", "-o", "idx", "--format", "jsonl", "d")
		_ = os.Mkdir("o", 0o777) // It may be there.
		for range rng.IntN(3) {
			to, _ := filepath.Abs(pick("d", "d/s", "e/s", "d/z.jsonl", items, "l.svg", "idx/manifest"))
			link := []func(string, string) error{os.Symlink, os.Link}[rng.IntN(2)]
			_ = link(to, pick("o/s", "o/d", "o/z.jsonl", "o/p.svg", "link")) // Some places are taken.
		}
		folder := pick(".", "o", "o", "o", "e", "link", "o/s/..", "new", "idx")
		file := pick("o/p.svg", "l.svg", items, "link", "d/z.jsonl", "idx/manifest", "o/z.jsonl", "new.svg")
		asking := " --pattern-format lines -f " + items
		for _, c := range []struct{ command, reads string }{
			{"clean d -o " + folder + asking, "d " + items},
			{"clean d e/s -o " + folder + " --labels l.svg --report " + file + asking, "d e/s l.svg " + items},
			{"overlap d --report " + file + asking, "d/z.jsonl " + items},
			{"overlap idx --report " + file + asking, "idx " + items},
			{"matrix d --labels l.svg --plot " + file + asking, "d l.svg " + items},
			{"leaks d e/s -f set.jsonl -o " + folder + " --labels l.svg --report " + file, "d e/s l.svg set.jsonl"},
			{"leaks d -f " + items + " --cut -o " + folder, "d " + items},
			{"dedup d e/s --bytes 32 -o " + folder + " --report " + file, "d e/s"},
			{"history past --plot " + file + asking, "past " + items},
			{"mine idx -o " + file, "idx"},
			{"mine d -o " + file, "d"},
			{"compare d --methods sada --plot " + file + asking, "d " + items},
			{"build --force -o " + folder + " idx", "idx"},
			{"build --force -o " + folder + " d", "d"},
			{"update idx idx/manifest", "idx"},
		} {
			before := inputState(t, strings.Fields(c.reads)...)
			var stderr bytes.Buffer
			if (&app{stdout: io.Discard, stderr: &stderr}).run(t.Context(), strings.Fields(c.command)) < 2 {
				done++
			} else if strings.Contains(stderr.String(), "the input") {
				refused++
			}
			if after := inputState(t, strings.Fields(c.reads)...); !maps.Equal(before, after) {
				t.Fatalf("seed %d: %s changed its input from\n%.300q\nto\n%.300q", seed, c.command, before, after)
			}
		}
	}
	if refused < 100 || done < 100 {
		t.Errorf("%d runs were refused and %d done, which tests too little", refused, done)
	}
}
