package leak

import (
	"bytes"
	"html"
	"sort"
	"strconv"
	"strings"
)

// A web page's copy of an item may have tags between its words, and a log's may have escapes. Both would become words
// of their own, so they are taken out first, from items and documents alike.

var (
	// A tag that only styles its text may stand inside a word. Any other ends one.
	inlineTags = tagSet("a abbr b big cite code del em font i ins kbd mark q s samp small span strong tt u var wbr")
	blockTags  = tagSet("article blockquote br dd div dl dt h1 h2 h3 h4 h5 h6 hr img input label li math mi mn mo " +
		"mrow ol option p pre section sub sup table tbody td th thead tr ul")
)

func tagSet(names string) map[string]bool {
	set := map[string]bool{}
	for name := range strings.FieldsSeq(names) {
		set[name], set[strings.ToUpper(name)] = true, true
	}
	return set
}

// A shift says that from some place on, the plain text goes on at another place of the given one.
type shift struct{ plain, given int }

// withoutMarkup returns a text without tags, entities and escapes. It uses buffer only if there are any, and appends
// to shifts unless that is nil.
func withoutMarkup(buffer *[]byte, text []byte, shifts *[]shift) []byte {
	const openers = `<&\`
	var next [len(openers)]int
	find := func(k, from int) {
		next[k] = len(text)
		if found := bytes.IndexByte(text[from:], openers[k]); found >= 0 {
			next[k] = from + found
		}
	}
	for k := range next {
		find(k, 0)
	}
	out, copied := (*buffer)[:0], 0
	for at := min(next[0], next[1], next[2]); at < len(text); at = min(next[0], next[1], next[2]) {
		meaning, size := readMarkup(text[at:])
		if size > 0 {
			out = append(out, text[copied:at]...)
			copied = at + size
			if shifts != nil {
				*shifts = append(*shifts, shift{len(out), at}, shift{len(out) + len(meaning), copied})
			}
			out = append(out, meaning...)
		}
		for k := range next {
			if from := at + max(1, size); next[k] < from {
				find(k, from)
			}
		}
	}
	if copied == 0 {
		return text
	}
	*buffer = append(out, text[copied:]...)
	return *buffer
}

// readMarkup returns what the markup at the start of a text stands for, and its size. That is 0 if it is none.
func readMarkup(text []byte) (meaning string, size int) {
	switch text[0] {
	case '<':
		return readTag(text)
	case '&':
		return readEntity(text)
	}
	return readEscape(text)
}

// readTag leaves a tag with many spaces, as its attributes may hold a text.
func readTag(text []byte) (meaning string, size int) {
	const longest, mostSpaces = 300, 8
	name := bytes.TrimPrefix(text[1:min(len(text), len("</blockquote>"))], []byte("/"))
	length := 0
	for length < len(name) && isAlphanumeric(name[length]) {
		length++
	}
	if length == 0 || length == len(name) || strings.IndexByte(" />", name[length]) < 0 {
		return "", 0
	}
	isInline := inlineTags[string(name[:length])]
	if !isInline && !blockTags[string(name[:length])] {
		return "", 0
	}
	inside, _, isClosed := bytes.Cut(text[1:min(len(text), longest)], []byte(">"))
	spaces := bytes.Count(inside, []byte(" "))
	hasAttributes := spaces == 0 || bytes.ContainsAny(inside, "=/")
	if !isClosed || !hasAttributes || spaces > mostSpaces || bytes.IndexByte(inside, '<') >= 0 {
		return "", 0
	}
	if isInline {
		return "", len(inside) + 2
	}
	return " ", len(inside) + 2
}

func isAlphanumeric(b byte) bool { return b|0x20-'a' < 26 || b-'0' < 10 }

func readEntity(text []byte) (meaning string, size int) {
	const longest = 12
	start := 1
	for bytes.HasPrefix(text[start:], []byte("amp;")) { // A page may have been escaped twice.
		start += len("amp;")
	}
	end := start
	for end < min(len(text), start+longest) && (isAlphanumeric(text[end]) || text[end] == '#') {
		end++
	}
	if end < len(text) && text[end] == ';' {
		entity := "&" + string(text[start:end+1])
		if meaning = html.UnescapeString(entity); !strings.HasSuffix(meaning[1:], ";") {
			return meaning, end + 1
		}
	}
	if start > 1 {
		return "&", start
	}
	return "", 0
}

func readEscape(text []byte) (meaning string, size int) {
	switch {
	case len(text) < 2:
	case text[1] == 'n' || text[1] == 't' || text[1] == 'r':
		return " ", 2
	case text[1] == 'u' && len(text) >= len(`\u0000`):
		if code, err := strconv.ParseUint(string(text[2:6]), 16, 16); err == nil {
			return string(rune(code)), 6
		}
	}
	return "", 0
}

// givenSpan returns where the bytes [start, end) of a plain text came from.
func givenSpan(shifts []shift, start, end int) (givenStart, givenEnd int) {
	place := func(at int, isPast func(shift) bool) int {
		i := sort.Search(len(shifts), func(i int) bool { return isPast(shifts[i]) })
		if i == 0 {
			return at
		}
		given := shifts[i-1].given + at - shifts[i-1].plain
		if i%2 == 1 && at == shifts[i].plain { // It ends what some markup stands for.
			return shifts[i].given
		}
		return given
	}
	return place(start, func(s shift) bool {
			return s.plain > start
		}), place(end, func(s shift) bool {
			return s.plain >= end
		})
}
