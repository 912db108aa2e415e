package suffix

import (
	"math/bits"
	"math/rand/v2"

	"github.com/docfreq/docfreq/internal/platform/radix"

	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/vector"
)

// A Row is a suffix's position, and above it its LCP: the bytes that it shares with the suffix one row up, to the
// end of its part. While rows are being sorted, a key of 31 bits takes the LCP's place.
type Row uint64

func newRow(position int32, above uint32) Row { return Row(above)<<32 | Row(uint32(position)) }

// Position returns where the suffix starts.
func (r Row) Position() int32 { return int32(r) }

// LCP returns the bytes that the suffix shares with the one above.
func (r Row) LCP() int32 { return int32(r >> 32) }

func (r Row) key() uint32 { return uint32(r >> 32) }

// records returns rows as the vector loops take them.
func records(rows []Row) []uint64 { return raw.View[uint64](raw.Bytes(rows)) }

// sortByKeys orders rows of different positions by their keys. Spare must be as long.
func sortByKeys(rows, spare []Row) {
	const manyRows = 1500
	if len(rows) >= manyRows {
		radix.Sort(rows, spare, 32, 32)
		return
	}
	for len(rows) > vector.FewRecords {
		less, _, greater := partition(rows)
		sortByKeys(less, spare)
		rows = greater
	}
	vector.SortFew(records(rows))
}

// partition orders rows around the key of a random one, so that no text can make a quicksort slow.
func partition(rows []Row) (less, equal, greater []Row) {
	random, n := rand.Uint64(), uint64(len(rows))
	a, b, c := rows[random>>32*n>>32], rows[uint64(uint32(random))*n>>32], rows[n/2]
	pivot := max(min(a, b), min(max(a, b), c)).key()
	below := moveForward(rows, newRow(0, pivot))
	same := moveForward(rows[below:], newRow(0, pivot+1))
	return rows[:below], rows[below : below+same], rows[below+same:]
}

// moveForward moves the rows below a limit to the front, and counts them. It swaps every
// one, which costs less than a branch that goes either way.
func moveForward(rows []Row, limit Row) (count int) {
	for i, row := range rows {
		_, below := bits.Sub64(uint64(row), uint64(limit), 0)
		rows[i], rows[count] = rows[count], row
		count += int(below)
	}
	return count
}
