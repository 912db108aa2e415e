package match

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"regexp/syntax"
	"slices"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/vector"
	"github.com/docfreq/docfreq/internal/query/literals"
)

// expression is a regular expression in Go's syntax, in which ^ and $ match at lines.
//
// Go's engine is slow, so it runs only on the lines that pass two filters: they hold a literal that every
// match must have, and a small automaton finds something like a match in them.
type expression struct {
	engine
	reach    Reach    // Line or WholePart
	longest  int      // a bound on a match's bytes, if it is at most NearbyBytes
	isWords  bool     // Each occurrence of a required word is a match, unless it overlaps one before.
	required [][]word // Every match holds one word of each set. The best set comes first.
	text     Text
	finders  []literals.One // for the best set
	lower    bool           // whether they look in lower case
	screen   *screen        // nil if it would be too large
}

func compileRegexp(pattern []byte, o Options, t Text) (Matcher, error) {
	flags := syntax.Perl &^ syntax.OneLine
	if o.IgnoreCase || t.Fold&(fold.Case|fold.Words|fold.Sequences) != 0 {
		flags |= syntax.FoldCase
	}
	tree, err := syntax.Parse(string(pattern), flags)
	if err != nil {
		return nil, fmt.Errorf("%w; the syntax is Go's, which has no lookaround or back-references", err)
	}
	respell(tree, t)
	if canBeEmpty(tree) {
		return nil, fmt.Errorf("the expression %.60q can match the empty string, which occurs everywhere; "+
			"make it need a character, as with + for *", pattern)
	}
	e := &expression{reach: Line, text: t}
	tree = withReturns(tree)
	if e.engine, err = newEngine(tree, o.WholeWords); err != nil {
		return nil, err
	}
	if leavesLine(tree) {
		e.reach = WholePart
	}
	tree = tree.Simplify()
	e.longest = longestMatch(tree)
	e.isWords = t.Fold == 0 && !o.WholeWords && isJustWords(tree)
	e.required, e.screen = requiredWords(tree), newScreen(tree)
	if len(e.required) > 0 && worth(e.required[0]) >= 2 {
		e.lower = slices.ContainsFunc(e.required[0], func(w word) bool { return w.anyCase })
		for _, w := range withoutLonger(e.required[0]) {
			if e.lower {
				w.text = string(vector.Lower(nil, []byte(w.text)))
			}
			e.finders = append(e.finders, literals.NewOne([]byte(w.text)))
		}
	}
	return e, nil
}

// respell gives an expression the letters that folding has left in the text.
func respell(tree *syntax.Regexp, t Text) {
	for _, sub := range tree.Sub {
		respell(sub, t)
	}
	same := map[rune]rune{}
	if t.Fold&fold.IL != 0 {
		same['I'], same['i'] = 'L', 'l'
	}
	if t.Nucleotides {
		same['U'], same['u'] = 'T', 't'
	}
	switch tree.Op {
	case syntax.OpLiteral:
		tree.Rune = []rune(string(fold.NewFolder(t.Fold&(fold.Case|fold.Unicode)).
			Append(nil, []byte(string(tree.Rune)))))
		for i, r := range tree.Rune {
			tree.Rune[i] = cmp.Or(same[r], r)
		}
	case syntax.OpCharClass:
		// A class with one of the two letters gets the other, but a negated one that lacks one loses both.
		negated := inClass(tree.Rune, unicode.MaxRune)
		for from, to := range same {
			if !negated && inClass(tree.Rune, from) && !inClass(tree.Rune, to) {
				tree.Rune = toggled(tree.Rune, to)
			} else if negated && !inClass(tree.Rune, from) && inClass(tree.Rune, to) {
				tree.Rune = toggled(tree.Rune, to)
			}
		}
	}
}

func inClass(ranges []rune, r rune) bool {
	for pair := range slices.Chunk(ranges, 2) {
		if pair[0] <= r && r <= pair[1] {
			return true
		}
	}
	return false
}

// toggled returns a class with a character added, or taken out if it was there.
func toggled(ranges []rune, r rune) []rune {
	var pairs [][]rune
	if !inClass(ranges, r) {
		pairs = append(pairs, []rune{r, r})
	}
	for pair := range slices.Chunk(ranges, 2) {
		pairs = append(pairs, []rune{pair[0], min(pair[1], r-1)}, []rune{max(pair[0], r+1), pair[1]})
	}
	pairs = slices.DeleteFunc(pairs, func(pair []rune) bool { return pair[0] > pair[1] })
	slices.SortFunc(pairs, slices.Compare)
	return slices.Concat(pairs...)
}

func canBeEmpty(tree *syntax.Regexp) bool {
	switch tree.Op {
	case syntax.OpLiteral, syntax.OpCharClass, syntax.OpAnyChar, syntax.OpAnyCharNotNL, syntax.OpNoMatch:
		return false
	case syntax.OpAlternate:
		return slices.ContainsFunc(tree.Sub, canBeEmpty)
	case syntax.OpConcat, syntax.OpCapture, syntax.OpPlus:
		return !slices.ContainsFunc(tree.Sub, func(sub *syntax.Regexp) bool { return !canBeEmpty(sub) })
	case syntax.OpRepeat:
		return tree.Min == 0 || canBeEmpty(tree.Sub[0])
	}
	return true
}

// leavesLine reports whether a match may hold a line break, or depend on where the text starts or ends.
func leavesLine(tree *syntax.Regexp) bool {
	switch tree.Op {
	case syntax.OpAnyChar, syntax.OpBeginText, syntax.OpEndText:
		return true
	case syntax.OpLiteral:
		return slices.Contains(tree.Rune, '\n')
	case syntax.OpCharClass:
		return inClass(tree.Rune, '\n')
	}
	return slices.ContainsFunc(tree.Sub, leavesLine)
}

func (e *expression) Key() string { return "r" + e.fromStart.String() }
func (e *expression) Reach() Reach {
	if e.isWords {
		return Anchor
	} else if e.longest <= NearbyBytes {
		return Nearby
	}
	return e.reach
}

// NearbyMargin returns the text that a matcher with the reach Nearby needs on either side of an anchor.
func NearbyMargin(m Matcher) int {
	switch m := m.(type) {
	case Gathered:
		return m.Margin()
	case *expression:
		return min(m.longest, NearbyBytes) + utf8.UTFMax
	}
	return NearbyBytes + utf8.UTFMax
}

// longestMatch returns a bound on the bytes of a match of a simplified expression, or more than NearbyBytes.
func longestMatch(tree *syntax.Regexp) (longest int) {
	switch tree.Op {
	case syntax.OpStar, syntax.OpPlus:
		return NearbyBytes + 1
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return utf8.UTFMax
	case syntax.OpCharClass:
		if len(tree.Rune) > 0 && slices.Max(tree.Rune) < utf8.RuneSelf {
			return 1
		}
		return utf8.UTFMax
	case syntax.OpLiteral:
		if tree.Flags&syntax.FoldCase != 0 {
			return utf8.UTFMax * len(tree.Rune)
		}
		return len(string(tree.Rune))
	}
	for _, sub := range tree.Sub {
		if tree.Op == syntax.OpConcat {
			longest += longestMatch(sub)
		} else {
			longest = max(longest, longestMatch(sub))
		}
	}
	return longest
}

// HasWeakAnchors reports whether a matcher needs no literal of two bytes or more.
func HasWeakAnchors(m Matcher) bool {
	e, ok := m.(*expression)
	return ok && len(e.finders) == 0
}

func (e *expression) Anchors() (sets [][]Ranged) {
	for _, words := range e.required {
		var set []Ranged
		for _, w := range words {
			text := []byte(w.text)
			if e.text.isUpperCase() {
				text = fold.NewFolder(fold.Sequences).Append(nil, text)
			}
			m, _ := compileSpellings(text, Options{IgnoreCase: w.anyCase}, e.text) // This cannot fail.
			set = append(set, m.(Ranged))
		}
		sets = append(sets, set)
	}
	return sets
}

var buffers = sync.Pool{New: func() any { return new([]byte) }}

func (e *expression) Each(ctx context.Context, text []byte, use func(Span)) {
	if e.text.WithU {
		text = bytes.ReplaceAll(text, []byte("U"), []byte("T"))
	}
	haystack := text
	if e.lower {
		buffer := buffers.Get().(*[]byte)
		defer buffers.Put(buffer)
		*buffer = vector.Lower((*buffer)[:0], text)
		haystack = *buffer
	}
	next := make([]int, len(e.finders)) // where each word next occurs
	for i := range next {
		next[i] = -1
	}
	for at := 0; at < len(text) && ctx.Err() == nil; {
		hit := at
		if len(e.finders) > 0 {
			hit = e.nextWord(haystack, at, next)
		}
		if hit == len(text) {
			return
		}
		lo, hi := e.stretchFrom(text, at, hit)
		e.eachMatch(ctx, text[lo:hi], func(start, end int) { use(Span{At: lo + start, Length: end - start}) })
		at = hi + 1
	}
}

// nextWord returns where a word of the best set first occurs from a place on, or the text's length.
func (e *expression) nextWord(text []byte, at int, next []int) int {
	for i, finder := range e.finders {
		if next[i] < at {
			next[i] = len(text)
			if found := finder.Index(text[at:]); found >= 0 {
				next[i] = at + found
			}
		}
	}
	return slices.Min(next)
}

// stretchFrom returns the next whole lines that the engine must see, given that no match lies between a
// line's start and hit. The stretch may be empty, and the search goes on after it.
func (e *expression) stretchFrom(text []byte, at, hit int) (lo, hi int) {
	lo, hi = at, len(text)
	if e.reach == Line && len(e.finders) > 0 {
		lo, hi = lineAround(text, at, hit)
	}
	if e.screen == nil {
		return lo, hi
	}
	start, end, found := e.screen.find(text[lo:hi])
	switch {
	case !found:
		return hi, hi
	case e.screen.needsEnds:
		return lo, hi
	}
	return lo + start, lo + end
}

func lineAround(text []byte, from, at int) (start, end int) {
	start, end = from+bytes.LastIndexByte(text[from:at], '\n')+1, len(text)
	if length := bytes.IndexByte(text[at:], '\n'); length >= 0 {
		end = at + length
	}
	return start, end
}
