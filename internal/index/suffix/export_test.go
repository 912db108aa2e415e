package suffix

import (
	"math"

	"github.com/docfreq/docfreq/internal/platform/work"
)

// Even the tests' small texts are then cut into pieces.
func init() { leastPiece = 16 }

// SortByParsing sorts any text that way, however little it repeats.
func SortByParsing(text []byte, window, period int) (sa []int32, before []byte, err error) {
	sa, before = make([]int32, len(text)), make([]byte, len(text))
	rule := parseRule{window: window, period: period, maxPhrases: math.MaxInt, maxBytes: math.MaxInt}
	return sa, before, sortByParsing(work.Background(), text, sa, before, rule)
}
