// Package scan answers queries without an index: it prepares their patterns, and streams documents past them.
package scan

import (
	"slices"
	"strconv"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/lists"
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
	askers      lists.Lists // for each term, the queries that a match of it can start

	exact, lower seeds
	dense        []seedUse // the seeds that guarded has
	guarded      *literals.Guarded
	unseeded     []int32

	circular map[int32]bool // the terms that are looked for in circles
	origin   match.Origin   // wide enough for all of them
}

// planned is a query by the numbers of its terms.
type planned struct {
	all, not []int32
	positive []int32 // distinct and in order
}

// seeds are the strings that are looked for in one form of the text.
type seeds struct {
	finder *literals.Many
	owners lists.Lists // for each string, places in uses
	uses   []seedUse
}

type seedUse struct {
	term       int32
	isGathered bool
	matcher    match.Seeded
	seed       match.Seed
}

// NewPlan prepares queries for text with some folding.
func NewPlan(requests []query.Request, settings fold.Settings, nucleotides bool) (*Plan, error) {
	p := &Plan{settings: settings, nucleotides: nucleotides, queries: make([]planned, len(requests))}
	p.circular = map[int32]bool{}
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
		anyOf, allOf := p.number(known, q.Any, request.Circular), p.number(known, q.All, request.Circular)
		p.queries[i] = planned{all: allOf, not: p.number(numbers, q.Not, request.Circular)}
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
	p.askers = lists.New(len(p.terms), asking)
	p.plantSeeds()
	return p, nil
}

// number returns the numbers of some terms. Those that stand for the same strings share one, unless known is nil.
func (p *Plan) number(known map[string]int32, terms []query.Term, circular bool) (numbers []int32) {
	for _, term := range terms {
		number := int32(len(p.terms))
		if known != nil {
			key := strconv.FormatBool(circular) + term.Key()
			if earlier, found := known[key]; found {
				numbers = append(numbers, earlier)
				continue
			}
			known[key] = number
		}
		if circular {
			p.circular[number] = true
			p.origin.Longest = max(p.origin.Longest, match.OriginFor(term.Matcher).Longest)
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
		_, isGathered := m.(match.Gathered)
		to := &p.exact
		if lower {
			to = &p.lower
		}
		for _, seed := range own {
			to.uses = append(to.uses, seedUse{int32(term), isGathered, seeded, seed})
		}
	}
	p.setAsideDense()
	for _, s := range []*seeds{&p.exact, &p.lower} {
		table, pairs := literals.NewTable(len(s.uses)), make([][2]int32, len(s.uses))
		for i, use := range s.uses {
			pairs[i] = [2]int32{int32(table.Add(use.seed.Text)), int32(i)}
		}
		s.finder, s.owners = literals.NewMany(table), lists.New(len(table.Strings), pairs)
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
