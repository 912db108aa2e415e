package corpus_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// A bruteAssay tries every stretch of a document's contigs, read from either strand.
type bruteAssay struct {
	corpus.PCRRequest
	pair                   corpus.PrimerPair
	hasForward, hasReverse bool
	isPaired               bool
	rows                   []string
}

func (b *bruteAssay) annealing(primer string) string {
	if b.Anneal == 0 {
		return primer
	}
	return primer[max(0, len(primer)-b.Anneal):]
}

// binds returns the places of the whole primer that mismatch a site.
func (b *bruteAssay) binds(whole, site string) (places []int, binds bool) {
	primer := b.annealing(whole)
	places = lists.Map(mismatching(primer, site), func(place int) int { return place + len(whole) - len(primer) })
	return places, len(places) <= b.Mismatches && (places == nil || slices.Max(places) < len(whole)-b.ExactEnd)
}

// probeIn returns the fewest mismatches of the probe in some bases.
func (b *bruteAssay) probeIn(inner string) (fewest int, isThere bool) {
	if b.pair.Probe == "" {
		return 0, true
	}
	fewest = 99
	for _, own := range []string{inner, complement(inner)} {
		for at := 0; at+len(b.pair.Probe) <= len(own); at++ {
			fewest = min(fewest, len(mismatching(b.pair.Probe, own[at:])))
		}
	}
	if b.ProbeMismatches != nil {
		return fewest, fewest <= *b.ProbeMismatches
	}
	return fewest, fewest <= b.Mismatches
}

func (b *bruteAssay) try(name, contig string) {
	text := contig
	if b.Circular {
		text += contig
	}
	left, right := len(b.annealing(b.pair.Forward)), len(b.annealing(b.pair.Reverse))
	for strand, own := range []string{text, complement(text)} {
		for start := range len(contig) {
			last := min(len(own), start+len(contig))
			if start+right <= last {
				_, binds := b.binds(b.pair.Reverse, own[start:])
				b.hasReverse = b.hasReverse || binds
			}
			if start+left > last {
				continue
			}
			forward, opens := b.binds(b.pair.Forward, own[start:])
			b.hasForward = b.hasForward || opens
			for end := start + left + right; opens && end <= min(last, start+b.MaxLength); end++ {
				reverse, closes := b.binds(b.pair.Reverse, complement(own[end-right:end]))
				if !closes {
					continue
				}
				b.isPaired = true
				at := []int{start, (2*len(contig) - end) % len(contig)}[strand]
				if probe, isThere := b.probeIn(own[start+left : end-right]); isThere {
					b.rows = append(b.rows, name+fmt.Sprint(at, at+end-start, strand == 1, forward, reverse, probe, " ",
						b.pair.Name, own[start:end]))
				}
			}
		}
	}
}

func (b *bruteAssay) reason() string {
	switch {
	case b.rows != nil:
		return ""
	case b.isPaired:
		return "no-probe"
	}
	return map[[2]bool]string{
		{false, false}: "no-sites", {false, true}: "no-forward",
		{true, false}: "no-reverse", {true, true}: "not-paired",
	}[[2]bool{b.hasForward, b.hasReverse}]
}

func randomAssay(seed uint64, rng *rand.Rand, ancestor string) corpus.PCRRequest {
	r := corpus.PCRRequest{
		Mismatches: rng.IntN(3), ExactEnd: rng.IntN(3), MaxLength: 20 + rng.IntN(300), Circular: seed%2 == 0,
		Sequences: true, Anneal: []int{0, 0, 7, 12}[rng.IntN(4)], Nearest: rng.IntN(2) == 0,
	}
	primer := func() string { return primerFrom(rng, ancestor, 6+int(seed%3)*4+rng.IntN(8)) }
	for _, name := range []string{"a", "b", "c"} {
		r.Pairs = append(r.Pairs, corpus.PrimerPair{Name: name, Forward: primer(), Reverse: complement(primer())})
	}
	r.Pairs[1].Probe, r.Pairs[2].Probe = primer(), complement(primer())
	if rng.IntN(2) == 0 {
		r.ProbeMismatches = new(rng.IntN(3))
	}
	return r
}

func TestPCREqualsBruteForce(t *testing.T) {
	seen := map[string]int{}
	for seed := range fixture.Seeds(120) {
		rng := rand.New(rand.NewPCG(seed, 23))
		all, ancestor := genomes(rng)
		r := randomAssay(seed, rng, ancestor)
		var want, wantReasons []string
		for number, contigs := range all {
			for _, pair := range r.Pairs {
				b := &bruteAssay{PCRRequest: r, pair: pair}
				for k, contig := range contigs {
					b.try(fmt.Sprintf("%d c%d ", number, k), contig)
				}
				want = append(want, b.rows...)
				if b.rows == nil {
					wantReasons = append(wantReasons, fmt.Sprint(number, pair.Name, b.reason()))
				}
				seen[pair.Name+b.reason()]++
			}
		}
		slices.Sort(want)
		for _, c := range bothWays(t, all, seed%4 < 2) {
			got := lists.Map(collect(t, c.PCR(t.Context(), r)), func(p corpus.Product) string {
				return fmt.Sprintf("%d %s ", p.Number, p.Contig) + fmt.Sprint(p.Start, p.End, p.Reverse,
					p.ForwardMismatches, p.ReverseMismatches, p.ProbeMismatches, " ", p.Pair.Name, string(p.Sequence))
			})
			reasons := lists.Map(collect(t, c.PCRFailures(t.Context(), r)), func(o corpus.Outcome) string {
				checkNearest(t, o, all[o.Number])
				return fmt.Sprint(o.Number, o.PairName, o.Reason)
			})
			slices.Sort(got)
			if !slices.Equal(got, want) || !slices.Equal(reasons, wantReasons) {
				t.Fatalf("seed %d, %v:\n%q\n%q\nnot\n%q\n%q", seed, c, got, reasons, want, wantReasons)
			}
		}
	}
	for _, kind := range []string{"b", "c", "bno-probe", "cno-sites", "ano-forward", "ano-reverse", "anot-paired"} {
		if seen[kind] < 5 && !testing.Short() {
			t.Errorf("only %d outcomes were %s", seen[kind], kind)
		}
	}
}

// checkNearest holds each alignment to the bases at its place, and to its number of edits.
func checkNearest(t *testing.T, o corpus.Outcome, contigs []string) {
	for _, n := range o.Nearest {
		site, edits := contigs[n.Contig[1]-'0'][n.Start:n.End], 0
		if n.Reverse {
			site = complement(site)
		}
		for i := range len(n.Primer) {
			if n.Primer[i] == '-' || !strings.ContainsAny(n.Site[i:i+1], "ACGT") || !fits(n.Primer[i], n.Site[i]) {
				edits++
			}
		}
		if n.Site != "" && (strings.NewReplacer("-", "", " ", "").Replace(n.Site) != site || edits != n.Edits) {
			t.Errorf("%+v is not %s, with %d edits", n, site, edits)
		}
	}
}

func TestWhatIsNearest(t *testing.T) {
	rng := rand.New(rand.NewPCG(34, 1))
	start, forward, probe, site, end := bases(rng, 50), bases(rng, 22), bases(rng, 20), bases(rng, 22), bases(rng, 6000)
	gap, ns := bases(rng, 30), strings.Repeat("N", 8)
	middle := gap + probe + gap
	for want, contig := range map[string]string{
		"no-reverse: reverse edits 152 true":      start + forward + middle + site[:9] + site[10:] + end,
		"no-forward: forward n 50 false":          start + forward[:7] + ns + forward[15:] + middle + site + end,
		"no-reverse: reverse n 102 true":          start + forward + gap + strings.Repeat(ns, 20) + end,
		"no-reverse: reverse contig-end 152 true": start + forward + middle + site[:12],
		"no-reverse: reverse contig-end 72 true":  start + forward + gap,
		"no-probe: probe edits 102 false":         start + forward + gap + probe[:5] + probe[7:] + gap + site,
		"no-sites: forward edits 6000 true":       complement(forward[:4] + "AC" + forward[4:] + end),
		"no-sites: reverse contig-end 0 true":     site[7:] + end,
		"no-sites: ":                              end,
		"not-paired: forward contig-end 0 false":  site + end + forward + end,
	} {
		r := corpus.PCRRequest{Nearest: true, Probe: probe}
		r.Pairs = []corpus.PrimerPair{{Forward: forward, Reverse: complement(site)}}
		for _, c := range bothWays(t, [][]string{{contig}}, true) {
			o := collect(t, c.PCRFailures(t.Context(), r))[0]
			checkNearest(t, o, []string{contig})
			got := o.Reason + ": "
			for _, n := range o.Nearest {
				got += fmt.Sprint(n.Of, " ", n.Kind, " ", n.Start, " ", n.Reverse)
			}
			if got != want {
				t.Errorf("%v gives %q, not %q", c, got, want)
			}
		}
	}
}
