package output

import (
	"math"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// Strand returns the sign of a strand, as in BED.
func Strand(isReverse bool) string {
	if isReverse {
		return "-"
	}
	return "+"
}

// Phrase returns a row as the server and Python have it.
func Phrase(p corpus.Phrase, hasGroups bool) Object {
	if !hasGroups {
		return Object{}.Int("documents", p.Documents).Int("occurrences", p.Occurrences).Text("phrase", p.Text)
	}
	return Object{}.Float("score", math.Round(100*p.Score)/100).Int("documents", p.Documents).Int("size", p.Size).
		Int("others", p.Others).Text("phrase", p.Text).Text("value", p.Value)
}

// Failure returns a document's reason for giving no product, as every front end has it.
func Failure(o corpus.Outcome) Object {
	nearest := lists.Map(o.Nearest, func(n corpus.Near) Object {
		return Object{}.Text("of", n.Of).Text("kind", n.Kind).Text("contig", n.Contig).Int("start", n.Start).
			Int("end", n.End).Text("strand", Strand(n.Reverse)).Int("edits", int64(n.Edits)).
			Text("primer", n.Primer).Text("site", n.Site)
	})
	return Object{}.Text("document", o.Name).Text("reason", o.Reason).Text("name", o.PairName).
		Objects("nearest", nearest)
}

// FailureCount returns a row of those for a group.
func FailureCount(row corpus.FailureCount) Object {
	return Object{}.Int("documents", row.Documents).Text("reason", row.Reason).Int("size", row.Size).
		Text("value", row.Value).Text("name", row.PairName)
}

// WithProbe adds the mismatches of a product's probe to its row, if its pair has one.
func WithProbe(row Object, p corpus.Product) Object {
	if p.Pair.Probe == "" {
		return row
	}
	return row.Int("probe_mismatches", int64(p.ProbeMismatches))
}

// Change returns a row of history, without its pattern.
func Change(c corpus.Change) Object {
	return Object{}.Text("commit", c.Commit).Text("date", c.Date.Format(words.CommitDate)).Text("path", c.Path).
		Int("before", c.Before).Int("after", c.After).Text("author", c.Author).Text("subject", c.Subject)
}
