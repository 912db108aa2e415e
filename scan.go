package docfreq

import (
	"sync"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/query/scan"
)

// ScanOptions say how to compare documents that have no index. The fields are as in [Options].
type ScanOptions struct {
	Fold                   Fold
	Sequences, BothStrands bool
	// Nucleotides makes T and U one letter, and implies Sequences. An index works that out from its text.
	Nucleotides bool
}

func (o ScanOptions) isNucleotides() bool { return o.Nucleotides || o.BothStrands }

func (o ScanOptions) settings() (fold.Settings, error) {
	s, err := Options{Fold: o.Fold, Sequences: o.Sequences || o.Nucleotides, BothStrands: o.BothStrands}.settings()
	return s.Fold, err
}

// A Scanner answers some queries for one document after another, without an index. It looks for all their
// patterns in one pass, and finds what an index would. It is safe for concurrent use.
type Scanner struct{ scanners sync.Pool }

// NewScanner prepares some queries. It ignores their Limit, Keep and Explain.
func NewScanner(options ScanOptions, queries ...Query) (*Scanner, error) {
	settings, err := options.settings()
	if err != nil {
		return nil, err
	}
	var requests []query.Request
	for _, q := range queries {
		requests = append(requests, q.request())
	}
	plan, err := scan.NewPlan(requests, settings, options.isNucleotides())
	if err != nil {
		return nil, err
	}
	return &Scanner{sync.Pool{New: func() any { return plan.NewScanner(scan.AllPlaces) }}}, nil
}

// Scan returns a document's occurrences for each query that it matches, by the query's place. They have
// no Document.
func (s *Scanner) Scan(parts ...Part) (map[int][]Match, error) {
	scanner := s.scanners.Get().(*scan.Scanner)
	defer s.scanners.Put(scanner)
	found := map[int][]Match{}
	_, err := scanner.Scan(len(parts), func(i int) []byte { return parts[i].Text }, func(hit scan.Hit) {
		for _, place := range hit.Places {
			found[hit.Query] = append(found[hit.Query], Match{
				Part: place.Part, PartName: parts[place.Part].Name, Offset: int64(place.Position()),
				Length: int64(place.Length()), Reverse: place.Reverse(), Mismatches: place.Mismatches(),
			})
		}
	})
	return found, err
}
