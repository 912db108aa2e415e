package docfreq_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/docfreq/docfreq"
)

func fruit(dir string) (*docfreq.Index, error) {
	ctx := context.Background()
	builder, err := docfreq.Create(dir, docfreq.Options{})
	if err != nil {
		return nil, err
	}
	defer builder.Close()
	for _, word := range []string{"banana", "ananas", "mango"} {
		if err := builder.Add(ctx, word+".txt", []byte(word)); err != nil {
			return nil, err
		}
	}
	return builder.Commit(ctx)
}

func Example() {
	ctx := context.Background()
	builder, err := docfreq.Create("", docfreq.Options{}) // "" keeps the index in memory.
	if err != nil {
		log.Panic(err)
	}
	defer builder.Close()
	for name, text := range map[string]string{"a": "to be or not to be", "b": "let it be", "c": "no"} {
		if err := builder.Add(ctx, name, []byte(text)); err != nil {
			log.Panic(err)
		}
	}
	index, err := builder.Commit(ctx)
	if err != nil {
		log.Panic(err)
	}
	defer index.Close()

	count, err := index.Count([]byte(" be"))
	fmt.Println(count.Documents, count.Occurrences, err)
	// Output: 2 3 <nil>
}

func ExampleIndex_CountBatch() {
	index, err := fruit("") // banana, ananas, mango
	if err != nil {
		log.Panic(err)
	}
	defer index.Close()

	patterns := [][]byte{[]byte("an"), []byte("ana"), []byte("kiwi")}
	counts := make([]docfreq.Count, len(patterns))
	if err := index.CountBatch(context.Background(), patterns, counts); err != nil {
		log.Panic(err)
	}
	for i, count := range counts {
		fmt.Printf("%s: %d times in %d documents\n", patterns[i], count.Occurrences, count.Documents)
	}
	// Output:
	// an: 5 times in 3 documents
	// ana: 4 times in 2 documents
	// kiwi: 0 times in 0 documents
}

func ExampleOpen() {
	parent, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(parent)
	built, err := fruit(filepath.Join(parent, "fruit.idx"))
	if err != nil {
		log.Panic(err)
	}
	defer built.Close()

	for _, dir := range []string{filepath.Join(parent, "fruit.idx"), parent} {
		index, err := docfreq.Open(dir)
		switch {
		case errors.Is(err, docfreq.ErrNotIndex):
			fmt.Println("no index there")
		case err != nil:
			log.Panic(err)
		default:
			fmt.Println(index.Info().Documents, "documents", index.Close())
		}
	}
	// Output:
	// 3 documents <nil>
	// no index there
}

func ExampleIndex_List() {
	index, err := fruit("") // banana, ananas, mango
	if err != nil {
		log.Panic(err)
	}
	defer index.Close()

	query := docfreq.Query{All: [][]byte{[]byte("AN")}, Not: [][]byte{[]byte("s")}, IgnoreCase: true}
	for document, err := range index.List(context.Background(), query) {
		if err != nil {
			log.Panic(err)
		}
		fmt.Println(document.Name)
	}
	// Output:
	// banana.txt
	// mango.txt
}

func ExampleIndex_Mine() {
	index, err := fruit("") // banana, ananas, mango
	if err != nil {
		log.Panic(err)
	}
	defer index.Close()

	for repeat, err := range index.Mine(context.Background(), docfreq.Mining{MinLength: 4, MinDocuments: 2}) {
		if err != nil {
			log.Panic(err)
		}
		fmt.Printf("%s is in %d documents\n", repeat.Text, repeat.Documents)
	}
	// Output: anana is in 2 documents
}

func ExampleAppend() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(dir)
	before, err := fruit(dir)
	if err != nil {
		log.Panic(err)
	}
	defer before.Close()

	builder, err := docfreq.Append(dir, docfreq.EditOptions{})
	if err != nil {
		log.Panic(err)
	}
	defer builder.Close()
	if err := builder.Add(ctx, "kiwi.txt", []byte("kiwi")); err != nil {
		log.Panic(err)
	}
	after, err := builder.Commit(ctx)
	if err != nil {
		log.Panic(err)
	}
	defer after.Close()
	fmt.Println(before.Info().Documents, after.Info().Documents) // An open index keeps its state.
	// Output: 3 4
}
