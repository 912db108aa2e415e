package corpus_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// A generated item is a template with a few slots, as in BIG-Bench Hard.
type generated struct {
	ID       int      `json:"id"`
	Passage  string   `json:"passage,omitempty"`
	Question string   `json:"question"`
	Choices  []string `json:"choices,omitempty"`
}

func generate(rng *rand.Rand, id int, kind uint64) generated {
	pick := func(count int, tokens ...string) string {
		return each(make([]string, count), " ", func(int, string) string { return tokens[rng.IntN(len(tokens))] })
	}
	item := generated{ID: id}
	switch kind % 6 {
	case 0:
		item.Question = "Close the brackets in the right order. Input: " + pick(2+rng.IntN(9), "(", "[", "<", "{")
	case 1:
		item.Question = pick(9+rng.IntN(9), "( 1 +", "- 2 *", "3 )", "<b> 4") + " ="
	case 2:
		item.Question = "Der Fuß läuft: " + pick(8, "Schritt zurück.", "Шаг вперёд.", "向左转。", "ılık") + " Wo?"
	case 3:
		item.Question = "Which of the following statements is the true one?"
		item.Choices = []string{pick(3, "red", "tan"), pick(3, "owl", "elk"), pick(2, "I", "II")}
	case 4:
		item.Question, item.Choices = pick(2, "Why", "Who")+"?", []string{pick(6, "red", "tan"), pick(5, "owl", "elk")}
	case 5:
		item.Passage, item.Question = pick(14, "The mill stood", "by the weir."), pick(2, "Why", "Who")+"?"
	}
	return item
}

// respaced changes case and white space alone, inside of words too.
func respaced(rng *rand.Rand, text string) string {
	var out strings.Builder
	for _, r := range text {
		if rng.IntN(9) == 0 {
			out.WriteString([]string{" ", "\r\n", "\t", "\u00a0"}[rng.IntN(4)])
		}
		if rng.IntN(2) == 0 {
			r = unicode.ToUpper(r)
		}
		if r != ' ' || rng.IntN(9) > 0 {
			out.WriteRune(r)
		}
	}
	return out.String()
}

func squeezed(text string) string { return strings.ToUpper(strings.Join(strings.Fields(text), "")) }

func TestEveryWholeCopyIsFound(t *testing.T) {
	for seed := range fixture.Seeds(12) {
		t.Chdir(t.TempDir())
		rng := rand.New(rand.NewPCG(seed, 28))
		var items []generated
		var set, chats []byte
		var texts []string
		for id := range 80 {
			item := generate(rng, id, seed)
			line, _ := json.Marshal(item)
			items, set = append(items, item), append(append(set, line...), '\n')
			turns := append([]string{"So:" + item.Passage, item.Question}, item.Choices...)
			for i := range turns {
				turns[i] = respaced(rng, turns[i])
			}
			if id%2 == 0 { // Otherwise the copy runs from one part into the next.
				turns = []string{strings.Join(turns, " ")}
			}
			line, _ = json.Marshal(map[string]any{"text": turns})
			texts, chats = append(texts, squeezed(strings.Join(turns, ""))), append(append(chats, line...), '\n')
		}
		fixture.Must(t, os.WriteFile("set.jsonl", set, 0o666))
		fixture.Must(t, os.WriteFile("a.jsonl", chats, 0o666))
		sources := []string{"a.jsonl"}
		for _, folds := range [][]string{nil, {"words"}, {"space", "gaps"}} {
			files, err := corpus.Open(corpus.Input{Paths: sources[:1], Fold: folds}, corpus.Options{})
			fixture.Must(t, err)
			sources = append(sources, fmt.Sprint("index", folds))
			fixture.Must(t, files.Build(t.Context(), sources[len(sources)-1], docfreq.Options{}))
		}
		for _, source := range sources {
			request := corpus.LeakRequest{Sets: []corpus.TestSet{{Path: "set.jsonl"}}, Passages: true}
			found, err := open(t, corpus.Options{}, source).Leaks(t.Context(), request)
			fixture.Must(t, err)
			checkWholeCopies(t, fmt.Sprint(source, ", seed ", seed), items, texts, found)
		}
	}
}

// checkWholeCopies tries every item on every text.
func checkWholeCopies(t *testing.T, run string, items []generated, texts []string, found *corpus.Leaks) {
	shares := map[string]float64{}
	for _, leak := range found.Leaks {
		shares[fmt.Sprint(leak.Number, " ", leak.Item.Name)] = leak.Share
	}
	wholes := 0
	for i, item := range items {
		isLong := len(item.Passage+item.Question+strings.Join(item.Choices, "")) >= 40
		if isLong && found.Items[i].TooShort {
			t.Fatalf("%s: %+v is called too short", run, item)
		}
		for number, text := range texts {
			before, after, isWhole := strings.Cut(text, squeezed(item.Passage+item.Question))
			isMissing := func(choice string) bool { return !strings.Contains(before+"|"+after, squeezed(choice)) }
			if !isLong || !isWhole || slices.ContainsFunc(item.Choices, isMissing) {
				continue
			}
			wholes++
			if share := shares[fmt.Sprint(number, " ", item.ID)]; share != 1 {
				t.Fatalf("%s: %+v has the share %g in %q", run, item, share, text)
			}
		}
	}
	if wholes < len(items)/2 {
		t.Errorf("%s has only %d whole copies, which tests too little", run, wholes)
	}
}
