package cli

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// inProcess runs the command, and returns its output unless it ends with status 2.
func inProcess(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if (&app{stdout: &stdout, stderr: &stderr}).run(t.Context(), args) == 2 {
		t.Fatalf("%q fails: %s", args, &stderr)
	}
	return stdout.String()
}

func write(t *testing.T, path string, data []byte) {
	t.Helper()
	fixture.Must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	fixture.Must(t, os.WriteFile(path, data, 0o666))
}

func randomWords(rng *rand.Rand, count, vocabulary int) []string {
	words := make([]string, count)
	for i := range words {
		words[i] = fmt.Sprint([]string{"w", "é", "Ab"}[rng.IntN(3)], rng.IntN(vocabulary))
	}
	return words
}

func jsonLine(record map[string]any) []byte {
	line, _ := json.Marshal(record) // It holds only strings.
	return append(line, '\n')
}

func TestPlantedCopiesAreFoundAndCleanedAway(t *testing.T) {
	t.Chdir(t.TempDir())
	rng := rand.New(rand.NewPCG(1, 1))
	disguises := []func(words []string) string{
		func(w []string) string { return strings.Join(w, " ") },
		func(w []string) string { return strings.ToUpper(strings.Join(w, " ")) },
		func(w []string) string { return strings.Join(w, " \n\t") },
		func(w []string) string { return "“" + strings.Join(w, "”, “") },
		func(w []string) string { return strings.Join(slices.Replace(w, 15, 16, "edited"), " ") },
		// no window
		func(w []string) string { return strings.Join(w[:12], " ") + " edited " + strings.Join(w[12:24], " ") },
	}
	type row struct {
		ID   string `parquet:"id"`
		Text string `parquet:"text"`
	}
	var items, plain, kept, chat bytes.Buffer
	var rows []row
	var want string
	for i := range 90 {
		words, id := randomWords(rng, 30, 1000), fmt.Sprint("d", i)
		items.Write(jsonLine(map[string]any{"id": fmt.Sprint("q", i), "text": strings.Join(words, " ")}))
		text := strings.Join(randomWords(rng, rng.IntN(9000), 1000), " ") + " " + disguises[i%6](words) + "."
		line := jsonLine(map[string]any{"id": id, "text": text})
		switch i / 30 {
		case 0:
			chat.Write(jsonLine(map[string]any{"id": id, "messages": []map[string]string{
				{"role": "user", "content": "hello"}, {"role": "assistant", "content": text},
			}}))
		case 1:
			plain.Write(line)
			if i%6 == 5 {
				kept.Write(line)
			}
		default:
			rows = append(rows, row{id, text})
		}
		if i%6 < 5 {
			want += fmt.Sprintf("%s\tq%d\n", id, i)
		}
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, _ = packer.Write(chat.Bytes()) // A buffer takes everything.
	fixture.Must(t, packer.Close())
	write(t, "train/a/chat.jsonl.gz", packed.Bytes())
	write(t, "train/b.jsonl", plain.Bytes())
	write(t, "test.jsonl", items.Bytes())
	fixture.Must(t, parquet.WriteFile("train/c.parquet", rows))

	found := inProcess(t, "overlap", "train", "-f", "test.jsonl", "--min-share", "0")
	if strings.Count(found, "\n") != 75 || !strings.HasPrefix(found, "1\t18\t18\t1.000\tq0\n") {
		t.Errorf("overlap finds %s", found)
	}
	for range 2 { // as after a kill
		if dropped := inProcess(t, "clean", "train", "-f", "test.jsonl", "-o", "out"); dropped != want {
			t.Errorf("clean drops %s", dropped)
		}
	}
	if left := inProcess(t, "overlap", "out", "-f", "test.jsonl", "--pairs"); left != "" {
		t.Errorf("clean leaves %s", left)
	}
	if got, err := os.ReadFile("out/b.jsonl"); err != nil || !bytes.Equal(got, kept.Bytes()) {
		t.Errorf("the kept records have changed (%v)", err)
	}
	if left := inProcess(t, "count", "out", "--label", "id", "edited"); left != "15\t15\tedited\n" {
		t.Errorf("the other files have %s", left)
	}
}

// The records fill several of the blocks that a large file is cut into, and one is longer than a block.
func TestScanPrintsWhatAnIndexDoes(t *testing.T) {
	fixture.Long(t)
	t.Chdir(t.TempDir())
	rng := rand.New(rand.NewPCG(2, 2))
	var records, fasta, patterns, probes []byte
	for i := range 900 {
		words := randomWords(rng, 200, 3000)
		if i == 451 {
			words[150] = strings.Repeat("long ", 60000)
		}
		text := strings.Join(words[:100], " ") + ",\n " + strings.Join(words[100:], " ")
		records = append(records, jsonLine(map[string]any{"text": text, "title": words[0], "kind": words[0][:2]})...)
		bases := strings.Map(func(r rune) rune { return rune("ACGTacgU"[r%8]) }, text[:150])
		fasta = fmt.Appendf(fasta, ">s%d\n%s\n", i, bases)
		if i%50 == 0 {
			patterns = fmt.Appendf(patterns, "%s\n%s\n", words[3], strings.Join(words[5:8], " "))
			probes = fmt.Appendf(probes, ">p%d\n%s\n", i, bases[9:23])
		}
	}
	write(t, "a.jsonl", records)
	write(t, "a.fa", fasta)
	write(t, "patterns", patterns)
	write(t, "probes.fa", probes)
	questions := []string{
		"count", "count -i", "count -w --json", "count --any --not w1", "count --mismatches 1", "list", "list --not w7",
		"list --snippets", "locate", "locate --snippets --json", "locate -n", "top", "matrix --counts", "count --regex",
	}
	for i, corpus := range []struct{ reading, patterns, more string }{
		{"a.jsonl --text text --text title --label kind", "patterns", "count --by kind|list --where kind=Ab"},
		{"a.jsonl --fold case,space", "patterns", "list --limit 3"},
		{"a.jsonl --fold words", "patterns", "overlap|overlap --words 2 --max-documents 2 --json|overlap --pairs"},
		{"a.fa --both-strands", "probes.fa", "locate --bed --iupac --mismatches 2|overlap --bytes 9"},
	} {
		index, reading := fmt.Sprint(i), strings.Fields(corpus.reading)
		inProcess(t, append([]string{"build", "-o", index, "--shard-size", "1500kB"}, reading...)...)
		for _, question := range append(strings.Split(corpus.more, "|"), questions...) {
			args := append(strings.Fields(question), "-f", corpus.patterns)
			want := inProcess(t, slices.Concat(args, []string{index})...)
			if got := inProcess(t, slices.Concat(args, reading)...); got != want || want == "" {
				t.Errorf("%s on %s: a scan gives\n%.300s\nand an index\n%.300s", question, corpus.reading, got, want)
			}
		}
	}
}
