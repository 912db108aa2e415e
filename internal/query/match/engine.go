package match

import (
	"bytes"
	"context"
	"io"
	"regexp"
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// An engine runs package regexp with what that lacks: whole words, $ before CRLF, and a way to give up.
//
// The package cannot start a search in the middle of a text and still see what lies before. So a later search
// starts one character early, with an expression that first takes that character. For whole words, that character
// and the one after the match must not be of a word. As they are part of the expression, get|getAll tries its second
// branch where the first ends inside a word.
type engine struct {
	plain                 *regexp.Regexp // nil if it would not do
	fromStart, fromInside *regexp.Regexp // The match is their first group.
	returns               []int          // the groups that take a CR for $
}

const returnGroup = "docfreq_return"

// withReturns lets each $ take a CR before it. The engine takes that off the match again.
func withReturns(tree *syntax.Regexp) *syntax.Regexp {
	if tree.Op == syntax.OpEndLine {
		either, _ := syntax.Parse(`(?m:(?P<`+returnGroup+`>\r)?$)`, syntax.Perl) // This is valid.
		return either
	}
	for i, sub := range tree.Sub {
		tree.Sub[i] = withReturns(sub)
	}
	return tree
}

func newEngine(tree *syntax.Regexp, wholeWords bool) (e engine, err error) {
	const notWord = `[^\pL\pM\p{Nd}_]`
	first, before, after := "", `(?s:.)`, ""
	if wholeWords {
		first, before, after = `(?:\A|`+notWord+`)`, notWord, `(?:`+notWord+`|\z)`
	}
	match := "(" + tree.String() + ")" + after
	if e.fromStart, err = regexp.Compile(first + match); err != nil {
		return e, err
	}
	for group, name := range e.fromStart.SubexpNames() {
		if name == returnGroup {
			e.returns = append(e.returns, group)
		}
	}
	if e.fromInside, err = regexp.Compile(before + match); err != nil || wholeWords {
		return e, err
	}
	e.plain, err = regexp.Compile(tree.String())
	return e, err
}

// Finding all matches may take the square of a text's length, and finding one takes its length. Above these sizes,
// that is too long to go without a look at the context.
const allAtOnceBytes, oneAtOnceBytes = 1 << 10, 1 << 18

// eachMatch passes use the matches that do not overlap, from the left.
func (e *engine) eachMatch(ctx context.Context, text []byte, use func(start, end int)) {
	if e.plain != nil && len(text) <= allAtOnceBytes && (e.returns == nil || bytes.IndexByte(text, '\r') < 0) {
		for _, found := range e.plain.FindAllIndex(text, -1) {
			use(found[0], found[1])
		}
		return
	}
	for from, finder := 0, e.fromStart; ; finder = e.fromInside {
		groups := findGroups(ctx, finder, text[from:])
		if groups == nil || ctx.Err() != nil {
			return
		}
		start, end := from+groups[2], from+groups[3]
		if slices.ContainsFunc(e.returns, func(group int) bool { return groups[2*group+1] == groups[3] }) {
			end--
		}
		use(start, end)
		_, size := utf8.DecodeLastRune(text[:end])
		from = end - size
	}
}

func findGroups(ctx context.Context, finder *regexp.Regexp, text []byte) []int {
	if len(text) <= oneAtOnceBytes {
		return finder.FindSubmatchIndex(text)
	}
	return finder.FindReaderSubmatchIndex(&watchedRunes{ctx: ctx, text: text})
}

// watchedRunes reads a text, which ends early if a context does.
type watchedRunes struct {
	ctx   context.Context
	text  []byte
	count int
}

func (w *watchedRunes) ReadRune() (r rune, size int, err error) {
	w.count++
	if len(w.text) == 0 || isGivenUp(w.ctx, w.count) {
		w.text = nil
		return 0, 0, io.EOF
	}
	r, size = utf8.DecodeRune(w.text)
	w.text = w.text[size:]
	return r, size, nil
}
