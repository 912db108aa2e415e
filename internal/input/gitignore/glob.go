package gitignore

import (
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/platform/vector"
)

// matches reports whether a glob fits a whole path, as git reads it: byte by byte, and with no slash in what
// ?, * or a class stands for. Only ** between slashes, or at an end, crosses folders.
//
// It keeps the set of places in the path that the glob so far can reach, so no glob takes exponential time.
func matches(glob, name string, ignoreCase bool) bool {
	plain := glob
	if ignoreCase { // Git knows the case of ASCII alone.
		plain, name = lower(glob), lower(name)
	}
	// Git compares a glob's literal start by itself, and so takes ** right after that for a step of its own.
	literal := strings.IndexAny(glob, `*?[\`)
	if literal < 0 {
		return plain == name
	}
	name, found := strings.CutPrefix(name, plain[:literal])
	if !found {
		return false
	}
	glob = glob[literal:]
	reached := make([]bool, len(name)+1)
	reached[0] = true
	for at := 0; at < len(glob); {
		if glob[at] == '*' {
			at = takeStars(glob, at, name, reached)
			continue
		}
		accepts, next := oneByte(glob, at, ignoreCase)
		if accepts == nil {
			return false
		}
		for i := len(name); i > 0; i-- {
			reached[i] = reached[i-1] && accepts(name[i-1])
		}
		reached[0], at = false, next
	}
	return reached[len(name)]
}

func lower(text string) string { return string(vector.Lower(nil, []byte(text))) }

// takeStars extends the reached places by a run of stars, and returns where the glob goes on.
func takeStars(glob string, at int, name string, reached []bool) (next int) {
	next = len(glob) - len(strings.TrimLeft(glob[at:], "*"))
	opensStep := next-at > 1 && (at == 0 || glob[at-1] == '/')
	if opensStep && strings.HasPrefix(glob[next:], "/") { // It stands for any folders, or none.
		before := false
		for i := range reached {
			now := reached[i]
			reached[i] = now || before && name[i-1] == '/'
			before = before || now
		}
		return next + 1
	}
	crossesFolders := opensStep && (next == len(glob) || strings.HasPrefix(glob[next:], `\/`))
	for i := range len(name) {
		reached[i+1] = reached[i+1] || reached[i] && (crossesFolders || name[i] != '/')
	}
	return next
}

// oneByte reads the part of a glob that stands for one byte. It returns nil for one that is malformed. Even where
// git ignores case, it leaves a letter as it is after a backslash, or by itself in a class.
func oneByte(glob string, at int, ignoreCase bool) (accepts func(byte) bool, next int) {
	switch glob[at] {
	case '?':
		return func(b byte) bool { return b != '/' }, at + 1
	case '[':
		return class(glob, at+1, ignoreCase)
	}
	own, next, ok := escapedByte(glob, at)
	if !ok {
		return nil, 0
	}
	if ignoreCase && glob[at] != '\\' {
		own = lower(glob[at:next])[0]
	}
	return func(b byte) bool { return b == own }, next
}

func escapedByte(glob string, at int) (b byte, next int, ok bool) {
	if glob[at] == '\\' {
		at++
	}
	if at == len(glob) {
		return 0, 0, false
	}
	return glob[at], at + 1, true
}

// posixClasses has the first and the last byte of each range.
var posixClasses = map[string]string{
	"alnum": "09AZaz", "alpha": "AZaz", "blank": "  \t\t", "cntrl": "\x00\x1f\x7f\x7f", "digit": "09", "graph": "!~",
	"lower": "az", "print": " ~", "punct": "!/:@[`{~", "space": "  \t\n\r\r", "upper": "AZ", "xdigit": "09AFaf",
}

// class reads what follows an opening bracket.
func class(glob string, at int, ignoreCase bool) (accepts func(byte) bool, next int) {
	negated := at < len(glob) && (glob[at] == '!' || glob[at] == '^')
	if negated {
		at++
	}
	var ranges, wide []byte // The wide ones have more than one byte.
	mayExtend := false      // whether the last range is one byte, which a dash may follow
	for first := at; at < len(glob) && (glob[at] != ']' || at == first); {
		inside, _, _ := strings.Cut(glob[at:], "]")
		if len(inside) > 2 && strings.HasPrefix(inside, "[:") && strings.HasSuffix(inside, ":") {
			named, known := posixClasses[inside[2:len(inside)-1]]
			if !known {
				return nil, 0
			}
			wide = append(wide, named...)
			ranges, mayExtend, at = append(ranges, named...), false, at+len(inside)+1
			continue
		}
		extends := mayExtend && glob[at] == '-' && at+1 < len(glob) && glob[at+1] != ']'
		if extends {
			at++
		}
		b, after, ok := escapedByte(glob, at)
		if !ok {
			return nil, 0
		}
		low := b
		if extends {
			low = ranges[len(ranges)-1]
			wide = append(wide, low, b)
		}
		ranges, mayExtend, at = append(ranges, low, b), !extends, after
	}
	if at >= len(glob) {
		return nil, 0
	}
	return func(b byte) bool {
		hasCapital := ignoreCase && 'a' <= b && b <= 'z' && inRanges(wide, b-'a'+'A')
		return b != '/' && (inRanges(ranges, b) || hasCapital) != negated
	}, at + 1
}

func inRanges(ranges []byte, b byte) bool {
	for pair := range slices.Chunk(ranges, 2) {
		if pair[0] <= b && b <= pair[1] {
			return true
		}
	}
	return false
}
