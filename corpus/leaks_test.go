package corpus_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

const instruction = "Read the following question with care, think step by step, and put your final answer in a box. "

func sentence(rng *rand.Rand, length int) string {
	return each(make([]string, length), " ", func(int, string) string {
		return "w" + strconv.Itoa(rng.IntN(3000)) + "é"
	})
}

// disguises change how a copy is written, and not what it says.
var disguises = []func(text string) string{
	func(text string) string { return text },
	func(text string) string { return "> " + strings.ReplaceAll(strings.ToUpper(text), " ", ",\r\n> ") },
	func(text string) string {
		return `<b class="x">` + strings.ReplaceAll(text, " ", "</b>&nbsp;<b>") + "</b>"
	},
	strings.NewReplacer("é", "&amp;eacute;", "w", "&#x77;").Replace,
	strings.NewReplacer("w", "ｗ\u200b", "é", `\u00e9`, " ", `\n`).Replace,
	func(text string) string {
		words := strings.Fields(text)
		words[3], words[11] = "other", words[11]+" more words"
		return strings.Join(words, " ")
	},
}

func TestLeaksAreFoundInDisguiseAndTemplatesAreNot(t *testing.T) {
	t.Chdir(t.TempDir())
	rng := rand.New(rand.NewPCG(21, 0))
	var items, texts, want []string
	for i := range 60 {
		question, before := sentence(rng, 16+rng.IntN(60)), sentence(rng, rng.IntN(90))+". "
		items = append(items,
			fmt.Sprintf(`{"id": %d, "question": %s, "answer": %d}`, i, quoted(instruction+question), i))
		switch i % 3 {
		case 0:
			texts = append(texts, before+disguises[i/3%len(disguises)](question)+". "+sentence(rng, 20))
			want = append(want, fmt.Sprint(i, i))
		case 1:
			texts = append(texts, before+instruction+sentence(rng, 20))
		case 2:
			texts = append(texts, before+question[:len(question)/2]+" "+sentence(rng, 40))
		}
	}
	fixture.Must(t, os.WriteFile("set.jsonl", []byte(strings.Join(items, "\n")), 0o666))
	fixture.Must(t, os.WriteFile("a.jsonl", []byte(writers["a.jsonl"](texts[:30])), 0o666))
	fixture.Must(t, os.WriteFile("b.json", []byte(writers["a.json"](texts[30:])), 0o666))
	files := open(t, corpus.Options{}, "a.jsonl", "b.json")
	fixture.Must(t, files.Build(t.Context(), "index", docfreq.Options{}))
	request := corpus.LeakRequest{Sets: []corpus.TestSet{{Path: "set.jsonl"}}}
	for _, c := range []*corpus.Corpus{
		files, open(t, corpus.Options{}, "index"), open(t, corpus.Options{Cluster: inProcess{2}}, "a.jsonl", "b.json"),
	} {
		found, err := c.Leaks(t.Context(), request)
		fixture.Must(t, err)
		var got []string
		for _, leak := range found.Leaks {
			got = append(got, fmt.Sprint(leak.Number, " ", leak.Item.Name))
			if text := texts[leak.Number]; strings.Contains(text[leak.Start:leak.End], ".") ||
				leak.End-leak.Start < 80 {
				t.Errorf("the copy is %q in %q", text[leak.Start:leak.End], text)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s has the leaks %q, not %q", c, got, want)
		}
	}
	// A cut keeps the ten pages that hold a copy, but not the ten chats.
	for _, request.Cut = range []bool{false, true} {
		request.Output = "out"
		_, err := files.Leaks(t.Context(), request)
		fixture.Must(t, err)
		request.Output = ""
		left, err := open(t, corpus.Options{}, "out").Leaks(t.Context(), corpus.LeakRequest{Sets: request.Sets})
		if err != nil || len(left.Leaks) > 0 || left.Documents != map[bool]int64{false: 40, true: 50}[request.Cut] {
			t.Errorf("the copy has %d leaks in %d documents, %v", len(left.Leaks), left.Documents, err)
		}
	}
}

func TestASecondWriterOfAFolderIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	fixture.Must(t, os.WriteFile("a.jsonl", []byte(`{"text": "an otter"}`), 0o666))
	fixture.Must(t, os.WriteFile("t.txt", []byte("a heron"), 0o666))
	request := corpus.LeakRequest{Sets: []corpus.TestSet{{Path: "t.txt"}}, Output: "out"}
	for _, cluster := range []corpus.Cluster{nil, inProcess{1}} {
		var second error
		tryAgain := func(corpus.Notice) { _, second = open(t, corpus.Options{}, "a.jsonl").Leaks(t.Context(), request) }
		_, err := open(t, corpus.Options{Cluster: cluster, Notify: tryAgain}, "a.jsonl").Leaks(t.Context(), request)
		fixture.Must(t, err)
		if left, _ := os.ReadDir("out"); !errors.Is(second, safefile.ErrBusy) || len(left) != 1 {
			t.Errorf("the second run got %v, and the folder holds %v", second, left)
		}
	}
}

// An index of words reads only its candidates. They must hold every copy that a scan finds, edited ones too.
func TestCandidatesLoseNoEditedCopy(t *testing.T) {
	for seed := range fixture.Seeds(6) {
		t.Chdir(t.TempDir())
		rng := rand.New(rand.NewPCG(seed, 30))
		word := func() string { return fmt.Sprintf("w%x", rng.IntN(1+rng.IntN(3000))) }
		var set, documents []string
		for range 60 {
			var question, copied []string
			for range 8 + rng.IntN(40) {
				question = append(question, word())
			}
			for _, own := range question {
				if rng.IntN(12) == 0 {
					own = word()
				}
				copied = append(copied, own)
			}
			set = append(set, strings.Join(question, " "))
			documents = append(documents, strings.Join(copied, " "),
				strings.Join(question[rng.IntN(len(question)):], ", "))
		}
		fixture.Must(t, os.WriteFile("set.txt", []byte(strings.Join(set, "\n")), 0o666))
		fixture.Must(t, os.WriteFile("lines", []byte(strings.Join(documents, "\n")), 0o666))
		files, err := corpus.Open(corpus.Input{Paths: []string{"lines"}, Format: "lines"}, corpus.Options{})
		fixture.Must(t, err)
		fixture.Must(t, files.Build(t.Context(), "index", docfreq.Options{Fold: docfreq.FoldWords, ShardBytes: 4000}))
		index := open(t, corpus.Options{}, "index")
		var found [2][]string
		for i, c := range []*corpus.Corpus{files, index} {
			answer, err := c.Leaks(t.Context(), corpus.LeakRequest{Sets: []corpus.TestSet{{Path: "set.txt"}}})
			fixture.Must(t, err)
			for _, leak := range answer.Leaks {
				found[i] = append(found[i], fmt.Sprint(leak.Name, leak.Item.Name, leak.Share))
			}
		}
		if index.Info().Fold != docfreq.FoldWords || len(found[0]) < 30 || !slices.Equal(found[0], found[1]) {
			t.Fatalf("seed %d: the files give %q, and the index %q", seed, found[0], found[1])
		}
	}
}
