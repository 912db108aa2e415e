package match

import (
	"context"
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/query/literals"
)

// MaxMismatches is the most substitutions that a pattern may be allowed.
const MaxMismatches = 3

// mismatches stands for the strings of its length in which at most some bytes are not their place's.
type mismatches struct {
	pattern []byte
	places  []csa.ByteSet
	most    int
	isExact bool // whether each place has only the pattern's own byte
	// The pattern is cut into most+1 pieces, so every match has a piece without a mismatch. These are the
	// stretches of those pieces that serve as seeds.
	stretches [][2]int
	seeds     []Seed
}

func compileMismatches(pattern []byte, o Options, t Text) (Matcher, error) {
	if o.Mismatches < 0 || o.Mismatches > MaxMismatches {
		return nil, fmt.Errorf("the mismatches must be from 0 to %d", MaxMismatches)
	} else if len(pattern) <= o.Mismatches {
		return nil, fmt.Errorf("%q: %w: with %d mismatches it matches everywhere; make it longer",
			pattern, ErrTooBroad, o.Mismatches)
	}
	m := &mismatches{pattern: pattern, most: o.Mismatches, places: make([]csa.ByteSet, len(pattern)), isExact: true}
	places := make([][]string, len(pattern))
	for i := range pattern {
		var err error
		if places[i], err = bytesAt(pattern, i, o, t); err != nil {
			return nil, err
		}
		for _, choice := range places[i] {
			m.places[i].Add(choice[0])
		}
		m.isExact = m.isExact && len(places[i]) == 1 && places[i][0][0] == pattern[i]
	}
	for piece := range m.most + 1 {
		start, end := piece*len(pattern)/(m.most+1), (piece+1)*len(pattern)/(m.most+1)
		lo, hi := fewSpellings(places[start:end])
		m.stretches = append(m.stretches, [2]int{start + lo, start + hi})
		guard := m.guard(places, start+lo, start+hi)
		for _, text := range spellOut(places[start+lo : start+hi]) {
			m.seeds = append(m.seeds, Seed{[]byte(text), guard, piece})
		}
	}
	return m, nil
}

// guard describes the eight places after a seed, or before it if there are more on that side.
func (m *mismatches) guard(places [][]string, lo, hi int) *literals.Guard {
	first := max(0, min(hi, len(places)-8))
	if min(lo, 8) > len(places)-hi {
		first = max(0, lo-8)
	}
	guard := &literals.Guard{Offset: int32(first - lo), Most: int32(m.most)}
	for i, choices := range places[first:min(len(places), first+8)] {
		if len(choices) == 1 {
			guard.Word |= uint64(choices[0][0]) << (8 * i)
			guard.Care |= 0x80 << (8 * i)
		}
	}
	return guard
}

// bytesAt returns the single bytes that a pattern has at a place.
func bytesAt(pattern []byte, i int, o Options, t Text) ([]string, error) {
	own := string(pattern[i : i+1])
	if o.IUPAC {
		return basesOf(own, pattern, o, t)
	}
	if r, _ := utf8.DecodeRune(pattern[i:]); r >= utf8.RuneSelf && o.IgnoreCase && len(casesOf(string(r))) > 1 {
		return nil, option.Errorf("mismatches count bytes, so the case of %q cannot be ignored beside them; "+
			"read the text with {fold case}", r)
	}
	return slices.DeleteFunc(spellingsOf(own, o, t), func(choice string) bool { return len(choice) > 1 }), nil
}

func (m *mismatches) Key() string           { return fmt.Sprint(m.most, m.places) }
func (m *mismatches) Longest() int          { return len(m.places) }
func (m *mismatches) Seeds() ([]Seed, bool) { return m.seeds, false }

func (m *mismatches) Rows(text *csa.Index, s *csa.Searcher) (rows Rows, _ error) {
	var ok bool
	if rows.Matches, rows.Mismatches, ok = text.FindNear(s, m.places, m.most, MaxBranches); !ok {
		return rows, tooBroad(m.pattern)
	}
	return rows, nil
}

func (m *mismatches) Each(ctx context.Context, text []byte, use func(Span)) {
	for at := 0; at+len(m.places) <= len(text) && !isGivenUp(ctx, at); at++ {
		if count := m.count(text[at:]); count <= m.most {
			use(Span{at, len(m.places), count})
		}
	}
}

// count returns the mismatches at the start of a text, or some number above the most.
func (m *mismatches) count(text []byte) (count int) {
	const lows = 0x7f7f7f7f7f7f7f7f
	i := 0
	for ; m.isExact && i+8 <= len(m.pattern); i += 8 {
		diff := binary.LittleEndian.Uint64(text[i:]) ^ binary.LittleEndian.Uint64(m.pattern[i:])
		count += bits.OnesCount64((diff&lows + lows | diff) &^ lows)
	}
	for ; i < len(m.places) && count <= m.most; i++ {
		if !m.places[i].Has(text[i]) {
			count++
		}
	}
	return count
}

// Confirm leaves a match to the first seed that it holds.
func (m *mismatches) Confirm(text []byte, at int, seed *Seed) (Span, bool) {
	at -= m.stretches[seed.place][0]
	if at < 0 || at+len(m.places) > len(text) {
		return Span{}, false
	}
	count := m.count(text[at:])
	if count > m.most {
		return Span{}, false
	}
	for _, earlier := range m.stretches[:seed.place] {
		i := earlier[0]
		for i < earlier[1] && m.places[i].Has(text[at+i]) {
			i++
		}
		if i == earlier[1] {
			return Span{}, false
		}
	}
	return Span{at, len(m.places), count}, true
}
