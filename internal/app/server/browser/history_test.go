package browser_test

import (
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/server"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func TestAPointOfHistoryOpensItsVersion(t *testing.T) {
	index, err := docfreq.Open("../../../../testdata/stored/history")
	fixture.Must(t, err)
	s := server.New(index, server.Options{CheckHost: true})
	t.Cleanup(s.Close)
	b := newTab(t, s)
	b.awaitInput()
	b.press("not")
	b.await(`document.querySelector("#history-summary").textContent.endsWith("a.txt, from 1 to 0.")`, "true")
	b.click("#history circle")
	b.shows("#reader mark", "NOT") // as it was written
}
