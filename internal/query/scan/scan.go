// Package scan answers queries without an index: it prepares their patterns, and streams documents past them.
package scan

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/query/literals"
	"github.com/docfreq/docfreq/internal/query/match"
)

// A Plan is some queries, prepared together. It is safe for concurrent use.
type Plan struct {
	settings    fold.Settings
	nucleotides bool
	terms       []match.Matcher
	queries     []planned
	askers      lists // for each term, the queries that a match of it can start

	exact, lower seeds
	dense        []seedUse // the seeds that guarded has
	guarded      *literals.Guarded
	unseeded     []int32
}

// planned is a query by the numbers of its terms.
type planned struct {
	all, not []int32
	positive []int32 // distinct and in order
}

// seeds are the strings that are looked for in one form of the text.
type seeds struct {
	finder *literals.Many
	owners lists // for each string, places in uses
	uses   []seedUse
}

type seedUse struct {
	term    int32
	matcher match.Seeded
	seed    match.Seed
}

// NewPlan prepares queries for text with some folding.
func NewPlan(requests []query.Request, settings fold.Settings, nucleotides bool) (*Plan, error) {
	p := &Plan{settings: settings, nucleotides: nucleotides, queries: make([]planned, len(requests))}
	compiler := query.NewCompiler(settings, nucleotides)
	numbers, asking := map[string]int32{}, make([][2]int32, 0, len(requests))
	p.terms, p.exact.uses = make([]match.Matcher, 0, len(requests)), make([]seedUse, 0, len(requests))
	for i, request := range requests {
		q, err := compiler.Compile(request)
		if err != nil {
			return nil, err
		}
		known := numbers
		if request.IsPlain() { // Equal literals share their seed anyway, and a large batch is nearly all such.
			known = nil
		}
		anyOf, allOf := p.number(known, q.Any), p.number(known, q.All)
		p.queries[i] = planned{all: allOf, not: p.number(numbers, q.Not)}
		p.queries[i].positive = anyOf
		if len(anyOf) != 1 || len(allOf) > 0 {
			p.queries[i].positive = slices.Compact(slices.Sorted(slices.Values(slices.Concat(anyOf, allOf))))
		}
		if len(anyOf) == 0 {
			anyOf = allOf[:1]
		}
		for _, term := range anyOf {
			asking = append(asking, [2]int32{term, int32(i)})
		}
	}
	p.askers = newLists(len(p.terms), asking)
	p.plantSeeds()
	return p, nil
}

// number returns the numbers of some terms. Those that stand for the same strings share one, unless known is nil.
func (p *Plan) number(known map[string]int32, terms []query.Term) (numbers []int32) {
	for _, term := range terms {
		number := int32(len(p.terms))
		if known != nil {
			key := term.Key()
			if earlier, found := known[key]; found {
				numbers = append(numbers, earlier)
				continue
			}
			known[key] = number
		}
		p.terms, numbers = append(p.terms, term.Matcher), append(numbers, number)
	}
	return numbers
}

func (p *Plan) plantSeeds() {
	for term, m := range p.terms {
		seeded, ok := m.(match.Seeded)
		if !ok {
			p.unseeded = append(p.unseeded, int32(term))
			continue
		}
		own, lower := seeded.Seeds()
		to := &p.exact
		if lower {
			to = &p.lower
		}
		for _, seed := range own {
			to.uses = append(to.uses, seedUse{int32(term), seeded, seed})
		}
	}
	p.setAsideDense()
	for _, s := range []*seeds{&p.exact, &p.lower} {
		table, pairs := literals.NewTable(len(s.uses)), make([][2]int32, len(s.uses))
		for i, use := range s.uses {
			pairs[i] = [2]int32{int32(table.Add(use.seed.Text)), int32(i)}
		}
		s.finder, s.owners = literals.NewMany(table), newLists(len(table.Strings), pairs)
	}
}

// setAsideDense moves the short seeds that have guards to a finder of their own, if they are many.
func (p *Plan) setAsideDense() {
	const short, many = 12, 16
	isDense := func(use seedUse) bool { return use.seed.Guard != nil && len(use.seed.Text) < short }
	var texts [][]byte
	var guards []literals.Guard
	for _, use := range p.exact.uses {
		if isDense(use) {
			p.dense, texts, guards = append(p.dense, use), append(texts, use.seed.Text), append(guards, *use.seed.Guard)
		}
	}
	if len(p.dense) >= many {
		p.guarded = literals.NewGuarded(texts, guards)
		p.exact.uses = slices.DeleteFunc(p.exact.uses, isDense)
	}
}

// lists holds a list of numbers for each key, end to end.
type lists struct{ starts, values []int32 }

func newLists(keys int, pairs [][2]int32) lists {
	l := lists{make([]int32, keys+2), make([]int32, len(pairs))}
	for _, pair := range pairs {
		l.starts[pair[0]+2]++
	}
	for key := range keys {
		l.starts[key+2] += l.starts[key+1]
	}
	for _, pair := range pairs {
		l.values[l.starts[pair[0]+1]] = pair[1]
		l.starts[pair[0]+1]++
	}
	return l
}

func (l lists) of(key int) []int32 { return l.values[l.starts[key]:l.starts[key+1]] }

// A Hit says that a document matches a query. It is valid during the call that gets it.
type Hit struct {
	Query       int
	Occurrences int64
	Places      []Place // in order, if they were asked for
}

// A Place is an occurrence in a part, on its forward strand.
type Place struct {
	Part int
	query.Occurrence
}

// Detail says which places a scanner keeps.
type Detail int

// The details.
const (
	NoPlaces Detail = iota
	FirstPlace
	AllPlaces
)

// A Scanner runs a plan on one document after another. It is not safe for concurrent use.
type Scanner struct {
	*Plan
	Ctx context.Context // A scan gives up when it ends.

	detail             Detail
	folded             *fold.Parts
	respelled, lowered []byte

	counts  []int64 // of each term, in this document
	places  [][]Place
	touched []int32 // the terms with a count
	asked   []int32
	joined  []Place
	// These say where the text at hand lies.
	part, length int
	reverse      bool
}

// NewScanner returns working memory for one goroutine.
func (p *Plan) NewScanner(detail Detail) *Scanner {
	s := &Scanner{Plan: p, Ctx: context.Background(), detail: detail, folded: fold.NewParts(p.settings)}
	s.counts = make([]int64, len(p.terms))
	if detail != NoPlaces {
		s.places = make([][]Place, len(p.terms))
	}
	return s
}

// Text returns a part of the last document as an index would hold it.
func (s *Scanner) Text(part int) []byte { return s.folded.Texts[part*s.settings.Strands()] }

// Scan passes use each query that a document matches, in order. An error comes with the part that caused it.
func (s *Scanner) Scan(parts int, part func(i int) []byte, use func(Hit)) (failed int, err error) {
	if failed, err := s.folded.Set(parts, part); err != nil {
		return failed, err
	}
	strands := s.settings.Strands()
	for i, text := range s.folded.Texts {
		if s.nucleotides && bytes.IndexByte(text, 'U') >= 0 {
			s.respelled = append(s.respelled[:0], text...)
			text = s.respelled
			fold.Respell(text, 'U', 'T')
		}
		s.part, s.reverse, s.length = i/strands, i%strands == 1, len(text)
		s.find(text)
	}
	s.answer(use)
	for _, term := range s.touched {
		s.counts[term] = 0
		if s.places != nil {
			s.places[term] = nil
		}
	}
	s.touched = s.touched[:0]
	return 0, nil
}

func (s *Scanner) find(text []byte) {
	s.findSeeds(&s.exact, text, text)
	if s.guarded != nil {
		s.guarded.Each(text, func(number, at int) { s.confirm(&s.dense[number], text, at) })
	}
	if len(s.lower.uses) > 0 {
		s.lowered = vector.Lower(s.lowered[:0], text)
		s.findSeeds(&s.lower, s.lowered, text)
	}
	for _, term := range s.unseeded {
		s.terms[term].Each(s.Ctx, text, func(span match.Span) { s.add(term, span) })
	}
}

func (s *Scanner) findSeeds(of *seeds, haystack, text []byte) {
	of.finder.Each(haystack, func(number, at int) {
		for _, i := range of.owners.of(number) {
			s.confirm(&of.uses[i], text, at)
		}
	})
}

func (s *Scanner) confirm(use *seedUse, text []byte, at int) {
	if span, ok := use.matcher.Confirm(text, at, &use.seed); ok {
		s.add(use.term, span)
	}
}

func (s *Scanner) add(term int32, span match.Span) {
	if s.counts[term] == 0 {
		s.touched = append(s.touched, term)
	}
	s.counts[term]++
	if s.detail == NoPlaces {
		return
	}
	if s.reverse {
		span.At = s.length - span.At - span.Length
	}
	place := Place{s.part, query.NewOccurrence(span.At, span.Length, span.Mismatches, s.reverse)}
	if kept := s.places[term]; s.detail == AllPlaces || kept == nil {
		s.places[term] = append(kept, place)
	} else if comparePlaces(place, kept[0]) < 0 {
		kept[0] = place
	}
}

func comparePlaces(a, b Place) int {
	return cmp.Or(cmp.Compare(a.Part, b.Part), cmp.Compare(a.Occurrence, b.Occurrence))
}

func (s *Scanner) answer(use func(Hit)) {
	s.asked = s.asked[:0]
	for _, term := range s.touched {
		s.asked = append(s.asked, s.askers.of(int(term))...)
	}
	slices.Sort(s.asked)
	holds := func(term int32) bool { return s.counts[term] > 0 }
	lacks := func(term int32) bool { return s.counts[term] == 0 }
	for _, i := range slices.Compact(s.asked) {
		if q := &s.queries[i]; !slices.ContainsFunc(q.all, lacks) && !slices.ContainsFunc(q.not, holds) {
			use(s.hit(int(i)))
		}
	}
}

// hit sums a query's positive terms. It goes through those or through the terms that occur, whichever are fewer.
func (s *Scanner) hit(i int) Hit {
	hit, positive := Hit{Query: i, Places: s.joined[:0]}, s.queries[i].positive
	terms := positive
	if len(s.touched) < len(positive) {
		terms = s.touched
	}
	for _, term := range terms {
		if _, counts := slices.BinarySearch(positive, term); counts {
			hit.Occurrences += s.counts[term]
			if s.places != nil {
				hit.Places = append(hit.Places, s.places[term]...)
			}
		}
	}
	slices.SortFunc(hit.Places, comparePlaces)
	s.joined = hit.Places
	if s.detail == FirstPlace {
		hit.Places = hit.Places[:1]
	}
	return hit
}
