package match

import "regexp/syntax"

// WithinLines returns an expression as grep takes it, which sees one line at a time. It returns nil if that makes no
// difference, or if the expression is malformed.
func WithinLines(pattern []byte) []byte {
	tree, err := syntax.Parse(string(pattern), syntax.Perl&^syntax.OneLine)
	if err != nil || !leavesLine(tree) {
		return nil
	}
	keepWithinLine(tree)
	return []byte(tree.String())
}

func keepWithinLine(tree *syntax.Regexp) {
	for _, sub := range tree.Sub {
		keepWithinLine(sub)
	}
	switch {
	case tree.Op == syntax.OpAnyChar:
		tree.Op = syntax.OpAnyCharNotNL
	case tree.Op == syntax.OpBeginText:
		tree.Op = syntax.OpBeginLine
	case tree.Op == syntax.OpEndText:
		tree.Op = syntax.OpEndLine
	case tree.Op == syntax.OpCharClass && leavesLine(tree):
		tree.Rune = toggled(tree.Rune, '\n')
	case tree.Op == syntax.OpLiteral && leavesLine(tree):
		tree.Op, tree.Rune = syntax.OpNoMatch, nil
	}
}
