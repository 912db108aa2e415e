package output

import (
	"math"

	"github.com/docfreq/docfreq/corpus"
)

// Phrase returns a row as the server and Python have it.
func Phrase(p corpus.Phrase, hasGroups bool) Object {
	if !hasGroups {
		return Object{}.Int("documents", p.Documents).Int("occurrences", p.Occurrences).Text("phrase", p.Text)
	}
	return Object{}.Float("score", math.Round(100*p.Score)/100).Int("documents", p.Documents).Int("size", p.Size).
		Int("others", p.Others).Text("phrase", p.Text).Text("value", p.Value)
}
