package server

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// The files testdata/released*.txt have what releases answered: a line for each request with its address, its
// body, the status and the answer. An answer may gain fields. Never rewrite a line.
func TestReleasedRoutesAnswerWhatTheyDid(t *testing.T) {
	replay(t, "testdata/released.txt", newSite(t, fruit, docfreq.Options{}, Options{}))

	genomes, err := os.ReadFile("testdata/genomes.txt")
	fixture.Must(t, err)
	replay(t, "testdata/released-genomes.txt",
		newSite(t, bytes.Fields(genomes), docfreq.Options{BothStrands: true}, Options{}))

	replay(t, "testdata/released-history.txt", newHistorySite(t, Options{}))
}

func newHistorySite(t *testing.T, options Options) site {
	index, err := docfreq.Open("../../../testdata/stored/history")
	fixture.Must(t, err)
	s := New(index, options)
	t.Cleanup(s.Close)
	return site{s, t}
}

func replay(t *testing.T, path string, s site) {
	text, err := os.ReadFile(path)
	fixture.Must(t, err)
	for line := range strings.Lines(string(text)) {
		fields := strings.Split(line, "\t")
		answer := s.send(request(fields[0], fields[1]))
		var got, want any
		fixture.Must(t, json.Unmarshal([]byte(fields[3]), &want))
		if json.Unmarshal(answer.Body.Bytes(), &got) != nil {
			got = answer.Body.String() // CSV is recorded as a string.
		}
		if fmt.Sprint(answer.Code) != fields[2] || !includes(got, want) {
			t.Errorf("%s: got %d %s, and the release gave %s %s",
				fields[0], answer.Code, answer.Body, fields[2], fields[3])
		}
	}
}

func includes(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		object, _ := got.(map[string]any)
		for name, value := range want {
			if !includes(object[name], value) {
				return false
			}
		}
		return object != nil
	case []any:
		list, _ := got.([]any)
		return slices.EqualFunc(list, want, includes)
	}
	return got == want
}
