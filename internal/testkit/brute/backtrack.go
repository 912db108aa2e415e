package brute

import (
	"bytes"
	"regexp/syntax"
	"unicode/utf8"
)

// backtrack finds the matches of an expression by trying its branches in order at each place. So it can refuse a
// branch that ends inside a word and go on to the next, and let $ hold before CRLF.
func backtrack(pattern string, text []byte, wholeWords bool) (found [][3]int) {
	tree, _ := syntax.Parse(pattern, syntax.Perl) // The caller has compiled it.
	program, _ := syntax.Compile(tree.Simplify())
	failed := map[[2]int]bool{}
	var endFrom func(instruction uint32, at int) int
	endFrom = func(instruction uint32, at int) int {
		if failed[[2]int{int(instruction), at}] {
			return -1
		}
		failed[[2]int{int(instruction), at}] = true
		before, after, size := neighbours(text, at)
		step := &program.Inst[instruction]
		switch step.Op {
		case syntax.InstMatch:
			if !wholeWords || !inWord(after) {
				return at
			}
		case syntax.InstAlt, syntax.InstAltMatch:
			if end := endFrom(step.Out, at); end >= 0 {
				return end
			}
			return endFrom(step.Arg, at)
		case syntax.InstEmptyWidth:
			holds := syntax.EmptyOpContext(before, after)
			if string(text[at:]) == "\r" || bytes.HasPrefix(text[at:], []byte("\r\n")) {
				holds |= syntax.EmptyEndLine
			}
			if syntax.EmptyOp(step.Arg)&^holds == 0 {
				return endFrom(step.Out, at)
			}
		case syntax.InstCapture, syntax.InstNop:
			return endFrom(step.Out, at)
		case syntax.InstFail:
		default:
			if size > 0 && step.MatchRune(after) {
				return endFrom(step.Out, at+size)
			}
		}
		return -1
	}
	for at := 0; at < len(text); {
		before, _, size := neighbours(text, at)
		end := -1
		if !wholeWords || !inWord(before) {
			end = endFrom(uint32(program.Start), at)
		}
		if end < 0 {
			at += size
			continue
		}
		found, at, failed = append(found, [3]int{at, end}), end, map[[2]int]bool{}
	}
	return found
}

// neighbours returns the characters around a place, or -1 at an end, and the size of the later one.
func neighbours(text []byte, at int) (before, after rune, size int) {
	before, after = -1, -1
	if at > 0 {
		before, _ = utf8.DecodeLastRune(text[:at])
	}
	if at < len(text) {
		after, size = utf8.DecodeRune(text[at:])
	}
	return before, after, size
}
