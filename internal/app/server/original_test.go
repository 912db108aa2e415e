package server

import (
	"net/http"
	"testing"

	"github.com/docfreq/docfreq"
)

func TestTextAsWritten(t *testing.T) {
	documents := [][]byte{[]byte("Große  \n STRASSE, große Straße"), []byte("plain strasse")}
	s := newSite(t, documents, docfreq.Options{Fold: docfreq.FoldCase | docfreq.FoldSpace}, Options{})
	const first = "document?number=0&original=true"
	for address, piece := range map[string]string{
		"list?q=strasse&context=8":               `"before":"grosse ","match":"strasse"`,
		"list?q=strasse&context=2&original=true": `7,"length":7,"reverse":false,"before":"\n ","match":"STRASSE"`,
		first + "&marks=7-7.23-7": `"original":{"offset":0,"part_length":33,"text":"Große  \n STRASSE, große Straße",` +
			`"marks":[{"start":10,"end":17},{"start":26,"end":33}]}`,
		// Two pieces in a row lose nothing between them.
		first + "&length=7":               `"text":"Große  \n ","marks":[]}`,
		first + "&offset=7&marks=23-7":    `"text":"STRASSE, große Straße","marks":[{"start":16,"end":23}]`,
		"document?number=1&original=true": `"text":"plain strasse"}`,
	} {
		s.expect(request(address, ""), http.StatusOK, piece)
	}
	s.expect(request(first+"&marks=7", ""), http.StatusBadRequest, "as in 120-5")
}
