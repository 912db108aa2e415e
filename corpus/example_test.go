package corpus_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/docfreq/docfreq/corpus"
)

const records = `{"id": "a", "source": "web", "text": "A baker has 48 rolls, and packs them into bags of six."}
{"id": "b", "source": "books", "text": "The baker slept."}
{"id": "c", "source": "web", "text": "An otter swam."}
`

// folder returns a new one with a file of three records.
func folder() string {
	dir, _ := os.MkdirTemp("", "corpus")
	_ = os.WriteFile(filepath.Join(dir, "records.jsonl"), []byte(records), 0o666)
	return dir
}

func Example() {
	dir := folder()
	defer os.RemoveAll(dir)

	files, err := corpus.Open(corpus.Input{Paths: []string{dir}, Format: "jsonl"}, corpus.Options{})
	if err != nil {
		log.Panic(err)
	}
	defer files.Close()
	request := corpus.Request{Patterns: corpus.Texts("baker"), Selection: corpus.Selection{By: "source"}}
	for group, err := range files.Groups(context.Background(), request) {
		if err != nil {
			log.Panic(err)
		}
		fmt.Println(group.Value, group.Documents, "of", group.Size)
	}
	// Output:
	// web 1 of 2
	// books 1 of 1
}

func ExampleCorpus_Clean() {
	dir := folder()
	defer os.RemoveAll(dir)

	files, err := corpus.Open(corpus.Input{Paths: []string{filepath.Join(dir, "records.jsonl")}}, corpus.Options{})
	if err != nil {
		log.Panic(err)
	}
	defer files.Close()
	items := corpus.OverlapRequest{Patterns: corpus.Texts("a baker has 48 rolls and packs them")}
	drops, _, err := files.Clean(context.Background(), items, filepath.Join(dir, "clean"))
	fmt.Println(drops[0].Name, len(drops), err)
	// Output: a 1 <nil>
}
