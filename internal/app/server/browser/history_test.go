package browser_test

import (
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/server"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func TestAPointOfHistoryOpensItsVersion(t *testing.T) {
	index, err := docfreq.Open("../../../../testdata/stored/history-2")
	fixture.Must(t, err)
	s := server.New(index, server.Options{CheckHost: true})
	t.Cleanup(s.Close)
	b := newTab(t, s)
	b.awaitInput()
	b.press("not")
	b.shows("#history-summary", "2 changes. It is not there at HEAD.")
	b.shows("#changes td:nth-child(n+4)", "0 → 1|Zoë|Begin|1 → 0|Zoë|Decide")
	b.click("#history circle:last-of-type")
	b.await(`document.getElementById("reader").textContent.includes("removed")`, "true")
	b.shows("#reader mark", "NOT") // as it was written
}
