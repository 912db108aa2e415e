package match

import (
	"cmp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode/utf8"
)

// This file finds the literals that every match of an expression must hold, as codesearch does.

// A word is a literal of an expression.
type word struct {
	text    string
	anyCase bool // of its ASCII letters
}

// mostWords is the most alternatives in one set.
const mostWords = 8

// worth scores a set by its shortest word, less a little for each further alternative.
func worth(words []word) float64 {
	shortest := len(slices.MinFunc(words, func(a, b word) int { return len(a.text) - len(b.text) }).text)
	return float64(min(shortest, 16)) - 0.25*float64(len(words)-1)
}

// requiredWords returns sets of which every match holds one word each, the best first.
func requiredWords(tree *syntax.Regexp) (sets [][]word) {
	if exact := exactWords(tree); exact != nil {
		sets = [][]word{exact}
	} else {
		sets = innerWords(tree)
	}
	sets = slices.DeleteFunc(sets, func(set []word) bool {
		return slices.ContainsFunc(set, func(w word) bool { return w.text == "" })
	})
	slices.SortStableFunc(sets, func(a, b []word) int { return cmp.Compare(worth(b), worth(a)) })
	return sets[:min(len(sets), mostWords)]
}

func innerWords(tree *syntax.Regexp) (sets [][]word) {
	switch tree.Op {
	case syntax.OpCapture, syntax.OpPlus:
		return requiredWords(tree.Sub[0])
	case syntax.OpAlternate:
		var union []word
		for _, sub := range tree.Sub {
			own := requiredWords(sub)
			if len(own) == 0 || len(union)+len(own[0]) > 2*mostWords {
				return nil
			}
			union = append(union, own[0]...)
		}
		return [][]word{union}
	case syntax.OpConcat, syntax.OpLiteral:
		// Neighbours that each stand for a few strings are joined, for as long as those stay few.
		run := []word{{}}
		for _, sub := range pieces(tree) {
			exact := exactWords(sub)
			if joined := product(run, exact); joined != nil {
				run = joined
				continue
			}
			sets = append(sets, run)
			run = exact
			if exact == nil {
				run = []word{{}}
				if sub.Op != syntax.OpLiteral {
					sets = append(sets, requiredWords(sub)...)
				}
			}
		}
		return append(sets, run)
	}
	return nil
}

// pieces returns what a concatenation is made of, with a piece for each character of its literals.
func pieces(tree *syntax.Regexp) (all []*syntax.Regexp) {
	if tree.Op == syntax.OpLiteral {
		for _, r := range tree.Rune {
			all = append(all, &syntax.Regexp{Op: syntax.OpLiteral, Flags: tree.Flags, Rune: []rune{r}})
		}
		return all
	}
	for _, sub := range tree.Sub {
		if sub.Op == syntax.OpLiteral || sub.Op == syntax.OpConcat {
			all = append(all, pieces(sub)...)
		} else {
			all = append(all, sub)
		}
	}
	return all
}

// exactWords returns all strings that an expression can match, or nil if they are many.
func exactWords(tree *syntax.Regexp) (words []word) {
	switch tree.Op {
	case syntax.OpEmptyMatch, syntax.OpBeginLine, syntax.OpEndLine, syntax.OpWordBoundary, syntax.OpNoWordBoundary:
		return []word{{}}
	case syntax.OpCapture:
		return exactWords(tree.Sub[0])
	case syntax.OpQuest:
		if own := exactWords(tree.Sub[0]); own != nil && len(own) < mostWords {
			return append(own, word{})
		}
	case syntax.OpAlternate:
		for _, sub := range tree.Sub {
			own := exactWords(sub)
			if own == nil || len(words)+len(own) > mostWords {
				return nil
			}
			words = append(words, own...)
		}
	case syntax.OpCharClass:
		for pair := range slices.Chunk(tree.Rune, 2) {
			for r := pair[0]; r <= pair[1]; r++ {
				if len(words) == mostWords/2 || r == utf8.RuneError {
					return nil
				}
				words = append(words, word{text: string(r)})
			}
		}
	case syntax.OpConcat, syntax.OpLiteral:
		if len(tree.Rune) == 1 {
			return characterWords(tree.Rune[0], tree.Flags&syntax.FoldCase != 0)
		}
		words = []word{{}}
		for _, sub := range pieces(tree) {
			words = product(words, exactWords(sub))
		}
	}
	return words
}

func characterWords(r rune, anyCase bool) (words []word) {
	if r == utf8.RuneError { // It stands for every invalid byte too.
		return nil
	} else if !anyCase {
		return []word{{text: string(r)}}
	}
	for _, text := range lowered(casesOf(string(r))) {
		words = append(words, word{text, "a" <= text && text <= "z"})
	}
	return words
}

func product(starts, ends []word) (words []word) {
	if len(starts)*len(ends) > mostWords {
		return nil
	}
	for _, start := range starts {
		for _, end := range ends {
			words = append(words, word{start.text + end.text, start.anyCase || end.anyCase})
		}
	}
	return words
}

// isJustWords reports whether an expression matches wherever one of its exact words stands, and only one can.
func isJustWords(tree *syntax.Regexp) bool {
	words := exactWords(tree)
	for i, w := range words {
		isLonger := func(other word) bool { return strings.HasPrefix(other.text, w.text) }
		if slices.ContainsFunc(words[:i], isLonger) || slices.ContainsFunc(words[i+1:], isLonger) {
			return false
		}
	}
	// A word is in any case as a whole, so one that is only partly so stands for too much.
	return words != nil && (tree.Op == syntax.OpLiteral || hasOnlyPlainText(tree))
}

func hasOnlyPlainText(tree *syntax.Regexp) bool {
	switch tree.Op {
	case syntax.OpLiteral:
		return tree.Flags&syntax.FoldCase == 0
	case syntax.OpCharClass, syntax.OpEmptyMatch:
		return true
	case syntax.OpCapture, syntax.OpQuest, syntax.OpAlternate, syntax.OpConcat:
		return !slices.ContainsFunc(tree.Sub, func(sub *syntax.Regexp) bool { return !hasOnlyPlainText(sub) })
	}
	return false
}

// withoutLonger leaves out the words that hold another of the set, as a search for that one finds their lines too.
func withoutLonger(words []word) []word {
	return slices.DeleteFunc(slices.Clone(words), func(w word) bool {
		return slices.ContainsFunc(words, func(other word) bool {
			return len(other.text) < len(w.text) && strings.Contains(w.text, other.text)
		})
	})
}
