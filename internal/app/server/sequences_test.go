package server

import (
	"net/http"
	"testing"

	"github.com/docfreq/docfreq"
)

func TestSequenceRoutes(t *testing.T) {
	genomes := [][]byte{[]byte("TTACGGTCAAGTCCCCTACTGGTCAAGG"), []byte("AAAATACTGGTCAACCACGGTCAAGA")}
	s := newSite(t, genomes, docfreq.Options{BothStrands: true}, Options{})
	const pair = "pcr?forward=ACGGTCAAGT&reverse=TTGACCAGTA"
	for address, piece := range map[string]string{
		pair:                                       `"name":"d0","contig":"d0","start":2,"end":26,"reverse":false`,
		pair + "&circular=true&mismatches=1":       `"start":16,"end":40,"reverse":false,"forward_mismatches":1`,
		"count?q=GTCAAGTCCCTACTGG&edits=1":         `"documents":1`,
		"count?q=AGAAAAATACT&circular=true":        `"documents":1`,
		"markers?group=d0&length=10&margin=1":      `"contig":"d0"`,
		"markers?group=d0&length=10&min_length=28": `"results":[]`,
	} {
		s.expect(request(address, ""), http.StatusOK, piece)
	}
	s.expect(request("share?bytes=8", `{"items":["ACGGTCAAGTCCCCTAC"]}`), http.StatusOK, `"name":"d1","share":0.2`)
	s.expect(request("pcr?forward=ACGT&reverse=AC.T", ""), http.StatusBadRequest, "no IUPAC code")
	s.expect(request("history?q=A", ""), http.StatusBadRequest, "no history")
}
