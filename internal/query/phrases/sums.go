package phrases

import (
	"bytes"
	"encoding/binary"

	"github.com/docfreq/docfreq/internal/platform/spool"
)

// A Sum counts a phrase in the documents of one group.
type Sum struct {
	Group                  int
	Documents, Occurrences int64
}

// Sums adds up the counts of any number of phrases, by sorting them.
type Sums struct{ sorter *spool.Sorter }

// A SumBatch adds counts for one goroutine. The caller must Flush it.
type SumBatch struct {
	*spool.Batch
	key, value []byte
}

// NewBatch returns one that takes about some bytes.
func (s Sums) NewBatch(memory int) *SumBatch { return &SumBatch{Batch: s.sorter.NewBatch(memory)} }

// appendKey starts a key that sorts quickly, and keeps all records of a phrase together whatever follows it.
func appendKey(key, phrase []byte) []byte {
	key = binary.BigEndian.AppendUint32(key, uint32(Hash(phrase)&hashMask>>32))
	key = binary.BigEndian.AppendUint32(key, uint32(len(phrase)))
	return append(key, phrase...)
}

// splitKey returns the phrase of such a key, and what follows it.
func splitKey(key []byte) (phrase, rest []byte) {
	end := 8 + int(binary.BigEndian.Uint32(key[4:]))
	return key[8:end], key[end:]
}

func appendNumbers(out []byte, numbers ...int64) []byte {
	for _, number := range numbers {
		out = binary.AppendUvarint(out, uint64(number))
	}
	return out
}

func readNumbers(from []byte, numbers ...*int64) {
	for _, to := range numbers {
		number, length := binary.Uvarint(from)
		*to, from = int64(number), from[length:]
	}
}

// Add takes the count of some documents that no other count of the phrase includes.
func (b *SumBatch) Add(phrase []byte, sum Sum) { b.add(phrase, sum, 0) }

// add may also name one more document, by a number above 0, that other counts may name too.
func (b *SumBatch) add(phrase []byte, sum Sum, named int64) {
	b.key = binary.BigEndian.AppendUint32(appendKey(b.key[:0], phrase), uint32(sum.Group))
	b.key = appendNumbers(b.key, named)
	b.value = appendNumbers(b.value[:0], sum.Documents, sum.Occurrences)
	b.Batch.Add(b.key, b.value)
}

// Each passes use each phrase once, with a sum for each group that holds it. Both are valid during that call.
func (s Sums) Each(use func(phrase []byte, sums []Sum) error) error {
	defer s.sorter.Release()
	var current []byte
	var sums []Sum
	var lastNamed int64
	err := s.sorter.Each(func(key, value []byte) error {
		phrase, rest := splitKey(key)
		if len(sums) > 0 && !bytes.Equal(phrase, current) {
			if err := use(current, sums); err != nil {
				return err
			}
			sums = sums[:0]
		}
		if group := int(binary.BigEndian.Uint32(rest)); len(sums) == 0 || sums[len(sums)-1].Group != group {
			current, sums, lastNamed = append(current[:0], phrase...), append(sums, Sum{Group: group}), 0
		}
		var named, documents, occurrences int64
		readNumbers(rest[4:], &named)
		readNumbers(value, &documents, &occurrences)
		if named != lastNamed {
			documents++
		}
		sum := &sums[len(sums)-1]
		sum.Documents, sum.Occurrences, lastNamed = sum.Documents+documents, sum.Occurrences+occurrences, named
		return nil
	})
	if err != nil || len(sums) == 0 {
		return err
	}
	return use(current, sums)
}
