package match

import (
	"bytes"
	"fmt"
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// A screen is a deterministic automaton over bytes that accepts every match of an expression, and
// perhaps more: it takes word boundaries for granted, and any bytes outside ASCII for a character
// outside ASCII. It costs one lookup a byte, where Go's engine takes some tens of nanoseconds.
type screen struct {
	// next has a row of 256 for each state, and states are the offsets of their rows. Those from
	// firstAccepting on have seen a match end. State 0 is at a line's start with no match under way.
	next           []uint32
	firstAccepting uint32
	// wakes is 1 for the bytes that leave state 0. The others can be skipped without waiting for each lookup.
	wakes        [256]uint8
	crossesLines bool
	needsEnds    bool // whether the expression has \A or \z
}

const mostStates = 512

type screenBuilder struct {
	program *syntax.Prog
	states  [][]uint32 // the instructions that wait for a byte
	numbers map[string]int
}

// These stand among a state's instructions: a match has just ended, or one has taken a line break.
const hasEnded, isUnderWay = ^uint32(0), ^uint32(1)

func newScreen(tree *syntax.Regexp) *screen {
	program, err := syntax.Compile(tree)
	if err != nil || len(program.Inst) > 4*mostStates {
		return nil
	}
	b := &screenBuilder{program: program, numbers: map[string]int{}}
	b.number(b.follow(nil, uint32(program.Start), true))
	var moves [][256]int
	for state := 0; state < len(b.states); state++ {
		if len(b.states) > mostStates {
			return nil
		}
		moves = append(moves, [256]int{})
		for c := range utf8.RuneSelf + 1 {
			moves[state][c] = b.number(b.step(b.states[state], rune(c)))
		}
		for c := utf8.RuneSelf; c < 256; c++ {
			moves[state][c] = moves[state][utf8.RuneSelf]
		}
	}
	s := b.finish(moves)
	s.crossesLines = leavesLine(tree)
	return s
}

func (b *screenBuilder) number(state []uint32) int {
	slices.Sort(state)
	key := fmt.Sprint(state)
	if _, known := b.numbers[key]; !known {
		b.numbers[key] = len(b.states)
		b.states = append(b.states, state)
	}
	return b.numbers[key]
}

// follow adds what an instruction leads to without a byte.
func (b *screenBuilder) follow(state []uint32, from uint32, atLineStart bool) []uint32 {
	seen := map[uint32]bool{}
	for stack := []uint32{from}; len(stack) > 0; {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if seen[at] {
			continue
		}
		seen[at] = true
		switch inst := &b.program.Inst[at]; inst.Op {
		case syntax.InstAlt, syntax.InstAltMatch:
			stack = append(stack, inst.Out, inst.Arg)
		case syntax.InstEmptyWidth:
			if atLineStart || syntax.EmptyOp(inst.Arg)&syntax.EmptyBeginLine == 0 {
				stack = append(stack, inst.Out)
			}
		case syntax.InstCapture, syntax.InstNop:
			stack = append(stack, inst.Out)
		case syntax.InstMatch:
			state = addOnce(state, hasEnded)
		case syntax.InstFail:
		default:
			state = addOnce(state, at)
		}
	}
	return state
}

func addOnce(state []uint32, at uint32) []uint32 {
	if slices.Contains(state, at) {
		return state
	}
	return append(state, at)
}

// step returns the state after a byte. RuneSelf stands for any byte outside ASCII, which may end a
// character or leave it unfinished.
func (b *screenBuilder) step(state []uint32, c rune) (next []uint32) {
	for _, at := range state {
		if at >= isUnderWay {
			continue
		}
		inst := &b.program.Inst[at]
		isWide := func(r rune) bool { return r >= utf8.RuneSelf }
		takes := inst.MatchRune(c)
		if c == utf8.RuneSelf {
			takes = slices.ContainsFunc(inst.Rune, isWide) || syntax.Flags(inst.Arg)&syntax.FoldCase != 0
		}
		if takes && c == utf8.RuneSelf {
			next = addOnce(next, at)
		}
		if takes {
			next = b.follow(next, inst.Out, c == '\n')
		}
	}
	// This keeps a match that has taken a line break apart from state 0, even if it loops back to its start.
	if c == '\n' && len(next) > 0 {
		next = append(next, isUnderWay)
	}
	return b.follow(next, uint32(b.program.Start), c == '\n')
}

// finish numbers the states so that the accepting ones come last.
func (b *screenBuilder) finish(moves [][256]int) *screen {
	s := &screen{next: make([]uint32, 256*len(moves))}
	offsets, free := make([]uint32, len(moves)), uint32(0)
	for _, accepting := range []bool{false, true} {
		s.firstAccepting = free
		for state := range moves {
			if slices.Contains(b.states[state], hasEnded) == accepting {
				offsets[state] = free
				free += 256
			}
		}
	}
	for state, row := range moves {
		for c, to := range row {
			s.next[int(offsets[state])+c] = offsets[to]
		}
	}
	for c := range s.wakes {
		s.wakes[c] = uint8(min(s.next[c], 1))
	}
	s.needsEnds = slices.ContainsFunc(b.program.Inst, func(inst syntax.Inst) bool {
		return inst.Op == syntax.InstEmptyWidth &&
			syntax.EmptyOp(inst.Arg)&(syntax.EmptyBeginText|syntax.EmptyEndText) != 0
	})
	return s
}

const skipBytes = 8

// idleBytes returns some of the bytes at a text's start that keep the automaton in state 0.
func (s *screen) idleBytes(text []byte) (count int) {
	w := &s.wakes
	for ; count+skipBytes <= len(text); count += skipBytes {
		t := (*[skipBytes]byte)(text[count:])
		if w[t[0]]|w[t[1]]|w[t[2]]|w[t[3]]|w[t[4]]|w[t[5]]|w[t[6]]|w[t[7]] != 0 {
			break
		}
	}
	return count
}

// find returns the first whole lines of a text that may hold a match, and that no match runs into or out of.
func (s *screen) find(text []byte) (start, end int, found bool) {
	state, at := uint32(0), 0
	for at < len(text) && state < s.firstAccepting {
		if state == 0 {
			at += s.idleBytes(text[at:])
		}
		for stop := min(len(text), at+skipBytes); at < stop && state < s.firstAccepting; at++ {
			state = s.next[state+uint32(text[at])]
		}
	}
	if state < s.firstAccepting {
		return 0, 0, false
	}
	start, end = lineAround(text, 0, at-1)
	if !s.crossesLines {
		return start, end, true
	}
	// A match may begin on an earlier line, so go over the lines again, and cut where none is under way.
	state, start, end = 0, 0, 0
	for line := range bytes.Lines(text) {
		if end >= at && state == 0 {
			return start, end - 1, true
		} else if state == 0 {
			start = end
		}
		for _, b := range line {
			state = s.next[state+uint32(b)]
		}
		end += len(line)
	}
	return start, end, true
}
