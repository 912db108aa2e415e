package repeats

import (
	"bytes"
	"cmp"
	"hash/maphash"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/platform/snippet"
	"github.com/docfreq/docfreq/internal/query/dedup"
)

// A repeatTally counts the documents that each text is cut from. When it is full, it forgets the rarer half.
type repeatTally struct {
	limit   int
	byHash  map[uint64]*tallied
	seed    maphash.Seed
	text    *dedup.Text
	buffer  []byte
	isRough bool
}

type tallied struct {
	Repeat
	start, lastDocument int64
}

const mostRepeats, mostNames, shownBytes = 200, 10, 2000

func (t *repeatTally) add(text *dedup.Text, start int64, size int, from docfreq.Document) error {
	if t.byHash == nil {
		t.byHash, t.seed, t.text = map[uint64]*tallied{}, maphash.MakeSeed(), text
	}
	cut, err := text.View(start, size, &t.buffer)
	hash := maphash.Bytes(t.seed, cut)
	if t.byHash[hash] == nil {
		t.makeRoom()
		t.byHash[hash] = &tallied{Repeat{Bytes: size}, start, -1}
	}
	if own := t.byHash[hash]; own.lastDocument != from.Number {
		own.lastDocument = from.Number
		own.Documents++
		if len(own.Names) < mostNames {
			own.Names = append(own.Names, from.Name)
		}
	}
	return err
}

func (t *repeatTally) makeRoom() {
	if len(t.byHash) < t.limit {
		return
	}
	last := t.ranked()[t.limit/2]
	maps.DeleteFunc(t.byHash, func(_ uint64, one *tallied) bool { return byRank(one, last) >= 0 })
	t.isRough = true
}

func byRank(a, b *tallied) int {
	return cmp.Or(cmp.Compare(b.Documents, a.Documents), cmp.Compare(b.Bytes, a.Bytes), cmp.Compare(a.start, b.start))
}

func (t *repeatTally) ranked() []*tallied { return slices.SortedFunc(maps.Values(t.byHash), byRank) }

func (t *repeatTally) commonest() (repeats []Repeat) {
	ranked := t.ranked()
	for _, one := range ranked[:min(len(ranked), mostRepeats)] {
		text, _ := t.text.View(one.start, min(one.Bytes, shownBytes+utf8.UTFMax), &t.buffer) // It has been read before.
		end, _ := snippet.Borders(text, min(len(text), shownBytes))
		one.Text = bytes.Clone(text[:end])
		repeats = append(repeats, one.Repeat)
	}
	return repeats
}
