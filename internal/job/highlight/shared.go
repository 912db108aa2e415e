package highlight

import (
	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/query/leak"
)

// SharedWords returns the stretches of a text that another has too, to show a test item beside its copy.
func SharedWords(text, other []byte) []docfreq.Span {
	return lists.Map(leak.Shared(text, other), func(span leak.Span) docfreq.Span { return docfreq.Span(span) })
}
