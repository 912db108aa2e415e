package suffix

import (
	"math"
	"testing"

	"github.com/docfreq/docfreq/internal/platform/work"
)

// Even the tests' small texts are then cut into pieces, windows, buckets and leaves.
func init() { leastPiece, leastWindowRows, bucketRows, leafRows = 16, 3, 16, 64 }

// UseLargeBuckets lets a test reach the radix sort, and leaves of several blocks.
func UseLargeBuckets(t *testing.T) {
	buckets, leaves := bucketRows, leafRows
	t.Cleanup(func() { bucketRows, leafRows = buckets, leaves })
	bucketRows, leafRows = 1<<12, 1<<14
}

// InBothWays runs a test as if any number of documents were few, and as if none were.
func InBothWays(t *testing.T, test func(*testing.T)) {
	defer func(usual int) { fewDocuments = usual }(fewDocuments)
	fewDocuments = math.MaxInt
	t.Run("few documents", test)
	fewDocuments = 0
	t.Run("many documents", test)
}

// A Sorter is one way to sort a text that ends in 0.
type Sorter func(text, before []byte, emit func(first int, rows []Row) error) error

// ByParsing sorts any text that way, however little it repeats.
func ByParsing(window, period int) Sorter {
	rule := parseRule{window: window, period: period, maxPhrases: math.MaxInt, maxBytes: math.MaxInt}
	return func(text, before []byte, emit func(int, []Row) error) error {
		return sortByParsing(work.Background(), text, before, rule, emit)
	}
}

// ByBuckets sorts any text that way, however much it repeats.
func ByBuckets(text, before []byte, emit func(int, []Row) error) error {
	return sortByBuckets(work.Background(), text, nil, before, emit)
}
